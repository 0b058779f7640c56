/** What the bundles and the launcher tell each other, as services. The launcher lies outside the framework, so that it can
 * bring back any bundle, and it exports its own copy of this package. In another container, this bundle does. */
@Export(attribute = "x-internal:=true")
@Version("1.1.0")
@NullMarked
package dev.cantus.supervision;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;

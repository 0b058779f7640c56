/** What the bundles of a gateway share beside CAN itself: the checking of configurations, and files that last. */
@Export(attribute = "x-internal:=true")
@Version("1.0.0")
@NullMarked
package dev.cantus.can.support;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;

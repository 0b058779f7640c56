/** JSON for programs. */
@Export(attribute = "x-internal:=true")
@Version("1.1.0")
@NullMarked
package dev.cantus.support.json;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;

/** Tables for people and JSON for programs. */
@Export(attribute = "x-internal:=true")
@Version("1.0.0")
@NullMarked
package dev.cantus.management.text;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;

/** A bus as people watch it: its frames on a timeline, what is measured of each stream, and the pages that show them. */
@Export(attribute = "x-internal:=true")
@Version("1.1.0")
@NullMarked
package dev.cantus.management.view;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;

/**
 * Reads a network from a network file or a DBC file, and places each complaint at its line. Start at {@link
 * dev.cantus.network.file.NetworkReader}.
 */
@Export(attribute = "x-internal:=true")
@Version("1.1.0")
@NullMarked
package dev.cantus.network.file;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;

/**
 * The messages and signals of a DBC file, the usual description of plain CAN traffic, and the codec between their
 * values and payloads.
 */
@Export(attribute = "x-internal:=true")
@Version("1.1.0")
@NullMarked
package dev.cantus.network.dbc;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;

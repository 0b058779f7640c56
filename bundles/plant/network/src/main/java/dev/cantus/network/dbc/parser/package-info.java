/**
 * Reads DBC files. The format has no public standard and many writers, so {@link
 * dev.cantus.network.dbc.parser.DbcReader} warns of what it cannot use, and goes on.
 */
@Export(attribute = "x-internal:=true")
@Version("1.1.0")
@NullMarked
package dev.cantus.network.dbc.parser;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;

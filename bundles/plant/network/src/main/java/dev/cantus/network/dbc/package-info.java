/**
 * DBC files, the usual description of plain CAN traffic. The format has no public standard and many writers, so {@link
 * dev.cantus.network.dbc.DbcReader} takes what it can understand and warns of the rest.
 */
@Export(attribute = "x-internal:=true")
@Version("1.1.0")
@NullMarked
package dev.cantus.network.dbc;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;

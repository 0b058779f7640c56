/**
 * A network as its user describes it: the bus, its nodes, their channels and a scenario. {@link
 * dev.cantus.network.file.NetworkReader} checks that the description makes sense; whether it fits is the analysis's to say.
 */
@Export(attribute = "x-internal:=true")
@Version("1.1.0")
@NullMarked
package dev.cantus.network;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;

/**
 * A node of the bus: a state machine that is given frames and the time. {@link dev.cantus.node.core.Node} belongs to
 * the bus thread. Other threads come in through its {@link dev.cantus.node.core.Station}, and hear back through the
 * {@link dev.cantus.node.core.Courier}.
 */
@Export(attribute = "x-internal:=true")
@Version("1.1.0")
@NullMarked
package dev.cantus.node.core;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;

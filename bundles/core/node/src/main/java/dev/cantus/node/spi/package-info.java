/**
 * All that other bundles see of a node. A {@link dev.cantus.node.spi.Node} belongs to the bus thread. Other threads
 * come in through its {@link dev.cantus.node.spi.NodeFacade}, and hear back on the delivery thread.
 */
@Export(attribute = "x-internal:=true")
@Version("1.1.0")
@NullMarked
package dev.cantus.node.spi;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;

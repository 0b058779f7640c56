/**
 * A CAN bus in memory. It has no thread and no clock: it moves on to whatever time its users give it, so the gateway
 * runs it in real time and the simulator in virtual time.
 */
@Export(attribute = "x-internal:=true")
@Version("1.1.0")
@NullMarked
package dev.cantus.transport.virtual;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;

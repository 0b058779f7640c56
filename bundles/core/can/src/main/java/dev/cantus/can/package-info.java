/**
 * CAN frames, how long they take on the wire, and the {@link dev.cantus.can.CanTransport} service through which
 * Cantus reaches a bus. Import this package to write a transport; an application has no need of it.
 */
@Export
@Version("1.1.0")
@NullMarked
package dev.cantus.can;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;

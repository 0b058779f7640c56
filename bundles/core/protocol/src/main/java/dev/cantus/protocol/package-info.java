/**
 * What goes on the wire: identifiers, the trigger, the master's control words, control messages and fragments. The formats
 * are specified in docs/reference/protocol.md.
 */
@Export(attribute = "x-internal:=true")
@Version("1.1.0")
@NullMarked
package dev.cantus.protocol;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;

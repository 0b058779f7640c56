/** The timekeepers of a bus with no master: state machines that play a plan, and tell a node when its frames may go. */
@Export(attribute = "x-internal:=true")
@Version("1.1.0")
@NullMarked
package dev.cantus.masterless;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;

/**
 * The master, as plain state machines on two threads. The {@link dev.cantus.master.Dispatcher} sends the triggers on
 * the bus thread. The broker, admission and the planner run on the planner's thread, and stay ahead of it.
 */
@Export(attribute = "x-internal:=true")
@Version("1.1.0")
@NullMarked
package dev.cantus.master;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;

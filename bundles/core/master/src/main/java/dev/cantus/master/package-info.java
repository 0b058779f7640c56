/**
 * The master, put together from plain state machines on two threads. The dispatcher sends the triggers on the bus
 * thread. Requests, admission and planning run on the planner's thread, and stay ahead of it.
 */
@Export(attribute = "x-internal:=true")
@Version("1.1.0")
@NullMarked
package dev.cantus.master;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;

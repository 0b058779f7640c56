/**
 * The API, on a node's SMS and AMS. What this layer adds is the application's side: terms and faults in its words,
 * filters and queues, and an executor for each handle that keeps its handlers apart from all others.
 */
@Export(attribute = "x-internal:=true")
@Version("1.1.0")
@NullMarked
package dev.cantus.channels;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;

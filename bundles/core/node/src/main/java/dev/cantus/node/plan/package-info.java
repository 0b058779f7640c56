/** A node on a bus with no master, where a fixed plan grants the streams and a timekeeper says when they go. */
@NullMarked
package dev.cantus.node.plan;

import org.jspecify.annotations.NullMarked;

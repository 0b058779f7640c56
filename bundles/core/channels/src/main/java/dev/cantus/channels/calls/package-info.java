/** Requests and replies, as two non real-time subjects. */
@NullMarked
package dev.cantus.channels.calls;

import org.jspecify.annotations.NullMarked;

/**
 * The socketcand protocol, from both ends. {@code Session} and {@code Dialogue} speak it, given bytes and the time;
 * {@code Server} and {@code Client} each add a thread and the sockets.
 */
@NullMarked
package dev.cantus.transport.socketcand;

import org.jspecify.annotations.NullMarked;

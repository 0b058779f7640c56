/**
 * The socketcand protocol, from both ends. {@code ServerSession} and {@code ClientSession} speak it, given bytes and the time;
 * {@code ServerLoop} and {@code SocketcandDriver} each add a thread and the sockets.
 *
 * <p>Between two gateways it has an extension, which only a client that asks sees. Under it a lost, late or malformed
 * frame ends the connection, so a node never misses one without knowing.
 *
 * <pre>{@code
 * client                        server
 * < cantus 1 >, on an open bus  < cantus 1 BITRATE DATA-BITRATE send >, or listen as the last word
 * < time >                      < time SECONDS >
 * < until SECONDS >             sends no later frame after that time
 * < send ... >, < fdsend ... >  < sent ... > or < fdsent ... > at the frame's end, laid out as frame and fdframe
 * }</pre>
 */
@NullMarked
package dev.cantus.transport.socketcand;

import org.jspecify.annotations.NullMarked;

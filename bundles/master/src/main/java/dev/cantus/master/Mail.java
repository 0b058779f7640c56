package dev.cantus.master;

import dev.cantus.protocol.Signal;
import java.util.Queue;
import org.jctools.queues.SpscArrayQueue;
import org.jctools.queues.SpscChunkedArrayQueue;

/** The bounded queues between the dispatcher and the broker. A request that finds no room is repeated by its node. */
final class Mail {
    /** The broker takes no request while so many notices wait, which leaves room for the longest answer. */
    static final int BACKED_UP = 4096;

    /** A node's request, still encoded. */
    static final class Letter {
        final int node;
        final byte[] bytes;

        Letter(int node, byte[] bytes) {
            this.node = node;
            this.bytes = bytes;
        }
    }

    /** To the broker. */
    final Queue<Letter> requests = new SpscArrayQueue<>(256);

    /** To the broker: the identities that the search has found. */
    final Queue<Long> newcomers = new SpscArrayQueue<>(256);

    /** To the dispatcher: {@link Signal#ASSIGN} words. */
    final Queue<Long> assignments = new SpscArrayQueue<>(256);

    /** To the dispatcher: encoded notices. */
    final Queue<byte[]> notices = new SpscChunkedArrayQueue<>(256, 32 * BACKED_UP);
}

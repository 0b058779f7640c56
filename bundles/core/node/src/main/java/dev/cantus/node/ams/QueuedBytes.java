package dev.cantus.node.ams;

import dev.cantus.can.CanFrame;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Limits the bytes that wait in the send queues of a node. An event that fits a frame is not counted, so large events
 * never crowd out a hard one.
 */
final class QueuedBytes {
    private static final long NODE_LIMIT =
            Math.min(64 << 20, Runtime.getRuntime().maxMemory() / 4);
    private static final long STREAM_LIMIT = NODE_LIMIT / 2;

    private final AtomicLong ofNode;
    private final AtomicLong ofStream = new AtomicLong();

    /** For one stream, with the count that all streams of its node share. */
    QueuedBytes(AtomicLong ofNode) {
        this.ofNode = ofNode;
    }

    /** For one publishing thread at a time. With a small heap, an event beyond the limit may still wait alone. */
    boolean take(int bytes) {
        if (bytes <= CanFrame.FD_BYTES) {
            return true;
        }
        boolean fits =
                hasRoom(ofNode.getAndAdd(bytes), bytes, NODE_LIMIT) && hasRoom(ofStream.get(), bytes, STREAM_LIMIT);
        ofStream.addAndGet(bytes);
        if (!fits) {
            giveBack(bytes);
        }
        return fits;
    }

    void giveBack(int bytes) {
        if (bytes > CanFrame.FD_BYTES) {
            ofNode.addAndGet(-bytes);
            ofStream.addAndGet(-bytes);
        }
    }

    private static boolean hasRoom(long taken, int bytes, long limit) {
        return taken == 0 || taken + bytes <= limit;
    }
}

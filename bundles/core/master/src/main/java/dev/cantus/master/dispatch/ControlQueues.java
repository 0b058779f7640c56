package dev.cantus.master.dispatch;

import dev.cantus.protocol.Notice;
import dev.cantus.protocol.control.BackupReport;
import dev.cantus.protocol.control.ControlCodec;
import dev.cantus.protocol.control.ControlWord;
import dev.cantus.protocol.trigger.LeaderPage;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.stream.IntStream;
import org.jctools.queues.SpscArrayQueue;
import org.jctools.queues.SpscChunkedArrayQueue;

/** The bounded queues between the dispatcher and the request server. A request that finds no room is repeated by its node. */
public final class ControlQueues {
    /** The request server takes no request while so many notices wait, which leaves room for the longest answer. */
    public static final int BACKED_UP = 4096;

    public static final int NO_PROPOSAL = -1;

    /** A node's request, still encoded. */
    public static final class EncodedRequest {
        public final int node;
        public final byte[] bytes;

        EncodedRequest(int node, byte[] bytes) {
            this.node = node;
            this.bytes = bytes;
        }
    }

    /** To the request server. */
    public final Queue<EncodedRequest> requests = new SpscArrayQueue<>(256);

    /** To the request server: the identities that the search has found. */
    public final Queue<Long> newcomers = new SpscArrayQueue<>(256);

    /** To the dispatcher: {@link ControlWord#ASSIGN} words. */
    public final Queue<Long> assignments = new SpscArrayQueue<>(256);

    /** To the dispatcher: encoded notices. */
    public final Queue<byte[]> notices = new SpscChunkedArrayQueue<>(256, 32 * BACKED_UP);

    /** To the request server, by rank: each backup's last {@link BackupReport}, its node, and the trigger at which it came. */
    public final AtomicIntegerArray reports = new AtomicIntegerArray(IntStream.generate(() -> BackupReport.NONE)
            .limit(LeaderPage.MAX_MASTERS)
            .toArray());

    public final AtomicIntegerArray reporters = new AtomicIntegerArray(LeaderPage.MAX_MASTERS);
    public final AtomicLongArray reportedAt = new AtomicLongArray(LeaderPage.MAX_MASTERS);

    /** To the dispatcher: a revision in the high half, and the digest of the tables at it in the low. */
    public final AtomicLong digest = new AtomicLong(LeaderPage.NO_DIGEST);

    /** To the dispatcher: the revision after which an update is proposed. */
    public volatile int proposedAfter = NO_PROPOSAL;

    public void post(Notice notice) {
        notices.add(ControlCodec.encode(notice));
    }
}

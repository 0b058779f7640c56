package dev.cantus.master;

import dev.cantus.protocol.BackupReport;
import dev.cantus.protocol.ControlCodec;
import dev.cantus.protocol.LeaderPage;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Signal;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.stream.IntStream;
import org.jctools.queues.SpscArrayQueue;
import org.jctools.queues.SpscChunkedArrayQueue;

/** The bounded queues between the dispatcher and the broker. A request that finds no room is repeated by its node. */
final class Mail {
    /** The broker takes no request while so many notices wait, which leaves room for the longest answer. */
    static final int BACKED_UP = 4096;

    static final int NO_PROPOSAL = -1;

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

    /** To the broker, by rank: each backup's last {@link BackupReport}, its node, and the trigger at which it came. */
    final AtomicIntegerArray reports = new AtomicIntegerArray(IntStream.generate(() -> BackupReport.NONE)
            .limit(LeaderPage.MAX_MASTERS)
            .toArray());

    final AtomicIntegerArray reporters = new AtomicIntegerArray(LeaderPage.MAX_MASTERS);
    final AtomicLongArray reportedAt = new AtomicLongArray(LeaderPage.MAX_MASTERS);

    /** To the dispatcher: a revision in the high half, and the digest of the tables at it in the low. */
    final AtomicLong digest = new AtomicLong(LeaderPage.NO_DIGEST);

    /** To the dispatcher: the revision after which an update is proposed. */
    volatile int proposedAfter = NO_PROPOSAL;

    void post(Notice notice) {
        notices.add(ControlCodec.encode(notice));
    }
}

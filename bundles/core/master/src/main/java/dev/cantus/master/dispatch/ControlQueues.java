package dev.cantus.master.dispatch;

import dev.cantus.protocol.Notice;
import dev.cantus.protocol.control.BackupReport;
import dev.cantus.protocol.control.ControlCodec;
import dev.cantus.protocol.control.ControlWord;
import dev.cantus.protocol.trigger.LeaderPage;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.stream.IntStream;
import org.jctools.queues.SpscArrayQueue;
import org.jctools.queues.SpscChunkedArrayQueue;

/** The bounded queues between the dispatcher and the planner's thread. A request that finds no room is repeated by its node. */
public final class ControlQueues {
    public static final int NO_PROPOSAL = -1;
    public static final int NOBODY = -1;

    private static final int MAX_MESSAGES = 1 << 19;

    /** A node's request, still encoded. */
    public record EncodedRequest(int node, ByteBuffer bytes) {}

    /** Encoded notices that go out with no other between them, and the node that waits for them, if one does. */
    record Outgoing(int node, List<byte[]> notices) {}

    /** From the dispatcher. */
    public final Queue<EncodedRequest> requests = new SpscArrayQueue<>(256);

    /** From the dispatcher: how far the search has come, as {@link ControlWord#PROBE} words. */
    public final Queue<Long> prefixes = new SpscArrayQueue<>(256);

    /** To the dispatcher: {@link ControlWord#ASSIGN} words. */
    public final Queue<Long> assignments = new SpscArrayQueue<>(256);

    /** From the dispatcher, by rank: each backup's last {@link BackupReport}, its node, and the trigger at which it came. */
    public final AtomicIntegerArray reports = new AtomicIntegerArray(IntStream.generate(() -> BackupReport.NONE)
            .limit(LeaderPage.MAX_MASTERS)
            .toArray());

    public final AtomicIntegerArray reporters = new AtomicIntegerArray(LeaderPage.MAX_MASTERS);
    public final AtomicLongArray reportedAt = new AtomicLongArray(LeaderPage.MAX_MASTERS);

    /** From the dispatcher: the node that has last sent a {@link StrayReport}, until that is taken. */
    public final AtomicInteger stray = new AtomicInteger(NOBODY);

    /** To the dispatcher: a revision in the high half, and the digest of the tables at it in the low. */
    public final AtomicLong digest = new AtomicLong(LeaderPage.NO_DIGEST);

    /** To the dispatcher: the revision after which an update is proposed. */
    public final AtomicInteger proposedAfter = new AtomicInteger(NO_PROPOSAL);

    /** To the dispatcher: the node of a backup whose report the leader is waiting for. */
    public final AtomicInteger awaitedBackup = new AtomicInteger(NOBODY);

    /** To the dispatcher: whether no node is of release 1.0. Such a node would not contend in a cycle that grants a burst. */
    public final AtomicBoolean allKnowBursts = new AtomicBoolean();

    final Queue<Outgoing> answers = new SpscChunkedArrayQueue<>(256, MAX_MESSAGES);
    final Queue<Outgoing> stateParts = new SpscChunkedArrayQueue<>(256, MAX_MESSAGES);
    final AtomicLong answersSent = new AtomicLong();
    private long answersPosted;

    /** Queues notices for all nodes, and returns a number for {@link #isSent}. */
    public long post(List<Notice> notices) {
        return post(NOBODY, notices);
    }

    /** As above, for an answer that a node waits for. */
    public long post(int node, List<Notice> notices) {
        if (!notices.isEmpty()) {
            answers.add(new Outgoing(
                    node, notices.stream().map(ControlCodec::encode).toList()));
            answersPosted++;
        }
        return answersPosted;
    }

    public boolean isSent(long posted) {
        return answersSent.get() >= posted;
    }

    /** Returns how many of those are still waiting. */
    public long backlog() {
        return answersPosted - answersSent.get();
    }

    /** Queues the parts of the leader's state, which take turns with the other notices. */
    public void postState(List<Notice> parts) {
        parts.forEach(part -> stateParts.add(new Outgoing(NOBODY, List.of(ControlCodec.encode(part)))));
    }

    public boolean isSendingState() {
        return !stateParts.isEmpty();
    }
}

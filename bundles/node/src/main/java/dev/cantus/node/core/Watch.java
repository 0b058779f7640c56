package dev.cantus.node.core;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.CanFrame;
import dev.cantus.protocol.ChannelClass;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import org.jspecify.annotations.Nullable;

/**
 * The subscribers' end of one stream. A periodic instance is held from its arrival to its deadline, so that the jitter
 * of the bus does not reach the application, and one that has not come by then is reported missing.
 */
final class Watch implements Sms.Follower {
    /** A new publisher has so long to send its first event before its instances count as missing. */
    private static final long START_UP_NS = 1_000_000_000L;

    private static final int SUSPICIOUS_RUN = 16;

    private final Node node;
    private final Topic topic;

    private final CycleClock clock;
    private final @Nullable Releases releases;
    private final CanFrame held = new CanFrame();
    private StreamInfo stream;
    private boolean holding;
    private long heldEndNs;
    private long heldLatencyNs;
    private long expectedFromCycle;
    private boolean started;
    private boolean ending;
    private int missingInARow;
    private volatile boolean closed;

    Watch(Node node, Topic topic, StreamInfo stream) {
        this.node = node;
        this.topic = topic;
        this.stream = stream;
        this.clock = node.runningClock();
        this.releases = stream.terms() instanceof Terms.Periodic ? new Releases(stream, clock) : null;
        this.expectedFromCycle = clock.cycle() + clock.cycles(START_UP_NS);
        if (releases != null) {
            node.sms().add(this);
        }
    }

    /** The courier reads it too, but only what no update changes. */
    StreamInfo stream() {
        return stream;
    }

    String subject() {
        return topic.subject();
    }

    Station station() {
        return node.station();
    }

    /** Takes the new times of the same stream. */
    void update(StreamInfo changed) {
        stream = changed;
        if (releases != null && !releases.adopt(changed, clock)) {
            deliverHeld();
        }
        node.sms().review();
    }

    void close() {
        closed = true;
        node.sms().remove(this);
        deliverHeld();
        post(Post.Kind.STREAM_ENDED, null, 0, 0);
    }

    void onFrame(CanFrame frame, long endNs) {
        Terms terms = stream.terms();
        boolean plain = !(terms instanceof Terms.Bulk) && frame.length() == CanFrame.paddedLength(stream.frameBytes());
        if (Priority.isPeriodic(Identifier.priority(frame.id())) != (releases != null)) {
            node.station().losses().add(Loss.BAD_FRAME, 1);
        } else if (plain && releases != null) {
            hold(releases, frame, endNs);
        } else if (releases != null && frame.length() == 0) {
            ending = true; // Its publisher has closed, and the master will soon say so.
        } else if (plain) {
            post(Post.Kind.EVENT, frame, endNs, 0);
        } else if (terms.channelClass() != ChannelClass.HRT && frame.length() > 1) {
            post(Post.Kind.FRAGMENT, frame, endNs, 0);
        } else {
            node.station().losses().add(Loss.BAD_FRAME, 1);
        }
    }

    @Override
    public long onCycle(long cycle) {
        Releases instance = requireNonNull(releases);
        if (cycle >= instance.due()) {
            endInstance(instance, cycle);
            instance.next();
        }
        return instance.due();
    }

    @Override
    public int slot() {
        return stream.slot();
    }

    /** An instance of the old times is delivered now, so that it cannot come after one of the new. */
    @Override
    public void onRetime(long word, long cycle) {
        Releases instance = requireNonNull(releases);
        if (instance.release() < cycle) {
            endInstance(instance, cycle);
        }
        instance.retime(word, cycle);
    }

    /** Returns whether it has closed, for the courier, which may have missed being told. */
    boolean isClosed() {
        return closed;
    }

    private void endInstance(Releases instance, long cycle) {
        if (!holding && !ending && instance.release() >= expectedFromCycle) {
            if (++missingInARow == SUSPICIOUS_RUN) {
                node.directory().refreshSoon(); // The notice of the stream's end may have been lost.
            }
            post(Post.Kind.MISSING, null, clock.startNs(cycle), 0);
        }
        deliverHeld();
    }

    private void deliverHeld() {
        if (holding) {
            holding = false;
            post(Post.Kind.DUE_EVENT, held, heldEndNs, heldLatencyNs);
        }
    }

    private void hold(Releases instance, CanFrame frame, long endNs) {
        if (clock.cycle() < instance.release()) {
            // Before the first, this is an instance from before the subscription.
            node.station().losses().add(Loss.UNTIMELY, started ? 1 : 0);
            return;
        }
        held.copyFrom(frame);
        holding = true;
        started = true;
        ending = false;
        missingInARow = 0;
        expectedFromCycle = 0;
        heldEndNs = endNs;
        heldLatencyNs = endNs - clock.startNs(instance.release());
        if (topic.anyOnArrival()) {
            post(Post.Kind.EARLY_EVENT, frame, endNs, heldLatencyNs);
        }
    }

    private void post(Post.Kind kind, @Nullable CanFrame frame, long timeNs, long latencyNs) {
        Courier courier = node.station().courier();
        Post post = courier.claim();
        if (post == null) {
            node.station().losses().add(Loss.COURIER_OVERRUN, 1);
            topic.receivers().forEach(receiver -> receiver.lose(Loss.COURIER_OVERRUN));
        } else {
            courier.send(post.toReceivers(kind, this, topic.receivers(), frame, timeNs, latencyNs));
        }
    }
}

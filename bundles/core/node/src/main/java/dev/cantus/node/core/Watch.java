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
 * The subscribers' end of one stream. Where instances have deadlines on a shared clock, each is held from its arrival
 * until then, so that the jitter of the bus does not reach the application. One that has not come is reported missing.
 */
final class Watch {
    /** A new publisher has so long to send its first event before its instances count as missing. */
    private static final long START_UP_NS = 1_000_000_000L;

    private static final int SUSPICIOUS_RUN = 16;

    private final Node node;
    private final Topic topic;
    private final boolean periodic;
    private final @Nullable Deadlines deadlines;
    private final CanFrame held = new CanFrame();
    private StreamInfo stream;
    private boolean holding;
    private boolean arrived;
    private long heldEndNs;
    private long heldLatencyNs;
    private long expectedFromNs;
    private boolean started;
    private boolean ending;
    private int missingInARow;
    private volatile boolean closed;

    Watch(Node node, Topic topic, StreamInfo stream) {
        this.node = node;
        this.topic = topic;
        this.stream = stream;
        this.periodic = stream.terms() instanceof Terms.Periodic;
        CycleClock clock = node.clock();
        this.deadlines = periodic && clock != null ? new Deadlines(this, clock) : null;
        if (deadlines != null) {
            node.sms().add(deadlines);
        }
        allowForStartUp();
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
        if (deadlines != null) {
            deadlines.update(changed);
            node.sms().review();
        } else {
            allowForStartUp();
        }
    }

    void close() {
        closed = true;
        if (deadlines != null) {
            node.sms().remove(deadlines);
        }
        deliverHeld();
        post(Post.Kind.STREAM_ENDED, null, 0, 0);
    }

    /** Returns whether it has closed, for the courier, which may have missed being told. */
    boolean isClosed() {
        return closed;
    }

    void onFrame(CanFrame frame, long endNs) {
        Terms terms = stream.terms();
        boolean plain = !(terms instanceof Terms.Bulk) && frame.length() == CanFrame.paddedLength(stream.frameBytes());
        if (Priority.isPeriodic(Identifier.priority(frame.id())) != periodic) {
            node.station().losses().add(Loss.BAD_FRAME, 1);
        } else if (plain) {
            onEvent(frame, endNs);
        } else if (periodic && frame.length() == 0) {
            ending = true; // Its publisher has closed, and the master will soon say so.
        } else if (terms.channelClass() != ChannelClass.HRT && frame.length() > 1) {
            post(Post.Kind.FRAGMENT, frame, endNs, 0);
        } else {
            node.station().losses().add(Loss.BAD_FRAME, 1);
        }
    }

    /** The deadline has come of the periodic instance that was released at this time. */
    void endInstance(long releaseNs, long dueNs) {
        if (!arrived && !ending && releaseNs >= expectedFromNs) {
            if (++missingInARow == SUSPICIOUS_RUN) {
                node.directory().refreshSoon(); // The notice of the stream's end may have been lost.
            }
            post(Post.Kind.MISSING, null, dueNs, 0);
        }
        deliverHeld();
    }

    void deliverHeld() {
        arrived = false;
        if (holding) {
            holding = false;
            post(Post.Kind.DUE_EVENT, held, heldEndNs, heldLatencyNs);
        }
    }

    private void onEvent(CanFrame frame, long endNs) {
        Slots slots = node.slots();
        if (deadlines != null && !deadlines.isReleased()) {
            // Before the first, this is an instance from before the subscription.
            node.station().losses().add(Loss.UNTIMELY, started ? 1 : 0);
        } else if (deadlines != null) {
            hold(frame, endNs, endNs - deadlines.releaseNs());
        } else if (slots != null && slots.plan().isCalendar() && stream.terms().channelClass() == ChannelClass.HRT) {
            deliverHeld(); // Only a frame that came after its slot can still be here.
            hold(frame, endNs, 0);
        } else {
            noteArrival();
            post(Post.Kind.EVENT, frame, endNs, 0);
        }
    }

    private void hold(CanFrame frame, long endNs, long latencyNs) {
        noteArrival();
        held.copyFrom(frame);
        holding = true;
        heldEndNs = endNs;
        heldLatencyNs = latencyNs;
        if (topic.anyOnArrival()) {
            post(Post.Kind.EARLY_EVENT, frame, endNs, heldLatencyNs);
        }
    }

    private void noteArrival() {
        arrived = true;
        started = true;
        ending = false;
        missingInARow = 0;
        expectedFromNs = Long.MIN_VALUE;
    }

    /** A node that joins a chain listens to it for up to three rounds first. */
    private void allowForStartUp() {
        CycleClock clock = node.clock();
        expectedFromNs = clock != null
                ? clock.startNs(clock.cycle() + clock.cycles(START_UP_NS))
                : node.station().nowNs()
                        + START_UP_NS
                        + 3 * requireNonNull(node.bus()).cycleNs();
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

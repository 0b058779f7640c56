package dev.cantus.node.subscription;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.CanFrame;
import dev.cantus.node.cycle.NodeState;
import dev.cantus.node.cycle.TriggerClock;
import dev.cantus.node.delivery.ConsumedStream;
import dev.cantus.node.delivery.DeliveryQueue;
import dev.cantus.node.delivery.DeliveryRecord;
import dev.cantus.node.sms.Sms;
import dev.cantus.node.spi.Loss;
import dev.cantus.node.spi.LossCounters;
import dev.cantus.protocol.ChannelClass;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.grants.FixedPlan;
import org.jspecify.annotations.Nullable;

/**
 * The subscribers' end of one stream. Where instances have deadlines on a shared clock, each is held from its arrival
 * until then, so that the jitter of the bus does not reach the application. One that has not come is reported missing.
 */
public final class StreamConsumer implements ConsumedStream {
    /** A new publisher has so long to send its first event before its instances count as missing. */
    private static final long START_UP_NS = 1_000_000_000L;

    /** A stall of the publisher's host makes its sporadic events come close together, so they may be this much early. */
    private static final long BUNCHING_NS = 1_000_000_000L;

    private static final int SUSPICIOUS_RUN = 16;

    private final NodeState node;
    private final SubscriptionTable table;
    private final Sms sms;
    private final DeliveryQueue deliveries;
    private final SubscribedSubject subscribed;
    private final boolean periodic;
    private final @Nullable DeadlineTracker deadlines;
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
    private long nextAllowedNs = Long.MIN_VALUE;
    private volatile boolean closed;

    StreamConsumer(
            NodeState node,
            SubscriptionTable table,
            Sms sms,
            DeliveryQueue deliveries,
            SubscribedSubject subscribed,
            StreamInfo stream) {
        this.node = node;
        this.table = table;
        this.sms = sms;
        this.deliveries = deliveries;
        this.subscribed = subscribed;
        this.stream = stream;
        this.periodic = stream.terms() instanceof Terms.Periodic;
        TriggerClock clock = node.clock();
        this.deadlines = periodic && clock != null ? new DeadlineTracker(this, clock) : null;
        if (deadlines != null) {
            sms.add(deadlines);
        }
        allowForStartUp();
    }

    @Override
    public StreamInfo stream() {
        return stream;
    }

    @Override
    public String subject() {
        return subscribed.subject();
    }

    @Override
    public LossCounters nodeLosses() {
        return node.losses();
    }

    /** Takes the new times of the same stream. */
    void update(StreamInfo changed) {
        stream = changed;
        if (deadlines != null) {
            deadlines.update(changed);
            sms.review();
        } else {
            allowForStartUp();
        }
    }

    void close() {
        closed = true;
        if (deadlines != null) {
            sms.remove(deadlines);
        }
        deliverHeld();
        deliver(DeliveryRecord.Kind.STREAM_ENDED, null, 0);
    }

    @Override
    public boolean isClosed() {
        return closed;
    }

    void onFrame(CanFrame frame, long endNs) {
        Terms terms = stream.terms();
        boolean plain = !(terms instanceof Terms.Bulk) && frame.length() == CanFrame.paddedLength(stream.frameBytes());
        if (Priority.isPeriodic(Identifier.priority(frame.id())) != periodic) {
            offend(OffenderLog.Offence.WRONG_FORM, endNs);
        } else if (plain) {
            onEvent(frame, endNs);
        } else if (periodic && frame.length() == 0) {
            ending = true; // Its publisher has closed, and the master will soon say so.
        } else if (terms.channelClass() != ChannelClass.HRT && frame.length() > 1) {
            deliver(DeliveryRecord.Kind.FRAGMENT, frame, endNs);
        } else {
            offend(OffenderLog.Offence.WRONG_FORM, endNs);
        }
    }

    /** The deadline has come of the periodic instance that was released at this time. */
    public void endInstance(long releaseNs, long dueNs) {
        if (!arrived && !ending && releaseNs >= expectedFromNs) {
            if (++missingInARow == SUSPICIOUS_RUN) {
                table.refreshSoon(); // The notice of the stream's end may have been lost.
            }
            deliverHard(DeliveryRecord.Kind.MISSING, null, dueNs, 0, dueNs);
        }
        deliverHeld(dueNs);
    }

    public void deliverHeld() {
        deliverHeld(node.nowNs());
    }

    private void deliverHeld(long dueNs) {
        arrived = false;
        if (holding) {
            holding = false;
            deliverHard(DeliveryRecord.Kind.DUE_EVENT, held, heldEndNs, heldLatencyNs, dueNs);
        }
    }

    private void onEvent(CanFrame frame, long endNs) {
        FixedPlan plan = node.plan();
        if (deadlines != null && !deadlines.isReleased()) {
            // Before the first, this is an instance from before the subscription.
            if (started) {
                offend(OffenderLog.Offence.UNTRIGGERED, endNs);
            }
        } else if (deadlines != null && !deadlines.isAskedFor(frame, arrived)) {
            offend(OffenderLog.Offence.UNTRIGGERED, endNs);
        } else if (deadlines != null) {
            hold(frame, endNs, endNs - deadlines.releaseNs());
        } else if (plan != null && plan.isCalendar() && stream.terms().channelClass() == ChannelClass.HRT) {
            deliverHeld(); // Only a frame that came after its slot can still be here.
            hold(frame, endNs, 0);
        } else if (isTooFast(endNs)) {
            offend(OffenderLog.Offence.TOO_FAST, endNs);
        } else if (stream.terms().channelClass() == ChannelClass.HRT) {
            noteArrival();
            deliverHard(DeliveryRecord.Kind.EVENT, frame, endNs, 0, endNs);
        } else {
            noteArrival();
            deliver(DeliveryRecord.Kind.EVENT, frame, endNs);
        }
    }

    /** Charges a sporadic event against its stream's rate, unless it is beyond that. */
    private boolean isTooFast(long endNs) {
        TriggerClock clock = node.clock();
        if (clock == null || !(stream.terms() instanceof Terms.Sporadic terms)) {
            return false;
        }
        if (nextAllowedNs > endNs + terms.deadlineNs() + BUNCHING_NS) {
            return true;
        }
        // Events pile up at the publisher while the bus has no triggers, so that time earns credit.
        nextAllowedNs = Math.max(nextAllowedNs, endNs - clock.recentOutageNs()) + terms.minIntervalNs();
        return false;
    }

    private void offend(OffenderLog.Offence offence, long endNs) {
        table.offenders().add(offence, stream.node(), subject(), endNs);
        subscribed.countOnReceivers(offence.loss);
    }

    private void hold(CanFrame frame, long endNs, long latencyNs) {
        noteArrival();
        held.copyFrom(frame);
        holding = true;
        heldEndNs = endNs;
        heldLatencyNs = latencyNs;
        if (subscribed.anyOnArrival()) {
            deliverHard(DeliveryRecord.Kind.EARLY_EVENT, frame, endNs, heldLatencyNs, endNs);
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
        TriggerClock clock = node.clock();
        expectedFromNs = clock != null
                ? clock.startNs(clock.cycle() + clock.cycles(START_UP_NS))
                : node.nowNs() + START_UP_NS + 3 * requireNonNull(node.bus()).cycleNs();
    }

    private void deliverHard(
            DeliveryRecord.Kind kind, @Nullable CanFrame frame, long timeNs, long latencyNs, long dueNs) {
        deliveries.sendHard(kind, this, subscribed.receivers(), frame, timeNs, latencyNs, dueNs);
    }

    private void deliver(DeliveryRecord.Kind kind, @Nullable CanFrame frame, long timeNs) {

        DeliveryRecord record = deliveries.claim();
        if (record == null) {
            node.losses().add(Loss.DELIVERY_OVERRUN, 1);
            subscribed.receivers().forEach(receiver -> receiver.lose(Loss.DELIVERY_OVERRUN));
        } else {
            deliveries.send(record.toReceivers(kind, this, subscribed.receivers(), frame, timeNs, 0));
        }
    }
}

package dev.cantus.node.ams;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.node.cycle.NodeState;
import dev.cantus.node.delivery.DeliveryQueue;
import dev.cantus.node.delivery.DeliveryRecord;
import dev.cantus.node.spi.BusEvent;
import dev.cantus.node.spi.FrameSource;
import dev.cantus.node.spi.Loss;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Envelope;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The events of one stream that wait for the asynchronous window, on the bus thread: soft ones by deadline, the others
 * by arrival. An event whose first frame is under way keeps its place.
 */
public final class SendQueue extends FrameSource {
    private final AmsSender sender;
    private final NodeState node;
    private final Ams ams;
    private final DeliveryQueue deliveries;
    private final boolean soft;
    private final int fragmentBytes;
    private final List<OutgoingEvent> events = new ArrayList<>(AmsSender.STOCKED_EVENTS);
    private long reviewNs = CanPort.NEVER;
    private int sequence;
    private boolean interrupted;
    private boolean ended;

    SendQueue(AmsSender sender, NodeState node, Ams ams, DeliveryQueue deliveries) {
        this.sender = sender;
        this.node = node;
        this.ams = ams;
        this.deliveries = deliveries;
        this.soft = sender.terms() instanceof Terms.Soft;
        this.fragmentBytes =
                Envelope.fragmentBytes(sender.terms(), node.transport().timing());
    }

    void add(OutgoingEvent event) {
        event.frames = event.enveloped ? (event.length + fragmentBytes - 2) / (fragmentBytes - 1) : 1;
        event.arrival = ams.nextArrival();
        int place = events.size();
        while (soft && place > eventsUnderWay() && events.get(place - 1).deadlineNs > event.deadlineNs) {
            place--;
        }
        events.add(place, event);
        reviewNs = Math.min(reviewNs, nextReviewNs(event));
        ams.add(this);
    }

    /** The stream has stopped. Once the controller holds none of its frames, its events start over or are dropped. */
    void interrupt(boolean forGood) {
        interrupted = true;
        ended |= forGood;
        ams.add(this);
    }

    /** Counts the oldest event as gone if another publisher has since sent the same data, and returns whether it has. */
    public boolean dropIfSameAs(CanFrame other, long endNs) {
        int bytes = StreamInfo.frameBytes(sender.terms(), sender.contexts());
        boolean same = inController() == 0
                && has(0)
                && endNs > events.get(0).publishedNs
                && Arrays.equals(events.get(0).bytes, 0, bytes, other.data(), 0, bytes);
        if (same) {
            sender.finished(events.remove(0));
        }
        return same;
    }

    @Override
    public int priority(long nowNs) {
        StreamInfo stream = sender.stream();
        Terms terms = stream != null ? stream.terms() : sender.terms();
        if (terms instanceof Terms.Sporadic sporadic) {
            return Priority.sporadic(sporadic.deadlineNs());
        }
        if (terms instanceof Terms.Bulk bulk) {
            return Priority.FIRST_BULK + bulk.priority() - 1;
        }
        return Priority.soft(
                earliestDeadlineNs() - nowNs, requireNonNull(node.bus()).frameNs(CanFrame.CLASSIC_BYTES));
    }

    @Override
    public long order(int ahead) {
        return soft ? earliestDeadlineNs() : events.get(eventAt(ahead)).arrival;
    }

    @Override
    public long frameNs(BusParameters bus) {
        boolean fragments = !events.isEmpty() && events.get(0).enveloped;
        return bus.frameNs(fragments ? fragmentBytes : StreamInfo.frameBytes(sender.terms(), sender.contexts()));
    }

    /** A soft stream keeps one frame in a controller that orders them, because those whose priority changes could swap places. */
    @Override
    public boolean has(int ahead) {
        return !interrupted
                && sender.stream() != null
                && (!soft || ahead == 0 || !node.transport().abortable())
                && eventAt(ahead) < events.size();
    }

    @Override
    public void write(int ahead, int priority, BusParameters bus, CanFrame frame) {
        StreamInfo stream = requireNonNull(sender.stream());
        int id = Identifier.of(priority, stream.node(), stream.tag());
        int index = ahead;
        int place = eventAt(ahead);
        for (int i = 0; i < place; i++) {
            index -= events.get(i).frames - events.get(i).framesSent;
        }
        OutgoingEvent event = events.get(place);
        if (!event.enveloped) {
            System.arraycopy(
                    event.bytes, 0, bus.reset(frame, id, stream.frameBytes()).data(), 0, stream.frameBytes());
            return;
        }
        int offset = (event.framesSent + index) * (fragmentBytes - 1);
        int count = Math.min(fragmentBytes - 1, event.length - offset);
        bus.reset(frame, id, soft ? fragmentBytes : 1 + count);
        frame.data()[0] = Envelope.fragmentHeader(offset == 0, sequence + ahead);
        System.arraycopy(event.bytes, offset, frame.data(), 1, count);
    }

    @Override
    public void sent(long endNs) {
        OutgoingEvent event = events.get(0);
        if (advance(event)) {
            if (endNs > event.deadlineNs) {
                reportLate(event);
            }
            sender.recordSent(endNs - event.publishedNs);
            sender.finished(events.remove(0));
        }
    }

    /** The frame may have got through, so it is not repeated: a subscriber must not see an event twice. */
    @Override
    public void dropped() {
        sender.lose(Loss.SEND_FAILED);
        if (advance(events.get(0))) {
            sender.finished(events.remove(0));
        }
    }

    @Override
    public boolean recalls(long nowNs) {
        return interrupted || nowNs >= events.get(0).expiryNs;
    }

    @Override
    public long review(long nowNs) {
        if ((interrupted || ended) && inController() == 0) {
            recover();
        }
        if (nowNs >= reviewNs) {
            reviewNs = CanPort.NEVER;
            for (int i = 0; i < events.size(); i++) {
                OutgoingEvent event = events.get(i);
                if (nowNs > event.deadlineNs) {
                    reportLate(event);
                }
                if (nowNs >= event.expiryNs && (i >= eventsUnderWay() || inController() == 0)) {
                    report(Loss.EXPIRED, event);
                    sender.finished(events.remove(i--));
                } else {
                    reviewNs = Math.min(reviewNs, nextReviewNs(event));
                }
            }
        }
        // An expired event that is on the wire is looked at again when that frame ends.
        return reviewNs > nowNs ? reviewNs : CanPort.NEVER;
    }

    @Override
    public boolean isEmpty() {
        return events.isEmpty();
    }

    private void recover() {
        interrupted = ended;
        events.forEach(event -> event.framesSent = 0);
        while (ended && !events.isEmpty()) {
            node.losses().add(Loss.NO_STREAM, 1);
            sender.lose(Loss.NO_STREAM);
            sender.finished(events.remove(events.size() - 1));
        }
    }

    /** Counts one frame of an event as gone, and returns whether it was the last. */
    private boolean advance(OutgoingEvent event) {
        sequence = (sequence + (event.enveloped ? 1 : 0)) % Envelope.SEQUENCES;
        return ++event.framesSent == event.frames;
    }

    private void reportLate(OutgoingEvent event) {
        if (!event.reportedLate) {
            event.reportedLate = true;
            report(Loss.DEADLINE_PASSED, event);
        }
    }

    private void report(Loss loss, OutgoingEvent event) {
        node.losses().add(loss, 1);
        DeliveryRecord record = deliveries.claimUnsent(sender, loss);
        if (record != null) {
            deliveries.send(record.about(
                            sender.contexts(), event.attributes, event.publishedNs, BusEvent.expiryOf(sender.terms()))
                    .withPayload(event.bytes, event.payloadOffset, event.payloadLength));
        }
    }

    private static long nextReviewNs(OutgoingEvent event) {
        boolean watched = !event.reportedLate && event.deadlineNs != CanPort.NEVER;
        return Math.min(event.expiryNs, watched ? event.deadlineNs + 1 : CanPort.NEVER);
    }

    /** Returns how many events at the front have a frame in the controller, or have begun. */
    private int eventsUnderWay() {
        return inController() > 0
                ? eventAt(inController() - 1) + 1
                : !events.isEmpty() && events.get(0).framesSent > 0 ? 1 : 0;
    }

    /** The events under way inherit the urgency of one that waits behind them. */
    private long earliestDeadlineNs() {
        int firstWaiting = Math.min(events.size() - 1, eventsUnderWay());
        return Math.min(events.get(0).deadlineNs, events.get(firstWaiting).deadlineNs);
    }

    /** Returns the place of the event that has the frame behind so many; past the end if there is none. */
    private int eventAt(int ahead) {
        int place = 0;
        for (int left = ahead; place < events.size(); place++) {
            left -= events.get(place).frames - events.get(place).framesSent;
            if (left < 0) {
                break;
            }
        }
        return place;
    }
}

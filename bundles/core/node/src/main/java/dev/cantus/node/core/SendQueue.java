package dev.cantus.node.core;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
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
final class SendQueue extends Outlet {
    private final QueuedSender sender;
    private final Node node;
    private final boolean soft;
    private final int fragmentBytes;
    private final List<Parcel> parcels = new ArrayList<>(QueuedSender.STOCKED_PARCELS);
    private long reviewNs = CanPort.NEVER;
    private int sequence;
    private boolean interrupted;
    private boolean ended;

    SendQueue(QueuedSender sender) {
        this.sender = sender;
        this.node = sender.node;
        this.soft = sender.terms() instanceof Terms.Soft;
        this.fragmentBytes =
                Envelope.fragmentBytes(sender.terms(), node.transport().timing());
    }

    void add(Parcel parcel) {
        parcel.frames = parcel.enveloped ? (parcel.length + fragmentBytes - 2) / (fragmentBytes - 1) : 1;
        parcel.arrival = node.station().nextArrival();
        int place = parcels.size();
        while (soft && place > (isUnderWay() ? 1 : 0) && parcels.get(place - 1).deadlineNs > parcel.deadlineNs) {
            place--;
        }
        parcels.add(place, parcel);
        reviewNs = Math.min(reviewNs, nextReviewNs(parcel));
        node.ams().add(this);
    }

    /** The stream has stopped. Once the controller holds none of its frames, its events start over or are dropped. */
    void interrupt(boolean forGood) {
        interrupted = true;
        ended |= forGood;
        node.ams().add(this);
    }

    /** Counts the oldest event as gone if another publisher has since sent the same data, and returns whether it has. */
    boolean dropIfSameAs(CanFrame other, long endNs) {
        int bytes = StreamInfo.frameBytes(sender.terms(), sender.contexts);
        boolean same = ahead == 0
                && has(0)
                && endNs > parcels.get(0).publishedNs
                && Arrays.equals(parcels.get(0).bytes, 0, bytes, other.data(), 0, bytes);
        if (same) {
            sender.finished(parcels.remove(0));
        }
        return same;
    }

    @Override
    protected int priority(long nowNs) {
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
    protected long order(int ahead) {
        return soft ? earliestDeadlineNs() : parcels.get(parcelAt(ahead)).arrival;
    }

    @Override
    protected long frameNs(BusParameters bus) {
        boolean fragments = !parcels.isEmpty() && parcels.get(0).enveloped;
        return bus.frameNs(fragments ? fragmentBytes : StreamInfo.frameBytes(sender.terms(), sender.contexts));
    }

    /** A soft stream keeps one frame in the controller, because frames whose priority changes could swap places. */
    @Override
    protected boolean has(int ahead) {
        return !interrupted && sender.stream() != null && (!soft || ahead == 0) && parcelAt(ahead) < parcels.size();
    }

    @Override
    protected void write(int ahead, int priority, BusParameters bus, CanFrame frame) {
        StreamInfo stream = requireNonNull(sender.stream());
        int id = Identifier.of(priority, stream.node(), stream.tag());
        int index = ahead;
        int place = parcelAt(ahead);
        for (int i = 0; i < place; i++) {
            index -= parcels.get(i).frames - parcels.get(i).framesSent;
        }
        Parcel parcel = parcels.get(place);
        if (!parcel.enveloped) {
            System.arraycopy(
                    parcel.bytes, 0, bus.reset(frame, id, stream.frameBytes()).data(), 0, stream.frameBytes());
            return;
        }
        int offset = (parcel.framesSent + index) * (fragmentBytes - 1);
        int count = Math.min(fragmentBytes - 1, parcel.length - offset);
        bus.reset(frame, id, soft ? fragmentBytes : 1 + count);
        frame.data()[0] = Envelope.fragmentHeader(offset == 0, sequence + ahead);
        System.arraycopy(parcel.bytes, offset, frame.data(), 1, count);
    }

    @Override
    protected void sent(long endNs) {
        Parcel parcel = parcels.get(0);
        if (advance(parcel)) {
            if (endNs > parcel.deadlineNs) {
                reportLate(parcel);
            }
            sender.recordSent(endNs - parcel.publishedNs);
            sender.finished(parcels.remove(0));
        }
    }

    /** The frame may have got through, so it is not repeated: a subscriber must not see an event twice. */
    @Override
    protected void dropped() {
        sender.lose(Loss.SEND_FAILED);
        if (advance(parcels.get(0))) {
            sender.finished(parcels.remove(0));
        }
    }

    @Override
    protected boolean recalls(long nowNs) {
        return interrupted || nowNs >= parcels.get(0).expiryNs;
    }

    @Override
    protected long review(long nowNs) {
        if ((interrupted || ended) && ahead == 0) {
            recover();
        }
        if (nowNs >= reviewNs) {
            reviewNs = CanPort.NEVER;
            for (int i = 0; i < parcels.size(); i++) {
                Parcel parcel = parcels.get(i);
                if (nowNs > parcel.deadlineNs) {
                    reportLate(parcel);
                }
                if (nowNs >= parcel.expiryNs && (i > 0 || ahead == 0)) {
                    report(Loss.EXPIRED, parcel);
                    sender.finished(parcels.remove(i--));
                } else {
                    reviewNs = Math.min(reviewNs, nextReviewNs(parcel));
                }
            }
        }
        // An expired event that is on the wire is looked at again when that frame ends.
        return reviewNs > nowNs ? reviewNs : CanPort.NEVER;
    }

    @Override
    protected boolean isEmpty() {
        return parcels.isEmpty();
    }

    private void recover() {
        interrupted = ended;
        parcels.forEach(parcel -> parcel.framesSent = 0);
        while (ended && !parcels.isEmpty()) {
            node.station().losses().add(Loss.NO_STREAM, 1);
            sender.lose(Loss.NO_STREAM);
            sender.finished(parcels.remove(parcels.size() - 1));
        }
    }

    /** Counts one frame of an event as gone, and returns whether it was the last. */
    private boolean advance(Parcel parcel) {
        sequence = (sequence + (parcel.enveloped ? 1 : 0)) % Envelope.SEQUENCES;
        return ++parcel.framesSent == parcel.frames;
    }

    private void reportLate(Parcel parcel) {
        if (!parcel.reportedLate) {
            parcel.reportedLate = true;
            report(Loss.DEADLINE_PASSED, parcel);
        }
    }

    private void report(Loss loss, Parcel parcel) {
        node.station().losses().add(loss, 1);
        node.station().courier().sendUnsent(sender, loss, parcel);
    }

    private static long nextReviewNs(Parcel parcel) {
        boolean watched = !parcel.reportedLate && parcel.deadlineNs != CanPort.NEVER;
        return Math.min(parcel.expiryNs, watched ? parcel.deadlineNs + 1 : CanPort.NEVER);
    }

    private boolean isUnderWay() {
        return ahead > 0 || (!parcels.isEmpty() && parcels.get(0).framesSent > 0);
    }

    /** The event under way inherits the urgency of one that waits behind it. */
    private long earliestDeadlineNs() {
        return Math.min(parcels.get(0).deadlineNs, parcels.size() > 1 ? parcels.get(1).deadlineNs : CanPort.NEVER);
    }

    /** Returns the place of the event that has the frame behind so many; past the end if there is none. */
    private int parcelAt(int ahead) {
        int place = 0;
        for (int left = ahead; place < parcels.size(); place++) {
            left -= parcels.get(place).frames - parcels.get(place).framesSent;
            if (left < 0) {
                break;
            }
        }
        return place;
    }
}

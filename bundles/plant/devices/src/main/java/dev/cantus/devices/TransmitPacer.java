package dev.cantus.devices;

import static java.util.Objects.requireNonNull;

import dev.cantus.api.RefusedException;
import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.network.dbc.DbcMessage;
import dev.cantus.network.j1939.J1939Id;
import dev.cantus.network.j1939.J1939Node;
import dev.cantus.network.j1939.LongMessages;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Decides when the gateway's device frames go, so that they come no faster than the master was told. It is given the
 * port and the time, and holds no thread. A message has at most one frame in the port, so no backlog builds up there.
 */
final class TransmitPacer {
    /** A frame that is no later than this keeps its place on the grid, so that the rate does not drift. */
    private static final long GRID_TOLERANCE_NS = 1_000_000;

    /** How soon a port that is busy is looked at again. */
    private static final long RETRY_NS = 1_000_000;

    /** The token of the frames that J1939 itself needs. A message's is the index of its slot. */
    private static final int J1939_TOKEN = Integer.MAX_VALUE;

    private static final int PRIORITY_SHIFT = 26;

    private final BitTiming timing;
    private final LongSupplier eventGapNs;
    private final Runnable wakeUp;
    private final J1939Node j1939;
    private final List<Slot> slots = new ArrayList<>();
    private final RateLimit events = new RateLimit();
    private @Nullable CanFrame j1939Frame;

    /** The message that is part way through its frames. A node has one broadcast at a time. */
    private @Nullable Slot unfinished;

    private int firstInLine;

    /** The messages that have no cycle time share one gap between frames, which may change. */
    TransmitPacer(BitTiming timing, long j1939Name, LongSupplier eventGapNs, Runnable wakeUp) {
        this.timing = timing;
        this.eventGapNs = eventGapNs;
        this.wakeUp = wakeUp;
        this.j1939 = new J1939Node(j1939Name, this::resend);
    }

    /** Gives a writer the message. {@code onLoss} is run for each one that is lost, and must be quick. */
    synchronized WriterQueue claim(MessageIndex.Entry entry, Runnable onLoss) throws RefusedException {
        Slot slot = slots.stream()
                .filter(old -> old.entry.equals(entry))
                .findFirst()
                .orElse(null);
        if (slot == null) {
            slot = new Slot(entry, entry.periodNs() == 0 ? events : new RateLimit());
            slots.add(slot);
        }
        if (!slot.writers.isEmpty() && !entry.hasPages()) {
            throw new RefusedException("it has another writer, such as an application or a bridge's down-signals");
        }
        WriterQueue writer = new WriterQueue(this, slot.writers, wakeUp, onLoss);
        slot.writers.add(writer);
        return writer;
    }

    synchronized void releaseAll() {
        slots.forEach(slot -> List.copyOf(slot.writers).forEach(WriterQueue::release));
    }

    synchronized boolean request(int preferredAddress, int pgn, int destination) {
        return j1939.request(preferredAddress, pgn, destination);
    }

    synchronized boolean isRefused(int pgn, int destination) {
        return j1939.isRefused(pgn, destination);
    }

    synchronized Map<Integer, Integer> lostAddresses() {
        return j1939.lostAddresses();
    }

    /** Hears a frame of J1939 from another node. */
    synchronized void onFrame(CanFrame frame, long nowNs) {
        j1939.onFrame(frame, nowNs);
    }

    /** Hears whether a frame that the port took was sent. */
    synchronized void onAnswer(int token, boolean sent, long nowNs) {
        if (token == J1939_TOKEN) {
            j1939.onOwnFrame(requireNonNull(j1939Frame), sent, nowNs);
            j1939Frame = null;
            return;
        }
        Slot slot = slots.get(token);
        slot.inPort = false;
        if (!sent || slot.rest.isEmpty()) {
            finish(slot, sent);
        }
    }

    /** Sends what is due, and returns when it must next run. */
    synchronized long work(CanPort port, long nowNs) {
        offerJ1939(port, nowNs);
        long nextNs = CanPort.NEVER;
        int first = firstInLine;
        for (int i = 0; i < slots.size(); i++) {
            int token = (first + i) % slots.size();
            Slot slot = slots.get(token);
            if (!slot.inPort && nowNs >= dueNs(slot)) {
                if (slot.rest.isEmpty()) {
                    offerFirst(port, slot, token, nowNs);
                } else {
                    offerNext(port, slot, token, nowNs);
                }
            }
            nextNs = Math.min(nextNs, slot.inPort || dueNs(slot) <= nowNs ? nowNs + RETRY_NS : dueNs(slot));
        }
        return Math.min(
                Math.min(nextNs, j1939.nextChangeNs(nowNs)),
                events.nextNs > nowNs ? events.nextNs : j1939Frame == null ? CanPort.NEVER : nowNs + RETRY_NS);
    }

    private long dueNs(Slot slot) {
        if (!slot.rest.isEmpty()) {
            return slot.pace == events ? Math.max(slot.restNs, events.nextNs) : slot.restNs;
        }
        return slot.writers.stream().anyMatch(WriterQueue::hasWork) ? slot.pace.nextNs : CanPort.NEVER;
    }

    private void offerJ1939(CanPort port, long nowNs) {
        CanFrame owed = j1939Frame == null && nowNs >= events.nextNs ? j1939.takeFrame(nowNs) : null;
        if (owed != null) {
            events.advance(nowNs, eventGapNs.getAsLong());
            if (port.offer(owed, J1939_TOKEN, nowNs)) {
                j1939Frame = owed;
            } else {
                j1939.onOwnFrame(owed, false, nowNs);
            }
        }
    }

    private void offerFirst(CanPort port, Slot slot, int token, long nowNs) {
        if (unfinished != null && slot.entry.isLongOn(timing)) {
            return;
        }
        WriterQueue writer =
                slot.writers.stream().filter(WriterQueue::hasWork).findFirst().orElseThrow();
        List<CanFrame> frames = frames(slot, writer.next(), nowNs);
        if (frames.isEmpty() || !port.offer(frames.get(0), token, nowNs)) {
            writer.turnedAway(nowNs);
            return;
        }
        writer.taken();
        // The writers of a message's pages take turns.
        slot.writers.remove(writer);
        slot.writers.add(writer);
        slot.sending = writer;
        slot.sent++;
        slot.rest.addAll(frames.subList(1, frames.size()));
        unfinished = frames.size() > 1 ? slot : unfinished;
        slot.pace.advance(nowNs, slot.pace == events ? eventGapNs.getAsLong() : slot.entry.periodNs());
        offered(slot, token, nowNs);
    }

    private void offerNext(CanPort port, Slot slot, int token, long nowNs) {
        CanFrame frame = slot.rest.remove();
        boolean sameAddress = j1939.address(requireNonNull(slot.entry.group()).source(), nowNs)
                == J1939Id.of(frame.id()).source();
        if (!sameAddress || !port.offer(frame, token, nowNs)) {
            finish(slot, false);
            return;
        }
        if (slot.pace == events) {
            events.advance(nowNs, eventGapNs.getAsLong());
        }
        offered(slot, token, nowNs);
    }

    private void offered(Slot slot, int token, long nowNs) {
        J1939Id group = slot.entry.group();
        slot.inPort = true;
        slot.restNs = nowNs + (group == null || group.isNmea2000() ? 0 : LongMessages.BROADCAST_GAP_NS);
        firstInLine = slot.pace == events ? token + 1 : firstInLine;
    }

    private void finish(Slot slot, boolean sent) {
        slot.rest.clear();
        unfinished = slot == unfinished ? null : unfinished;
        requireNonNull(slot.sending).answered(sent);
    }

    /** Returns none while a parameter group has no address to be sent from. */
    private List<CanFrame> frames(Slot slot, byte[] payload, long nowNs) {
        DbcMessage message = slot.entry.message();
        J1939Id group = slot.entry.group();
        int id = message.id();
        if (group != null) {
            J1939Id own = new J1939Id(group.pgn(), j1939.address(group.source(), nowNs), group.destination());
            if (own.source() == J1939Id.NO_ADDRESS) {
                return List.of();
            } else if (slot.entry.isLongOn(timing)) {
                return LongMessages.frames(own, id >>> PRIORITY_SHIFT, payload, slot.sent);
            }
            id = own.identifier(id >>> PRIORITY_SHIFT);
        }
        CanFrame frame = new CanFrame()
                .reset(id, message.extended(), message.isFdOn(timing), payload.length)
                .rateSwitch(message.rateSwitch());
        System.arraycopy(payload, 0, frame.data(), 0, payload.length);
        return List.of(frame);
    }

    private boolean resend(int pgn) {
        boolean any = false;
        for (Slot slot : slots) {
            J1939Id group = slot.entry.group();
            for (WriterQueue writer : slot.writers) {
                any |= group != null && group.pgn() == pgn && writer.resend();
            }
        }
        return any;
    }

    /** The earliest time of the next frame. */
    private static final class RateLimit {
        long nextNs = Long.MIN_VALUE;

        void advance(long nowNs, long gapNs) {
            boolean onGrid = nextNs >= nowNs - Math.min(GRID_TOLERANCE_NS, gapNs / 10);
            nextNs = (onGrid ? nextNs : nowNs) + gapNs;
        }
    }

    /** A message's pace outlasts its writers, so that opening one after another gains nothing. */
    private static final class Slot {
        final MessageIndex.Entry entry;
        final RateLimit pace;
        final List<WriterQueue> writers = new ArrayList<>();

        /** The frames of a long message that have yet to go, and when the next may. */
        final Deque<CanFrame> rest = new ArrayDeque<>();

        long restNs;
        int sent;
        boolean inPort;

        @Nullable
        WriterQueue sending;

        Slot(MessageIndex.Entry entry, RateLimit pace) {
            this.entry = entry;
            this.pace = pace;
        }
    }
}

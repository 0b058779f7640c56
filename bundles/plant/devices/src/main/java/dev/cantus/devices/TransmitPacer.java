package dev.cantus.devices;

import dev.cantus.api.Outcome;
import dev.cantus.api.RefusedException;
import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import dev.cantus.can.CanListener;
import dev.cantus.can.CanPort;
import dev.cantus.network.dbc.DbcMessage;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Decides when the gateway's device frames go, so that they come no faster than the master was told. It is given the
 * port and the time, and holds no thread. A message has at most one frame in the port, so no backlog builds up there.
 */
final class TransmitPacer {
    static final int MAX_WAITING = 64;

    /** A frame that is no later than this keeps its place on the grid, so that the rate does not drift. */
    private static final long GRID_TOLERANCE_NS = 1_000_000;

    /** How soon a port that is busy is looked at again. */
    private static final long RETRY_NS = 1_000_000;

    private final BitTiming timing;
    private final LongSupplier eventGapNs;
    private final Runnable wakeUp;
    private final List<Slot> slots = new ArrayList<>();
    private final RateLimit events = new RateLimit();
    private final CanFrame frame = new CanFrame();
    private final CanListener confirmations = new Confirmations();
    private int firstInLine;

    /** The messages that have no cycle time share one gap between frames, which may change. */
    TransmitPacer(BitTiming timing, LongSupplier eventGapNs, Runnable wakeUp) {
        this.timing = timing;
        this.eventGapNs = eventGapNs;
        this.wakeUp = wakeUp;
    }

    /** Gives one writer the message. {@code onLoss} is run for each frame that is lost, and must be quick. */
    synchronized Claim claim(MessageIndex.Entry entry, Runnable onLoss) throws RefusedException {
        Slot slot = slots.stream()
                .filter(old -> old.entry.equals(entry))
                .findFirst()
                .orElse(null);
        if (slot == null) {
            slot = new Slot(entry, entry.periodNs() == 0 ? events : new RateLimit());
            slots.add(slot);
        }
        if (slot.claim != null) {
            throw new RefusedException("it has another writer");
        }
        Claim claim = new Claim(slot, onLoss);
        slot.claim = claim;
        return claim;
    }

    synchronized void releaseAll() {
        for (Slot slot : slots) {
            if (slot.claim != null) {
                slot.claim.release();
            }
        }
    }

    /** Sends what is due, and returns when it must next run. */
    synchronized long work(CanPort port, long nowNs) {
        port.poll(confirmations, nowNs);
        long nextNs = CanPort.NEVER;
        int first = firstInLine;
        for (int i = 0; i < slots.size(); i++) {
            int token = (first + i) % slots.size();
            Slot slot = slots.get(token);
            Claim claim = slot.claim;
            if (claim != null && slot.inPort == null && claim.hasWork() && nowNs >= slot.pace.nextNs) {
                offer(port, claim, token, nowNs);
            }
            if (slot.inPort != null) {
                nextNs = Math.min(nextNs, nowNs + RETRY_NS);
            }
            if (claim != null && claim.hasWork()) {
                nextNs = Math.min(nextNs, slot.pace.nextNs > nowNs ? slot.pace.nextNs : nowNs + RETRY_NS);
            }
        }
        return nextNs;
    }

    private void offer(CanPort port, Claim claim, int token, long nowNs) {
        Slot slot = claim.slot;
        DbcMessage message = slot.entry.message();
        byte[] payload = claim.next();
        frame.reset(message.id(), message.extended(), slot.entry.isFd(timing), payload.length);
        System.arraycopy(payload, 0, frame.data(), 0, payload.length);
        if (port.offer(frame, token, nowNs)) {
            slot.inPort = claim;
            claim.taken();
            long periodNs = slot.entry.periodNs();
            slot.pace.advance(nowNs, periodNs == 0 ? eventGapNs.getAsLong() : periodNs);
            firstInLine = periodNs == 0 ? token + 1 : firstInLine;
        } else {
            claim.turnedAway(nowNs);
        }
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

        @Nullable
        Claim claim;

        @Nullable
        Claim inPort;

        Slot(MessageIndex.Entry entry, RateLimit pace) {
            this.entry = entry;
            this.pace = pace;
        }
    }

    /** One writer's hold on a message. Its methods that are not private are for any thread. */
    final class Claim {
        /** A port that takes nothing for so long is down. What waits is then dropped, and not sent stale later. */
        private static final long PATIENCE_NS = 1_000_000_000;

        private final Slot slot;
        private final Runnable onLoss;
        private final Deque<byte[]> waiting = new ArrayDeque<>();
        private byte @Nullable [] repeated;
        private boolean repeatedIsNew;
        private boolean unconfirmed;
        private boolean lostSinceFlush;
        private boolean open = true;
        private long giveUpNs = CanPort.NEVER;

        private Claim(Slot slot, Runnable onLoss) {
            this.slot = slot;
            this.onLoss = onLoss;
        }

        boolean isOpen() {
            synchronized (TransmitPacer.this) {
                return open;
            }
        }

        Outcome send(byte[] payload) {
            synchronized (TransmitPacer.this) {
                if (!open || waiting.size() == MAX_WAITING) {
                    return open ? Outcome.QUEUE_FULL : Outcome.CLOSED;
                }
                waiting.add(payload);
            }
            wakeUp.run();
            return Outcome.TAKEN;
        }

        Outcome repeat(byte[] payload) {
            synchronized (TransmitPacer.this) {
                if (!open) {
                    return Outcome.CLOSED;
                }
                repeated = payload;
                repeatedIsNew = true;
            }
            wakeUp.run();
            return Outcome.TAKEN;
        }

        boolean flush(Duration timeout) throws InterruptedException {
            long startNs = System.nanoTime();
            synchronized (TransmitPacer.this) {
                while (open && (!waiting.isEmpty() || repeatedIsNew || unconfirmed)) {
                    long leftNs = TimeUnit.NANOSECONDS.convert(timeout) - (System.nanoTime() - startNs);
                    if (leftNs <= 0) {
                        return false;
                    }
                    TimeUnit.NANOSECONDS.timedWait(TransmitPacer.this, leftNs);
                }
                boolean whole = open && !lostSinceFlush;
                lostSinceFlush = false;
                return whole;
            }
        }

        void release() {
            synchronized (TransmitPacer.this) {
                if (open) {
                    open = false;
                    slot.claim = null;
                    TransmitPacer.this.notifyAll();
                }
            }
        }

        private boolean hasWork() {
            return repeated != null || !waiting.isEmpty();
        }

        private byte[] next() {
            return repeated != null && waiting.isEmpty() ? repeated : waiting.element();
        }

        private void taken() {
            giveUpNs = CanPort.NEVER;
            if (waiting.poll() != null) {
                unconfirmed = true;
            } else if (repeatedIsNew) {
                repeatedIsNew = false;
                unconfirmed = true;
            }
        }

        private void turnedAway(long nowNs) {
            giveUpNs = Math.min(giveUpNs, nowNs + PATIENCE_NS);
            if (nowNs >= giveUpNs) {
                do {
                    taken();
                    answered(false);
                } while (!waiting.isEmpty());
            }
        }

        private void answered(boolean sent) {
            unconfirmed = false;
            if (!sent && open) {
                lostSinceFlush = true;
                onLoss.run();
            }
            TransmitPacer.this.notifyAll();
        }
    }

    private final class Confirmations implements CanListener {
        @Override
        public void onSent(CanFrame sent, int token, long endNs) {
            answer(slots.get(token), true);
        }

        @Override
        public void onDropped(int token) {
            answer(slots.get(token), false);
        }

        @Override
        public void onFrame(CanFrame other, long endNs) {}

        @Override
        public void onOverrun(int frames) {}

        private void answer(Slot slot, boolean sent) {
            Claim claim = slot.inPort;
            slot.inPort = null;
            if (claim != null) {
                claim.answered(sent);
            }
        }
    }
}

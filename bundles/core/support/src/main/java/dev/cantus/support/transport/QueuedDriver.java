package dev.cantus.support.transport;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.can.CanTransport;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.Stream;

/**
 * A driver that is written by a thread of its own, because the far end is a stream that may stall. The bus thread only
 * queues frames for it. Where the far end does not confirm them, they are confirmed by estimate.
 */
public final class QueuedDriver implements CanDriver {
    /** A frame that has not left after so long is not sent any more. */
    public static final long STALE_NS = 250_000_000;

    private static final Duration CONFIRM_TIMEOUT = Duration.ofSeconds(1);

    private static final class Slot {
        final CanFrame frame = new CanFrame();
        long dueNs;
    }

    private final DriverTransport transport;
    private final Runnable wakeUp;
    private final Map<String, Long> counts = new ConcurrentSkipListMap<>();
    private volatile String state = "starting";
    private volatile List<String> problems = List.of();

    // Under the transport's lock, which the bus thread holds anyway.
    private final Deque<Slot> spare = new ArrayDeque<>();
    private final Deque<Slot> queued = new ArrayDeque<>();
    private final Deque<Slot> estimated = new ArrayDeque<>();
    private long wireFreeNs = Long.MIN_VALUE;
    private long reportedNs = Long.MIN_VALUE;

    /** Writes one frame to the far end's buffer, without blocking. */
    @FunctionalInterface
    public interface Writer {
        /**
         * Returns the soonest that the frame can start on the wire, or {@link CanPort#NEVER} if the far end will
         * confirm it or cannot send it.
         *
         * @param staleNs when the frame is no longer worth sending
         */
        long write(CanFrame frame, long staleNs);
    }

    /** Makes a driver that is down. It runs {@code wakeUp}, which must be quick, when there is a frame to write. */
    public QueuedDriver(BitTiming timing, boolean listenOnly, Runnable wakeUp) {
        this.wakeUp = wakeUp;
        this.transport = new DriverTransport(timing, listenOnly, CONFIRM_TIMEOUT, this);
        // No more are under way than the shortest queue at the far end holds.
        Stream.generate(Slot::new).limit(CanTransport.MIN_QUEUE_FRAMES).forEach(spare::add);
    }

    public CanTransport transport() {
        return transport;
    }

    @Override
    public boolean send(CanFrame frame) {
        Slot slot = spare.poll();
        if (slot == null) {
            return false;
        }
        slot.frame.copyFrom(frame);
        slot.dueNs = System.nanoTime() + STALE_NS;
        queued.add(slot);
        wakeUp.run();
        return true;
    }

    @Override
    public Map<String, String> status() {
        Map<String, String> status = new LinkedHashMap<>();
        status.put("link", state);
        List<String> now = problems;
        for (int i = 0; i < now.size(); i++) {
            status.put(i == 0 ? "problem" : "problem " + (i + 1), now.get(i));
        }
        counts.forEach((what, count) -> status.put(what, count.toString()));
        return status;
    }

    /** Counts a fault, which {@link #status()} then shows. */
    public void count(String what) {
        counts.merge(what, 1L, Long::sum);
    }

    /** Has {@link #status()} show these problems from now on. */
    public void problems(List<String> texts) {
        problems = List.copyOf(texts);
    }

    public void up(String description) {
        state = description;
        transport.setUp(true);
    }

    /** Gives up all frames that are under way, and returns whether the cause is a new one, and so worth logging. */
    public boolean down(String cause) {
        synchronized (transport) {
            transport.setUp(false);
            spare.addAll(queued);
            spare.addAll(estimated);
            queued.clear();
            estimated.clear();
            wireFreeNs = Long.MIN_VALUE;
        }
        String before = state;
        state = "down: " + cause;
        return !state.equals(before);
    }

    /** Hands the queued frames to a writer: {@link CanTransport#MIN_QUEUE_FRAMES} at most. */
    public void drainTo(Writer writer, long nowNs) {
        synchronized (transport) {
            for (Slot slot = queued.poll(); slot != null; slot = queued.poll()) {
                long startNs = nowNs > slot.dueNs ? CanPort.NEVER : writer.write(slot.frame, slot.dueNs);
                if (startNs == CanPort.NEVER) {
                    spare.add(slot);
                } else {
                    wireFreeNs =
                            Math.max(wireFreeNs, startNs) + transport.timing().exactNs(slot.frame);
                    slot.dueNs = wireFreeNs;
                    estimated.add(slot);
                }
            }
        }
    }

    /** Confirms the frames that would have crossed an idle wire by now, and returns when the next one will have. */
    public long confirmByEstimate(long nowNs) {
        synchronized (transport) {
            while (!estimated.isEmpty() && estimated.element().dueNs <= nowNs) {
                Slot slot = estimated.remove();
                sent(slot.frame, slot.dueNs);
                spare.add(slot);
            }
            return estimated.isEmpty() ? CanPort.NEVER : estimated.element().dueNs;
        }
    }

    /** Reports a frame of this driver's own. */
    public void sent(CanFrame frame, long endNs) {
        synchronized (transport) {
            transport.receivedOrEchoed(frame, inOrder(endNs));
        }
    }

    /** Reports a frame of another controller. */
    public void received(CanFrame frame, long endNs) {
        if (frame.fd() && !transport.timing().fd()) {
            count("FD frames ignored");
            return;
        }
        synchronized (transport) {
            transport.received(frame, inOrder(endNs));
        }
    }

    /** Estimates and timestamps come from different clocks, but time on a wire never goes backwards. */
    private long inOrder(long endNs) {
        reportedNs = Math.max(reportedNs, endNs);
        return reportedNs;
    }
}

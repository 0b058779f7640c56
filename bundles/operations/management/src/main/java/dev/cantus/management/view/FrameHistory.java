package dev.cantus.management.view;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import dev.cantus.node.spi.Membership;
import dev.cantus.node.spi.NodeFacade;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Progress;
import dev.cantus.protocol.trigger.Trigger;
import dev.cantus.support.json.Json;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The last frames of a bus, and the cycles that they were in. One thread adds, and any may read. */
public final class FrameHistory {
    /** How many frames it keeps. */
    public static final int CAPACITY = 4096;

    /** A frame, and its number among all that were added. */
    private record Seen(long number, CanFrame frame, long endNs) {}

    /** A cycle or a round. Only a master's cycle has a hard window. */
    record Cycle(
            long number,
            long startNs,
            long lengthNs,
            @Nullable Long hardStartNs) {}

    private final NodeFacade facade;
    private final BitTiming timing;
    private final long zeroNs;
    private final Deque<Seen> frames = new ArrayDeque<>();
    private final Deque<Cycle> cycles = new ArrayDeque<>();
    private @Nullable BusParameters bus;
    private @Nullable Trigger trigger;
    private long added;

    /**
     * Starts an empty one.
     *
     * @param facade a node of the bus, which knows its parameters and counts its cycles
     * @param zeroNs the time that is shown as 0
     */
    public FrameHistory(NodeFacade facade, BitTiming timing, long zeroNs) {
        this.facade = facade;
        this.timing = timing;
        this.zeroNs = zeroNs;
    }

    /**
     * Adds a frame, which it keeps.
     *
     * @param aheadNs by how much the node's clock is ahead of the one that has timed the frame
     */
    public synchronized void add(CanFrame frame, long endNs, long aheadNs) {
        keep(frames, new Seen(++added, frame, endNs));
        Membership membership = facade.membership();
        BusParameters now = membership.bus();
        if (now == null) {
            return;
        }
        if (membership.plan() != null) {
            if (facade.cycle() >= 0 && (cycles.isEmpty() || cycles.getLast().number() != facade.cycle())) {
                keep(cycles, new Cycle(facade.cycle(), facade.triggerNs() - aheadNs, now.cycleNs(), null));
            }
        } else if (frame.extended() && Identifier.priority(frame.id()) == Priority.TRIGGER) {
            onTriggerPage(now, frame, endNs);
        }
    }

    /** Returns the cycle that began last, if any has. */
    synchronized @Nullable Cycle cycle() {
        return cycles.peekLast();
    }

    /** Returns the frames after the one with this number, and their cycles. The streams give the frames their names. */
    public Json json(long after, StreamIndex streams) {
        List<Seen> news;
        List<Cycle> around;
        long last;
        synchronized (this) {
            news = frames.stream().filter(seen -> seen.number() > after).toList();
            around = List.copyOf(cycles);
            last = added;
        }
        long fromNs = news.isEmpty() ? Long.MAX_VALUE : news.get(0).endNs();
        return new Json()
                .put("last", last)
                .put(
                        "cycles",
                        around.stream()
                                .filter(cycle -> cycle.startNs() + cycle.lengthNs() >= fromNs)
                                .map(this::json)
                                .toList())
                .put("frames", news.stream().map(seen -> json(seen, streams)).toList());
    }

    private void onTriggerPage(BusParameters now, CanFrame page, long endNs) {
        if (trigger == null || !now.equals(bus)) {
            bus = now;
            trigger = new Trigger(now);
        }
        if (trigger.readPage(page, endNs) == Progress.COMPLETE) {
            // The wire has only the low bits of the number, and either the node or this reader may be some cycles
            // behind.
            long latest = facade.cycle() + Trigger.CYCLE_MODULUS / 2;
            long number = latest - Math.floorMod(latest - trigger.cycle(), Trigger.CYCLE_MODULUS);
            keep(cycles, new Cycle(number, trigger.cycleStartNs(), now.cycleNs(), trigger.hardStartNs()));
        }
    }

    private Json json(Cycle cycle) {
        long startNs = cycle.startNs() - zeroNs;
        Long hardNs = cycle.hardStartNs();
        return new Json()
                .put("number", cycle.number())
                .putMicros("start_us", startNs)
                .putMicros("hard_us", hardNs == null ? null : Long.valueOf(startNs + hardNs))
                .putMicros("end_us", startNs + cycle.lengthNs());
    }

    private Json json(Seen seen, StreamIndex streams) {
        CanFrame frame = seen.frame();
        int priority = Identifier.priority(frame.id());
        Optional<String> device = streams.device(frame);
        boolean ours = frame.extended() && Priority.isOurs(priority) && device.isEmpty();
        return new Json()
                .putMicros("start_us", seen.endNs() - timing.exactNs(frame) - zeroNs)
                .putMicros("end_us", seen.endNs() - zeroNs)
                .put("kind", ours ? kind(priority) : "device")
                .put("subject", !ours ? device.orElse(null) : Priority.isData(priority) ? streams.subject(frame) : null)
                .put("publisher", ours ? streams.nameOf(Identifier.node(frame.id())) : null)
                .put("id", (frame.extended() ? "%08X" : "%03X").formatted(frame.id()))
                .put("data", HexFormat.of().formatHex(frame.data(), 0, frame.length()));
    }

    private static String kind(int priority) {
        if (!Priority.isData(priority)) {
            return priority == Priority.TRIGGER ? "trigger" : "control";
        }
        if (priority < Priority.FIRST_SOFT) {
            return Priority.isPeriodic(priority) ? "periodic" : "sporadic";
        }
        return priority < Priority.FIRST_BULK ? "soft" : "bulk";
    }

    private static <T> void keep(Deque<T> last, T next) {
        last.add(next);
        if (last.size() > CAPACITY) {
            last.remove();
        }
    }
}

package dev.cantus.master.dispatch;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.CanFrame;
import dev.cantus.master.planning.CycleSchedule;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.trigger.Retime;
import dev.cantus.protocol.trigger.Trigger;
import dev.cantus.scheduling.analysis.PeriodicStream;
import dev.cantus.scheduling.analysis.admission.ProvenRequirements;
import dev.cantus.scheduling.analysis.periodic.StallTolerance;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * The periodic instances that were planned and have not been heard, on the bus thread. The leader names them again, in room
 * that no planned instance needs, until their deadline. A backup keeps the same account, so that it can go on with that.
 *
 * <p>A stream that has not answered for {@link StallTolerance#recoveryCycles} gets no second chance until it is heard again.
 * So a dead publisher soon stops taking room from soft traffic, and until then it goes behind the nodes that answer. A stream that
 * is added while the bus runs gets none until its first frame, since its publisher may not have been told yet.
 */
public final class MissedInstances {
    /** Only the benchmark switches it off, to show what it is worth. */
    private static final boolean ENABLED = Boolean.parseBoolean(System.getProperty("cantus.recovery", "true"));

    private static final int SLOT_BITS = Integer.numberOfTrailingZeros(Trigger.MOST_SLOTS);
    private static final long NEVER_HEARD = Long.MIN_VALUE / 2;
    private static final long UNANSWERED_GOES_LAST = 1L << 62;

    private final @Nullable PeriodicStream[] streams = new PeriodicStream[Trigger.MOST_SLOTS];
    private final long[] dueCycles = new long[Trigger.MOST_SLOTS];
    private final long[] silentSince = new long[Trigger.MOST_SLOTS];
    private final long[] order = new long[Trigger.MOST_SLOTS];
    private final BitSet unheard = new BitSet(Trigger.MOST_SLOTS);
    private final BitSet silent = new BitSet(Trigger.MOST_SLOTS);
    private final BitSet unansweredNodes = new BitSet(Identifier.NODES + 1);
    private @Nullable ProvenRequirements proven;
    private boolean hasChanged;
    private long cycle;
    private boolean wantsRoom;
    private long pausedUntilCycle = Long.MIN_VALUE;

    /** Forgets the instances that are past their deadline, and those whose stream has gone or has new times. */
    public void beginCycle(long next, ProvenRequirements inForce, long retime) {
        cycle = next;
        @SuppressWarnings("ReferenceEquality") // Every change makes a new set.
        boolean changed = inForce != proven;
        hasChanged |= changed && proven != null;
        proven = inForce;
        for (int slot = unheard.nextSetBit(0); slot >= 0; slot = unheard.nextSetBit(slot + 1)) {
            if (cycle >= dueCycles[slot]
                    || (retime != Retime.NONE && Retime.slot(retime) == slot)
                    || (changed && !inForce.has(stream(slot)))) {
                unheard.clear(slot);
            }
        }
    }

    /** An instance is planned for this cycle, whether or not its trigger goes out. */
    public void expect(PeriodicStream stream, long dueCycle) {
        int slot = stream.slot();
        if (streams[slot] == null || stream(slot).id() != stream.id()) {
            silentSince[slot] = hasChanged ? NEVER_HEARD : cycle;
        } else if (!silent.get(slot)) {
            silentSince[slot] = cycle;
        }
        streams[slot] = stream;
        dueCycles[slot] = dueCycle;
        unheard.set(slot);
        silent.set(slot);
    }

    public void onFrame(CanFrame frame) {
        if (!Priority.isPeriodic(Identifier.priority(frame.id()))) {
            return;
        }
        int node = Identifier.node(frame.id());
        int id = Identifier.of(0, node, Identifier.tag(frame.id()));
        unansweredNodes.clear(node);
        for (int slot = unheard.nextSetBit(0); slot >= 0; slot = unheard.nextSetBit(slot + 1)) {
            if (stream(slot).id() == id) {
                unheard.clear(slot);
                silent.clear(slot);
                return;
            }
        }
    }

    /** Gives no second chance for so many cycles. */
    public void pause(int cycles) {
        pausedUntilCycle = cycle + cycles;
    }

    /** Adds missed instances to a trigger, the earliest deadline first, and returns when its hard window then starts. */
    long nameAgain(Trigger trigger, CycleSchedule planned, long roomNs) {
        int waiting = sort(planned.budget().bus());
        long loadNs = 0;
        int frames = 0;
        long latencyNs = planned.latencyNs();
        for (int i = 0; i < waiting; i++) {
            PeriodicStream stream = stream((int) order[i] & (Trigger.MOST_SLOTS - 1));
            if (loadNs + stream.costNs() <= roomNs) {
                loadNs += stream.costNs();
                frames++;
                latencyNs = Math.max(latencyNs, planned.budget().bus().latencyNs(stream.latencyNs()));
                trigger.addSlot(stream.slot());
                unansweredNodes.set(Identifier.node(stream.id()));
            }
        }
        wantsRoom = waiting > 0;
        return planned.budget().hardStartNs(planned.loadNs() + loadNs, planned.count() + frames, latencyNs);
    }

    /** Returns whether instances were waiting for a second chance when this cycle began. */
    boolean wantsRoom() {
        return wantsRoom;
    }

    private int sort(BusParameters bus) {
        if (!ENABLED || cycle < pausedUntilCycle) {
            return 0;
        }
        int waiting = 0;
        for (int slot = unheard.nextSetBit(0); slot >= 0; slot = unheard.nextSetBit(slot + 1)) {
            if (cycle - silentSince[slot] < StallTolerance.recoveryCycles(bus)) {
                boolean unanswered =
                        unansweredNodes.get(Identifier.node(stream(slot).id()));
                order[waiting++] =
                        (unanswered ? UNANSWERED_GOES_LAST : 0) | (dueCycles[slot] - cycle) << SLOT_BITS | slot;
            }
        }
        Arrays.sort(order, 0, waiting);
        return waiting;
    }

    private PeriodicStream stream(int slot) {
        return requireNonNull(streams[slot]);
    }
}

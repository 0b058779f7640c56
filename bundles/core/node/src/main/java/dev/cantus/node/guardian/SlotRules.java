package dev.cantus.node.guardian;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.Terms;
import java.util.BitSet;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * What a node may send on a bus with no master: the streams that the roster gives it, and of the frames that have slots
 * one for each slot that its timekeeper has opened.
 */
final class SlotRules implements Law {
    private static final int REFERENCE = Guardian.REFERENCE;
    private static final long NO_CYCLE = -1;

    private final BusParameters bus;
    private final int number;
    private final boolean sporadicInSlots;
    private final Holdings held;
    private final LongSupplier time;
    private final @Nullable Permit[] permitsByTag = new Permit[Identifier.TAGS];
    private final BitSet openSlots = new BitSet(REFERENCE + 1);
    private final Pace.Backlog backlog = new Pace.Backlog();
    private long closeNs = Long.MIN_VALUE;

    SlotRules(BusParameters bus, Roster roster, int number, boolean sporadicInSlots, Holdings held, LongSupplier time) {
        this.bus = bus;
        this.number = number;
        this.sporadicInSlots = sporadicInSlots;
        this.held = held;
        this.time = time;
        roster.streams().stream()
                .map(Roster.Entry::stream)
                .filter(stream -> stream.node() == number)
                .forEach(stream -> permitsByTag[stream.tag()] = new Permit(stream, bus.cycleNs()));
    }

    void openSlot(int tag) {
        openSlots.set(tag);
    }

    void openUntil(long timeNs) {
        closeNs = timeNs;
    }

    @Override
    public void onFrame(CanFrame frame, long endNs) {}

    @Override
    public void advanceTo(long nowNs) {}

    @Override
    public @Nullable Offence judge(CanFrame frame, long nowNs) {
        int priority = Identifier.priority(frame.id());
        if (!frame.extended() || frame.fd() != bus.timing().fd() || Identifier.node(frame.id()) != number) {
            return Offence.IDENTIFIER;
        }
        if (priority == Priority.TRIGGER) {
            return openSlots.get(REFERENCE) ? null : Offence.UNSCHEDULED;
        }
        Permit permit = permitsByTag[Identifier.tag(frame.id())];
        if (permit == null || !Priority.isData(priority) || !allowsPriority(permit, priority)) {
            return Offence.IDENTIFIER;
        }
        if (!permit.allowsLength(frame.length(), bus.timing())) {
            return Offence.SIZE;
        }
        if (hasSlots(priority)) {
            return openSlots.get(permit.stream().tag()) ? null : Offence.UNSCHEDULED;
        }
        if (Priority.isSporadic(priority)) {
            return permit.pace.isTooSoon(backlog, nowNs, time) ? Offence.RATE : null;
        }
        if (bus.abortable()) {
            return null;
        }
        return nowNs >= closeNs
                ? Offence.WINDOW
                : held.count(other -> other >= Priority.FIRST_SOFT) > 0 ? Offence.SHARE : null;
    }

    @Override
    public void admit(CanFrame frame, int token) {
        int priority = Identifier.priority(frame.id());
        Permit permit = priority == Priority.TRIGGER ? null : permitsByTag[Identifier.tag(frame.id())];
        openSlots.clear(permit == null ? REFERENCE : permit.stream().tag());
        if (permit != null) {
            permit.charge(priority, NO_CYCLE);
        }
        held.add(frame, token, NO_CYCLE, permit);
    }

    @Override
    public void onSettled(long nowNs) {
        if (held.count(Priority::isSporadic) == 0 && held.size() <= BusParameters.MAILBOXES) {
            backlog.onIdle(nowNs);
        }
    }

    @Override
    public long cutoffNs(int length) {
        return CanPort.NEVER;
    }

    @Override
    public @Nullable Offence judgeStay(int priority, int length, long nowNs) {
        return null;
    }

    private boolean hasSlots(int priority) {
        return Priority.isPeriodic(priority) || (sporadicInSlots && Priority.isSporadic(priority));
    }

    /** The network file fixes no priority for a bulk stream, and no stream has a support period. */
    private static boolean allowsPriority(Permit permit, int priority) {
        return permit.stream().terms() instanceof Terms.Bulk
                ? priority >= Priority.FIRST_BULK
                : permit.allowsPriority(priority) && !Priority.isSupport(priority);
    }
}

package dev.cantus.node.guardian;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** What a node may send under a master, and when. */
final class Rules implements Law {
    private final Charter charter;
    private final Holdings held;
    private final LongSupplier time;
    private final Pace.Backlog backlog = new Pace.Backlog();
    private boolean hostsMaster;

    Rules(Charter charter, Holdings held, LongSupplier time) {
        this.charter = charter;
        this.held = held;
        this.time = time;
    }

    static boolean isAsynchronous(int priority) {
        return priority > Priority.STALE;
    }

    void setHostsMaster(boolean hosts) {
        hostsMaster = hosts;
    }

    @Override
    public void onFrame(CanFrame frame, long endNs) {
        charter.onFrame(frame, endNs);
    }

    @Override
    public void advanceTo(long nowNs) {
        charter.advanceTo(nowNs);
    }

    @Override
    public void admit(CanFrame frame, int token) {
        int priority = Identifier.priority(frame.id());
        long cycle = requireNonNull(charter.cycles()).cycle();
        Permit permit = Priority.isData(priority) ? charter.permit(frame.id()) : null;
        if (permit != null) {
            permit.charge(priority, cycle);
        }
        held.add(frame, token, cycle, permit);
    }

    @Override
    public long cutoffNs(int length) {
        Cycles cycles = charter.cycles();
        return cycles != null && cycles.bus.abortable() ? cycles.cutoffNs(length) : CanPort.NEVER;
    }

    @Override
    public @Nullable Offence judgeStay(int priority, int length, long nowNs) {
        Cycles cycles = charter.cycles();
        return cycles != null && cycles.bus.abortable() ? judgeStay(priority, length, cycles, nowNs) : null;
    }

    @Override
    public @Nullable Offence judge(CanFrame frame, long nowNs) {
        Cycles cycles = charter.cycles();
        if (cycles == null) {
            return Offence.WINDOW;
        }
        int priority = Identifier.priority(frame.id());
        if (!frame.extended()
                || frame.fd() != cycles.bus.timing().fd()
                || !mayUse(priority, Identifier.node(frame.id()))) {
            return Offence.IDENTIFIER;
        }
        if (priority == Priority.TRIGGER) {
            return null; // The trigger is what the guardian judges by, so it has nothing to hold against one.
        }
        return Priority.isControl(priority)
                ? judgeControl(frame, priority, cycles, nowNs)
                : judgeData(frame, priority, cycles, nowNs);
    }

    /** Judges an asynchronous frame that is about to enter the controller, or is still there. */
    private static @Nullable Offence judgeStay(int priority, int length, Cycles cycles, long nowNs) {
        if (nowNs >= cycles.cutoffNs(length)) {
            return Offence.WINDOW;
        }
        return Priority.isControl(priority) && cycles.isBudgetSpent() ? Offence.BUDGET : null;
    }

    /** If nothing kept a sporadic frame out, none is waiting. */
    @Override
    public void onSettled(long nowNs) {
        Cycles cycles = charter.cycles();
        if (cycles != null
                && nowNs < cycles.cutoffNs(cycles.bus.timing().maxBytes())
                && held.count(Rules::isUrgent) == 0
                && held.size() <= BusParameters.MAILBOXES) {
            backlog.onIdle(nowNs);
        }
    }

    private boolean mayUse(int priority, int number) {
        if (priority == Priority.JOIN) {
            return number == Identifier.ANONYMOUS;
        }
        boolean masters = priority == Priority.TRIGGER || priority == Priority.MASTER;
        return Priority.isOurs(priority) && (hostsMaster || !masters) && charter.claims(number);
    }

    private @Nullable Offence judgeControl(CanFrame frame, int priority, Cycles cycles, long nowNs) {
        if (priority == Priority.JOIN && frame.length() > 0) {
            return Offence.SIZE;
        }
        Offence offence = judgeStay(priority, frame.length(), cycles, nowNs);
        if (offence != null) {
            return offence;
        }
        // Beside full mailboxes, one frame may be on the wire.
        if (held.count(Priority::isControl) > BusParameters.MAILBOXES) {
            return Offence.BUDGET;
        }
        return hostsMaster || hasShare(frame, priority, cycles) ? null : Offence.SHARE;
    }

    private @Nullable Offence judgeData(CanFrame frame, int priority, Cycles cycles, long nowNs) {
        Permit permit = charter.permit(frame.id());
        if (permit == null || !permit.allowsPriority(priority)) {
            return Offence.IDENTIFIER;
        }
        if (!permit.allowsLength(frame.length(), cycles.bus.timing())) {
            return Offence.SIZE;
        }
        if (isAsynchronous(priority) ? nowNs >= cycles.cutoffNs(frame.length()) : !isHardWindowOpen(cycles, nowNs)) {
            return Offence.WINDOW;
        }
        if (Priority.isPeriodic(priority)) {
            boolean due = Priority.isSupport(priority)
                    ? permit.isSupportedIn(cycles.cycle())
                    : cycles.trigger.hasSlot(permit.stream().slot());
            return !due ? Offence.UNSCHEDULED : permit.isUsedIn(cycles.cycle()) ? Offence.REPEAT : null;
        }
        if (Priority.isSporadic(priority) && permit.pace.isTooSoon(backlog, nowNs, time)) {
            return Offence.RATE;
        }
        return hasShare(frame, priority, cycles) ? null : Offence.SHARE;
    }

    /** A node that refills its controller behind frames that errors have held up is not the one that is late. */
    private boolean isHardWindowOpen(Cycles cycles, long nowNs) {
        return cycles.isHardWindow(nowNs) && (!cycles.isEnding(nowNs) || held.count(Priority::isPeriodic) > 0);
    }

    /** Where frames cannot be aborted, the master leaves room for only so many to drain before the hard window. */
    private boolean hasShare(CanFrame frame, int priority, Cycles cycles) {
        if (cycles.bus.abortable()) {
            return true;
        }
        if (Priority.isSporadic(priority)) {
            return held.count(Priority::isSporadic) < charter.burst();
        }
        return held.count(other -> isAsynchronous(other) && !isUrgent(other)) == 0
                && (priority == Priority.JOIN || cycles.trigger.mayContend(Identifier.node(frame.id())));
    }

    private static boolean isUrgent(int priority) {
        return Priority.isSupport(priority) || Priority.isSporadic(priority);
    }
}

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
final class MasterRules implements TransmitRules {
    private final GrantTable grants;
    private final PendingFrames held;
    private final LongSupplier time;
    private final MinIntervalLimiter.Backlog backlog = new MinIntervalLimiter.Backlog();
    private boolean hostsMaster;

    MasterRules(GrantTable grants, PendingFrames held, LongSupplier time) {
        this.grants = grants;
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
        grants.onFrame(frame, endNs);
    }

    @Override
    public void advanceTo(long nowNs) {
        grants.advanceTo(nowNs);
    }

    @Override
    public void admit(CanFrame frame, int token) {
        int priority = Identifier.priority(frame.id());
        long cycle = requireNonNull(grants.cycles()).cycle();
        StreamGrant grant = Priority.isData(priority) ? grants.grant(frame.id()) : null;
        if (grant != null) {
            grant.charge(priority, cycle);
        }
        held.add(frame, token, cycle, grant);
    }

    @Override
    public long cutoffNs(int length) {
        GuardianClock cycles = grants.cycles();
        return cycles != null && cycles.bus.abortable() ? cycles.cutoffNs(length) : CanPort.NEVER;
    }

    @Override
    public @Nullable Violation judgeStay(int priority, int length, long nowNs) {
        GuardianClock cycles = grants.cycles();
        return cycles != null && cycles.bus.abortable() ? judgeStay(priority, length, cycles, nowNs) : null;
    }

    @Override
    public @Nullable Violation judge(CanFrame frame, long nowNs) {
        GuardianClock cycles = grants.cycles();
        if (cycles == null) {
            return Violation.WINDOW;
        }
        int priority = Identifier.priority(frame.id());
        if (!frame.extended()
                || frame.fd() != cycles.bus.timing().fd()
                || !mayUse(priority, Identifier.node(frame.id()))) {
            return Violation.IDENTIFIER;
        }
        if (priority == Priority.TRIGGER) {
            return null; // The trigger is what the guardian judges by, so it has nothing to hold against one.
        }
        return Priority.isControl(priority)
                ? judgeControl(frame, priority, cycles, nowNs)
                : judgeData(frame, priority, cycles, nowNs);
    }

    /** Judges an asynchronous frame that is about to enter the controller, or is still there. */
    private static @Nullable Violation judgeStay(int priority, int length, GuardianClock cycles, long nowNs) {
        if (nowNs >= cycles.cutoffNs(length)) {
            return Violation.WINDOW;
        }
        return Priority.isControl(priority) && cycles.isBudgetSpent() ? Violation.BUDGET : null;
    }

    /** If nothing kept a sporadic frame out, none is waiting. */
    @Override
    public void onSettled(long nowNs) {
        GuardianClock cycles = grants.cycles();
        if (cycles != null
                && nowNs < cycles.cutoffNs(cycles.bus.timing().maxBytes())
                && held.count(MasterRules::isUrgent) == 0
                && held.size() <= BusParameters.MAILBOXES) {
            backlog.onIdle(nowNs);
        }
    }

    private boolean mayUse(int priority, int number) {
        if (priority == Priority.JOIN) {
            return number == Identifier.ANONYMOUS;
        }
        boolean masters = priority == Priority.TRIGGER || priority == Priority.MASTER;
        return Priority.isOurs(priority) && (hostsMaster || !masters) && grants.claims(number);
    }

    private @Nullable Violation judgeControl(CanFrame frame, int priority, GuardianClock cycles, long nowNs) {
        if (priority == Priority.JOIN && frame.length() > 0) {
            return Violation.SIZE;
        }
        Violation violation = judgeStay(priority, frame.length(), cycles, nowNs);
        if (violation != null) {
            return violation;
        }
        // Beside full mailboxes, one frame may be on the wire.
        if (held.count(Priority::isControl) > BusParameters.MAILBOXES) {
            return Violation.BUDGET;
        }
        return hostsMaster || hasShare(frame, priority, cycles) ? null : Violation.SHARE;
    }

    private @Nullable Violation judgeData(CanFrame frame, int priority, GuardianClock cycles, long nowNs) {
        StreamGrant grant = grants.grant(frame.id());
        if (grant == null || !grant.allowsPriority(priority)) {
            return Violation.IDENTIFIER;
        }
        if (!grant.allowsLength(frame.length(), cycles.bus.timing())) {
            return Violation.SIZE;
        }
        if (isAsynchronous(priority) ? nowNs >= cycles.cutoffNs(frame.length()) : !isHardWindowOpen(cycles, nowNs)) {
            return Violation.WINDOW;
        }
        if (Priority.isPeriodic(priority)) {
            boolean due = Priority.isSupport(priority)
                    ? grant.isSupportedIn(cycles.cycle())
                    : cycles.trigger.hasSlot(grant.stream().slot());
            return !due ? Violation.UNSCHEDULED : grant.isUsedIn(cycles.cycle()) ? Violation.REPEAT : null;
        }
        if (Priority.isSporadic(priority) && grant.limiter.isTooSoon(backlog, nowNs, time)) {
            return Violation.RATE;
        }
        return hasShare(frame, priority, cycles) ? null : Violation.SHARE;
    }

    /** A node that refills its controller behind frames that errors have held up is not the one that is late. */
    private boolean isHardWindowOpen(GuardianClock cycles, long nowNs) {
        return cycles.isHardWindow(nowNs) && (!cycles.isEnding(nowNs) || held.count(Priority::isPeriodic) > 0);
    }

    /** Where frames cannot be aborted, the master leaves room for only so many to drain before the hard window. */
    private boolean hasShare(CanFrame frame, int priority, GuardianClock cycles) {
        if (cycles.bus.abortable()) {
            return true;
        }
        if (Priority.isSporadic(priority)) {
            return held.count(Priority::isSporadic) < grants.burst();
        }
        return held.count(other -> isAsynchronous(other) && !isUrgent(other))
                < (priority == Priority.JOIN ? 1 : cycles.trigger.share(Identifier.node(frame.id())));
    }

    private static boolean isUrgent(int priority) {
        return Priority.isSupport(priority) || Priority.isSporadic(priority);
    }
}

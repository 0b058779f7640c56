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
final class PlanRules implements TransmitRules {
    private static final int REFERENCE = Guardian.REFERENCE;
    private static final long NO_CYCLE = -1;

    private final BusParameters bus;
    private final int number;
    private final boolean sporadicInSlots;
    private final PendingFrames held;
    private final LongSupplier time;
    private final @Nullable StreamGrant[] grantsByTag = new StreamGrant[Identifier.TAGS];
    private final BitSet openSlots = new BitSet(REFERENCE + 1);
    private final MinIntervalLimiter.Backlog backlog = new MinIntervalLimiter.Backlog();
    private long closeNs = Long.MIN_VALUE;
    private int share;

    PlanRules(
            BusParameters bus,
            Roster roster,
            int number,
            boolean sporadicInSlots,
            PendingFrames held,
            LongSupplier time) {
        this.bus = bus;
        this.number = number;
        this.sporadicInSlots = sporadicInSlots;
        this.held = held;
        this.time = time;
        roster.streams().stream()
                .map(Roster.Entry::stream)
                .filter(stream -> stream.node() == number)
                .forEach(stream -> grantsByTag[stream.tag()] = new StreamGrant(stream, bus.cycleNs()));
    }

    void openSlot(int tag) {
        openSlots.set(tag);
    }

    void openUntil(long timeNs, int frames) {
        share = frames;
        closeNs = timeNs;
    }

    @Override
    public void onFrame(CanFrame frame, long endNs) {}

    @Override
    public void advanceTo(long nowNs) {}

    @Override
    public @Nullable Violation judge(CanFrame frame, long nowNs) {
        int priority = Identifier.priority(frame.id());
        if (!frame.extended() || frame.fd() != bus.timing().fd() || Identifier.node(frame.id()) != number) {
            return Violation.IDENTIFIER;
        }
        if (priority == Priority.TRIGGER) {
            return openSlots.get(REFERENCE) ? null : Violation.UNSCHEDULED;
        }
        StreamGrant grant = grantsByTag[Identifier.tag(frame.id())];
        if (grant == null || !Priority.isData(priority) || !allowsPriority(grant, priority)) {
            return Violation.IDENTIFIER;
        }
        if (!grant.allowsLength(frame.length(), bus.timing())) {
            return Violation.SIZE;
        }
        if (hasSlots(priority)) {
            return openSlots.get(grant.stream().tag()) ? null : Violation.UNSCHEDULED;
        }
        if (Priority.isSporadic(priority)) {
            return grant.limiter.isTooSoon(backlog, nowNs, time) ? Violation.RATE : null;
        }
        if (bus.abortable()) {
            return null;
        }
        return nowNs >= closeNs
                ? Violation.WINDOW
                : held.count(other -> other >= Priority.FIRST_SOFT) >= share ? Violation.SHARE : null;
    }

    @Override
    public void admit(CanFrame frame, int token) {
        int priority = Identifier.priority(frame.id());
        StreamGrant grant = priority == Priority.TRIGGER ? null : grantsByTag[Identifier.tag(frame.id())];
        openSlots.clear(grant == null ? REFERENCE : grant.stream().tag());
        if (grant != null) {
            grant.charge(priority, NO_CYCLE);
        }
        held.add(frame, token, NO_CYCLE, grant);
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
    public @Nullable Violation judgeStay(int priority, int length, long nowNs) {
        return null;
    }

    private boolean hasSlots(int priority) {
        return Priority.isPeriodic(priority) || (sporadicInSlots && Priority.isSporadic(priority));
    }

    /** The network file fixes no priority for a bulk stream, and no stream has a support period. */
    private static boolean allowsPriority(StreamGrant grant, int priority) {
        return grant.stream().terms() instanceof Terms.Bulk
                ? priority >= Priority.FIRST_BULK
                : grant.allowsPriority(priority) && !Priority.isSupport(priority);
    }
}

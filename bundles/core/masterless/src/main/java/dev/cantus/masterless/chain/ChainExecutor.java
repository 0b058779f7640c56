package dev.cantus.masterless.chain;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.masterless.execution.PlanExecutor;
import dev.cantus.masterless.execution.ReferenceFrames;
import dev.cantus.masterless.plan.ChainTables;
import dev.cantus.masterless.plan.Plan;
import dev.cantus.masterless.plan.Reaction;
import dev.cantus.masterless.plan.TimeSlot;
import dev.cantus.node.spi.Loss;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Terms;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Plays a node's action and reaction table. A frame goes at the first of its two triggers and the node's own count. */
public abstract class ChainExecutor extends PlanExecutor {
    final ChainTables chain;
    final TimeSlotMatcher matcher;
    final PendingTables pendingTables;

    private final int[][] rowsByTrigger;
    private final List<Reflex> reflexes = new ArrayList<>();
    private final List<Action> armed = new ArrayList<>();
    private final Action[] actions;

    /** What has become of one of the node's time slots. */
    private static final class Action {
        final int index;
        long firedBaseNs = Long.MIN_VALUE;
        long armedBaseNs;
        long armedNs;

        Action(int index) {
            this.index = index;
        }
    }

    /**
     * A stream of a node with no clock. It follows its first trigger, or its second if the first has not come since.
     */
    private static final class Reflex {
        final int tag;
        final int first;
        int second = TimeSlot.NO_STREAM;
        boolean followedFirst = true;
        long triggeredNs = CanPort.NEVER;

        Reflex(int tag, int first) {
            this.tag = tag;
            this.first = first;
        }
    }

    ChainExecutor(Plan plan, String nodeName, PendingTables pendingTables) {
        super(plan, nodeName);

        this.pendingTables = pendingTables;
        this.chain = requireNonNull(plan.chain());
        this.matcher = new TimeSlotMatcher(plan, ReferenceFrames.tag(plan, digest));
        this.actions = IntStream.range(0, plan.timeSlots().size())
                .mapToObj(Action::new)
                .toArray(Action[]::new);
        List<Reaction> rows = chain.reactions();
        this.rowsByTrigger = TimeSlotMatcher.group(
                IntStream.range(0, rows.size()).filter(row -> isOwn(rows.get(row), false)),
                row -> rows.get(row).trigger() + 1,
                actions.length + 1);
        rows.stream()
                .filter(row -> isOwn(row, true) && row.trigger() != Reaction.START)
                .forEach(this::addReflex);
    }

    public static ChainExecutor of(Plan plan, String nodeName, PendingTables pendingTables) {
        return requireNonNull(plan.chain()).isLinear()
                ? new LinearChainExecutor(plan, nodeName, pendingTables)
                : new CircularChainExecutor(plan, nodeName, pendingTables);
    }

    /** Sees a frame of the bus, and the stream that it is from, if any. */
    abstract void onFrame(CanFrame seen, int stream, long endNs);

    /** Does what is due by the clock, and returns when more will be. */
    abstract long keepTime(long nowNs);

    /** Returns how long so many ticks take. */
    long ticksNs(long ticks) {
        return ticks;
    }

    @Override
    protected final void hear(CanFrame seen, long endNs) {
        endTimeSlotsUpTo(endNs - 1);
        int stream = matcher.streamOf(seen);
        if (isForeign(seen, stream)) {
            onForeignFrame(Identifier.node(seen.id()), endNs);
        }
        for (int i = 0; i < reflexes.size() && stream != TimeSlot.NO_STREAM; i++) {
            Reflex reflex = reflexes.get(i);
            if (stream == reflex.first || (stream == reflex.second && !reflex.followedFirst)) {
                reflex.triggeredNs = endNs;
            }
            reflex.followedFirst = stream == reflex.first || (reflex.followedFirst && stream != reflex.second);
        }
        onFrame(seen, stream, endNs);
    }

    @Override
    public final long work(long nowNs) {
        for (int i = 0; i < reflexes.size(); i++) {
            Reflex reflex = reflexes.get(i);
            if (reflex.triggeredNs != CanPort.NEVER) {
                port().send(reflex.tag, reflex.triggeredNs, nowNs);
                // With no clock to warn of the next trigger, now is the time to sample for it.
                port().release(reflex.tag);
                reflex.triggeredNs = CanPort.NEVER;
            }
        }
        long dueNs = keepTime(nowNs);
        for (int i = 0; i < armed.size() && isPlaying(); i++) {
            Action action = armed.get(i);
            if (action.armedNs <= nowNs) {
                send(armed.remove(i--).index, action.armedBaseNs, nowNs);
            } else {
                dueNs = Math.min(dueNs, action.armedNs);
            }
        }
        return dueNs;
    }

    /**
     * A trigger has come.
     *
     * @param zeroNs when it would have ended had it been as long as it can be, so that its data cannot move the chain
     */
    final void react(int trigger, long baseNs, long zeroNs) {
        for (int row : rowsByTrigger[trigger + 1]) {
            Reaction reaction = chain.reactions().get(row);
            Action action = actions[reaction.action()];
            TimeSlot timeSlot = plan.timeSlots().get(action.index);
            long ownBaseNs = baseNs + (action.index > trigger ? 0 : plan.roundNs());
            long dueNs = Math.max(zeroNs + ticksNs(reaction.waitNs()), localNs(ownBaseNs + timeSlot.earliestNs()));
            boolean wasArmed = armed.contains(action);
            if (dueNs < (wasArmed ? action.armedNs : localNs(ownBaseNs + timeSlot.startNs()))) {
                action.armedNs = dueNs;
                action.armedBaseNs = ownBaseNs;
                if (!wasArmed) {
                    armed.add(action);
                }
            }
        }
    }

    /** Returns whether a frame is a marker or a periodic one that this plan does not have. */
    final boolean isForeign(CanFrame seen, int stream) {
        int priority = Identifier.priority(seen.id());
        return priority == Priority.TRIGGER
                ? Identifier.tag(seen.id()) != matcher.markerTag()
                : priority <= Priority.STALE && stream == TimeSlot.NO_STREAM;
    }

    /** The count of rounds starts anew. */
    final void forgetActions() {
        armed.clear();
        for (Action action : actions) {
            action.firedBaseNs = Long.MIN_VALUE;
        }
    }

    @Override
    protected final void send(int index, long baseNs, long nowNs) {
        TimeSlot timeSlot = plan.timeSlots().get(index);
        if (actions[index].firedBaseNs >= baseNs || !isInUse(timeSlot)) {
            return;
        }
        actions[index].firedBaseNs = baseNs;
        long releaseNs =
                Math.min(nowNs, localNs(baseNs + timeSlot.startNs()) - (timeSlot.startNs() - timeSlot.releaseNs()));
        if (timeSlot.stream() != TimeSlot.NO_STREAM
                && nowNs - releaseNs
                        > ((Terms.Periodic) plan.stream(timeSlot.stream()).terms()).deadlineNs()) {
            port().keepBack(tag(timeSlot), Loss.HOST_LATE);
        } else if ((timeSlot.stream() == TimeSlot.NO_STREAM || !port().send(tag(timeSlot), releaseNs, nowNs))
                && index == matcher.head(number)
                && !chain.isLinear()) {
            port().sendReference(ReferenceFrames.marker(plan.bus(), number, matcher.markerTag(), frame), nowNs);
        }
    }

    /** Puts the downloaded tables in force, and returns their executor. */
    final ChainExecutor handOver(long nowNs) {
        stopPlaying();
        ChainExecutor successor = pendingTables.take();
        port().warn("");
        port().handOver(successor, nowNs);
        return successor;
    }

    private boolean isOwn(Reaction row, boolean reflex) {
        TimeSlot timeSlot = plan.timeSlots().get(row.action());
        return timeSlot.node() == number && (timeSlot.use() == TimeSlot.Use.REFLEX) == reflex;
    }

    private void addReflex(Reaction row) {
        int tag = tag(plan.timeSlots().get(row.action()));
        int trigger = plan.timeSlots().get(row.trigger()).stream();
        reflexes.stream()
                .filter(reflex -> reflex.tag == tag)
                .findFirst()
                .ifPresentOrElse(reflex -> reflex.second = trigger, () -> reflexes.add(new Reflex(tag, trigger)));
    }
}

package dev.cantus.masterless;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.masterless.plan.Chain;
import dev.cantus.masterless.plan.Plan;
import dev.cantus.masterless.plan.Reaction;
import dev.cantus.masterless.plan.Slot;
import dev.cantus.node.core.Loss;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Terms;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Plays a node's action and reaction table. A frame goes at the first of its two triggers and the node's own count. */
abstract class ChainKeeper extends Keeper {
    final Chain chain;
    final Links links;
    final Inbox inbox;

    private final int[][] rowsByTrigger;
    private final List<Reflex> reflexes = new ArrayList<>();
    private final List<Action> armed = new ArrayList<>();
    private final Action[] actions;

    /** What has become of one of the node's slots. */
    private static final class Action {
        final int index;
        long firedBaseNs = Long.MIN_VALUE;
        long armedBaseNs;
        long armedNs;

        Action(int index) {
            this.index = index;
        }
    }

    /** A stream of a node with no clock. It follows its first trigger, or its second if the first has not come since. */
    private static final class Reflex {
        final int tag;
        final int first;
        int second = Slot.NO_STREAM;
        boolean followedFirst = true;
        long triggeredNs = CanPort.NEVER;

        Reflex(int tag, int first) {
            this.tag = tag;
            this.first = first;
        }
    }

    ChainKeeper(Plan plan, String nodeName, Inbox inbox) {
        super(plan, nodeName);

        this.inbox = inbox;
        this.chain = requireNonNull(plan.chain());
        this.links = new Links(plan, TimeFrame.tag(plan, digest));
        this.actions =
                IntStream.range(0, plan.slots().size()).mapToObj(Action::new).toArray(Action[]::new);
        List<Reaction> rows = chain.reactions();
        this.rowsByTrigger = Links.group(
                IntStream.range(0, rows.size()).filter(row -> isOwn(rows.get(row), false)),
                row -> rows.get(row).trigger() + 1,
                actions.length + 1);
        rows.stream()
                .filter(row -> isOwn(row, true) && row.trigger() != Reaction.START)
                .forEach(this::addReflex);
    }

    static ChainKeeper of(Plan plan, String nodeName, Inbox inbox) {
        return requireNonNull(plan.chain()).isLinear()
                ? new LinearKeeper(plan, nodeName, inbox)
                : new CircularKeeper(plan, nodeName, inbox);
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
    public final void onFrame(CanFrame seen, long endNs) {
        endSlotsUpTo(endNs - 1);
        int stream = links.streamOf(seen);
        if (isStrange(seen, stream)) {
            onStranger(Identifier.node(seen.id()), endNs);
        }
        for (int i = 0; i < reflexes.size() && stream != Slot.NO_STREAM; i++) {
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
                slots().send(reflex.tag, reflex.triggeredNs, nowNs);
                slots().release(reflex.tag); // With no clock to warn of the next trigger, now is the time to sample for
                // it.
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
            Slot slot = plan.slots().get(action.index);
            long ownBaseNs = baseNs + (action.index > trigger ? 0 : plan.roundNs());
            long dueNs = Math.max(zeroNs + ticksNs(reaction.waitNs()), localNs(ownBaseNs + slot.earliestNs()));
            boolean wasArmed = armed.contains(action);
            if (dueNs < (wasArmed ? action.armedNs : localNs(ownBaseNs + slot.startNs()))) {
                action.armedNs = dueNs;
                action.armedBaseNs = ownBaseNs;
                if (!wasArmed) {
                    armed.add(action);
                }
            }
        }
    }

    /** Returns whether a frame is a marker or a periodic one that this plan does not have. */
    final boolean isStrange(CanFrame seen, int stream) {
        int priority = Identifier.priority(seen.id());
        return priority == Priority.TRIGGER
                ? Identifier.tag(seen.id()) != links.markerTag()
                : priority <= Priority.STALE && stream == Slot.NO_STREAM;
    }

    /** The count of rounds starts anew. */
    final void forgetActions() {
        armed.clear();
        for (Action action : actions) {
            action.firedBaseNs = Long.MIN_VALUE;
        }
    }

    @Override
    final void send(int index, long baseNs, long nowNs) {
        Slot slot = plan.slots().get(index);
        if (actions[index].firedBaseNs >= baseNs || !isInUse(slot)) {
            return;
        }
        actions[index].firedBaseNs = baseNs;
        long releaseNs = Math.min(nowNs, localNs(baseNs + slot.startNs()) - (slot.startNs() - slot.releaseNs()));
        if (slot.stream() != Slot.NO_STREAM
                && nowNs - releaseNs
                        > ((Terms.Periodic) plan.stream(slot.stream()).terms()).deadlineNs()) {
            slots().keepBack(tag(slot), Loss.HOST_LATE);
        } else if ((slot.stream() == Slot.NO_STREAM || !slots().send(tag(slot), releaseNs, nowNs))
                && index == links.head(number)
                && !chain.isLinear()) {
            slots().sendReference(TimeFrame.marker(plan.bus(), number, links.markerTag(), frame), nowNs);
        }
    }

    /** Puts the downloaded tables in force, and returns their keeper. */
    final ChainKeeper handOver(long nowNs) {
        stopPlaying();
        ChainKeeper successor = inbox.take();
        slots().warn("");
        slots().handOver(successor, nowNs);
        return successor;
    }

    private boolean isOwn(Reaction row, boolean reflex) {
        Slot slot = plan.slots().get(row.action());
        return slot.node() == number && (slot.use() == Slot.Use.REFLEX) == reflex;
    }

    private void addReflex(Reaction row) {
        int tag = tag(plan.slots().get(row.action()));
        int trigger = plan.slots().get(row.trigger()).stream();
        reflexes.stream()
                .filter(reflex -> reflex.tag == tag)
                .findFirst()
                .ifPresentOrElse(reflex -> reflex.second = trigger, () -> reflexes.add(new Reflex(tag, trigger)));
    }
}

package dev.cantus.masterless;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.masterless.plan.Plan;
import dev.cantus.masterless.plan.PlanCodec;
import dev.cantus.masterless.plan.Slot;
import dev.cantus.node.core.Loss;
import dev.cantus.node.core.Node;
import dev.cantus.node.core.Slots;
import dev.cantus.node.core.Timekeeper;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What the timekeepers share: they play a plan's steps as virtual time passes. How it passes is what they differ in. */
abstract class Keeper implements Timekeeper {
    /** A stranger counts as gone once it has been silent for longer than the longest round. */
    private static final long STRANGER_GONE_NS = BusParameters.MAX_CYCLE_NS + 1_000_000_000L;

    final Plan plan;
    final int number;
    final int digest;
    final CanFrame frame = new CanFrame();

    private final Cursor own;
    private final Cursor ends;
    private @Nullable Slots slots;
    private boolean playing;
    private long rounds;
    private String trouble = "";
    private String stranger = "";
    private long strangerNs = CanPort.NEVER;

    Keeper(Plan plan, String nodeName) {
        this.plan = plan;
        this.digest = PlanCodec.digest(plan);
        int place =
                plan.roster().nodes().stream().map(Roster.Member::name).toList().indexOf(nodeName);
        this.number = place < 0 ? Node.NO_NUMBER : place;
        this.own = new Cursor(plan.roundNs(), ownSteps(plan, number));
        boolean linear = plan.chain() != null && plan.chain().isLinear();
        this.ends = new Cursor(
                plan.roundNs(),
                IntStream.range(0, plan.slots().size())
                        .filter(i -> plan.slots().get(i).stream() != Slot.NO_STREAM)
                        .mapToObj(i -> new Cursor.Step(
                                Cursor.Kind.END,
                                i,
                                linear
                                        ? Math.min(
                                                plan.roundNs() - 1,
                                                plan.slots().get(i).endNs())
                                        : plan.slots().get(i).endNs()))
                        .toList());
    }

    /** Returns when this node's clock reaches a virtual time, or {@link CanPort#NEVER} if that is not known yet. */
    abstract long localNs(long virtualNs);

    /** It is time to offer the frame of a slot in the round that starts at {@code baseNs}. */
    abstract void send(int index, long baseNs, long nowNs);

    /** A round starts. */
    void onRound(long baseNs, long nowNs) {}

    /** Returns whether subscribers have been let down if a periodic stream's slot has stayed empty. */
    boolean isExpected(Slot slot, long baseNs) {
        return slot.use() != Slot.Use.FAST;
    }

    @Override
    public final Plan plan() {
        return plan;
    }

    @Override
    public void start(Slots ofNode, long nowNs) {
        slots = ofNode;
    }

    final Slots slots() {
        return requireNonNull(slots);
    }

    final boolean isPlaying() {
        return playing;
    }

    /** Plays on from this virtual time. */
    final void playFrom(long virtualNs) {
        own.seek(virtualNs);
        ends.seek(virtualNs);
        playing = true;
        slots().run();
    }

    final void stopPlaying() {
        playing = false;
    }

    /** Takes the steps that are due, and returns when the next is. */
    final long play(long nowNs) {
        endSlotsUpTo(nowNs);
        while (playing && localNs(own.atNs()) <= nowNs) {
            Cursor.Step step = own.step();
            long baseNs = own.baseNs();
            own.advance();
            take(step, baseNs, nowNs);
        }
        if (!playing) {
            return CanPort.NEVER;
        }
        return Math.min(
                localNs(own.atNs()),
                slots().isWatching() && ends.atNs() != CanPort.NEVER ? localNs(ends.atNs()) : CanPort.NEVER);
    }

    /** A frame belongs to the slot in which it ended, however late the host reads it. */
    final void endSlotsUpTo(long timeNs) {
        while (playing && ends.atNs() != CanPort.NEVER && localNs(ends.atNs()) <= timeNs) {
            Slot slot = plan.slots().get(ends.step().index());
            StreamInfo stream = plan.stream(slot.stream());
            boolean expected = stream.terms() instanceof Terms.Periodic && isExpected(slot, ends.baseNs());
            long endNs = localNs(ends.atNs());
            slots().endSlot(stream, expected, endNs - (slot.endNs() - slot.releaseNs()), endNs);
            ends.advance();
        }
    }

    /** A node sends under another plan. */
    final void onStranger(int node, long endNs) {
        slots().count(Loss.BAD_FRAME);
        if (strangerNs == CanPort.NEVER) {
            stranger = "hears frames from node " + node
                    + " that are not in its plan: that one has other tables, or is a master";
            setTrouble(trouble);
        }
        strangerNs = endNs;
    }

    /** Says what is wrong with the node's own timing, or with an empty text that nothing is. */
    final void setTrouble(String what) {
        trouble = what;
        slots().warn(trouble.isEmpty() ? stranger : trouble);
    }

    /** Returns whether a slot's stream has a use for it now. */
    final boolean isInUse(Slot slot) {
        return slot.use() != Slot.Use.FAST
                || slots().periodNs(tag(slot))
                        <= plan.bookings().get(slot.stream()).fastPeriodNs();
    }

    final int tag(Slot slot) {
        return plan.stream(slot.stream()).tag();
    }

    private void take(Cursor.Step step, long baseNs, long nowNs) {
        switch (step.kind()) {
            case ROUND -> {
                slots().onRound(rounds++, localNs(baseNs));
                if (strangerNs != CanPort.NEVER && nowNs - strangerNs > STRANGER_GONE_NS) {
                    strangerNs = CanPort.NEVER;
                    stranger = "";
                    setTrouble(trouble);
                }
                onRound(baseNs, nowNs);
            }
            case OPEN ->
                slots().openUntil(localNs(
                        baseNs + plan.openings().get(step.index()).untilNs()));
            case SEND -> send(step.index(), baseNs, nowNs);
            case RELEASE -> {
                Slot slot = plan.slots().get(step.index());
                if (isInUse(slot)) {
                    slots().release(tag(slot));
                }
            }
            default -> withdraw(plan.slots().get(step.index()), nowNs);
        }
    }

    private void withdraw(Slot slot, long nowNs) {
        if (slot.use() == Slot.Use.REFERENCE) {
            slots().withdrawReference(nowNs);
        } else {
            slots().withdraw(tag(slot), nowNs);
        }
    }

    /** Returns the last instant at which a frame can start and still end in its calendar slot. */
    static long lastStartNs(Plan plan, Slot slot) {
        return slot.endNs()
                - plan.skewNs()
                - plan.frameNs(slot)
                + plan.bus().timing().bitsNs(1);
    }

    private static List<Cursor.Step> ownSteps(Plan plan, int number) {
        List<Cursor.Step> steps = new ArrayList<>(List.of(new Cursor.Step(Cursor.Kind.ROUND, 0, 0)));
        for (int i = 0; i < plan.slots().size() && number < plan.members(); i++) {
            Slot slot = plan.slots().get(i);
            if ((slot.node() == number || slot.node() == Slot.ANY_NODE) && slot.use() != Slot.Use.REFLEX) {
                steps.add(new Cursor.Step(Cursor.Kind.SEND, i, slot.startNs()));
                if (slot.stream() != Slot.NO_STREAM
                        && plan.stream(slot.stream()).terms() instanceof Terms.Periodic) {
                    steps.add(new Cursor.Step(Cursor.Kind.RELEASE, i, slot.releaseNs()));
                }
                if (plan.isCalendar() && plan.bus().abortable()) {
                    steps.add(new Cursor.Step(Cursor.Kind.WITHDRAW, i, lastStartNs(plan, slot)));
                }
            }
        }
        for (int i = 0; i < plan.openings().size(); i++) {
            steps.add(
                    new Cursor.Step(Cursor.Kind.OPEN, i, plan.openings().get(i).fromNs()));
        }
        return steps;
    }
}

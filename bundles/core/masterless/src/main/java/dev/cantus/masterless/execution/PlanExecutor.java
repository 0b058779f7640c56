package dev.cantus.masterless.execution;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.masterless.plan.Plan;
import dev.cantus.masterless.plan.PlanCodec;
import dev.cantus.masterless.plan.TimeSlot;
import dev.cantus.node.spi.Loss;
import dev.cantus.node.spi.Node;
import dev.cantus.node.spi.Timekeeper;
import dev.cantus.node.spi.Timekeeper.TimeSlots;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What the executors share: they play a plan's steps as virtual time passes. How it passes is what they differ in. */
public abstract class PlanExecutor implements Timekeeper {
    /** A node with another plan counts as gone once it has been silent for longer than the longest round. */
    private static final long FOREIGN_NODE_GONE_NS = BusParameters.MAX_CYCLE_NS + 1_000_000_000L;

    protected final Plan plan;
    protected final int number;
    protected final int digest;
    protected final CanFrame frame = new CanFrame();

    private final RoundSteps own;
    private final RoundSteps ends;
    private final GapOpener gaps;
    private @Nullable TimeSlots port;
    private boolean playing;
    private long rounds;
    private String trouble = "";
    private String foreignWarning = "";
    private long foreignFrameNs = CanPort.NEVER;

    protected PlanExecutor(Plan plan, String nodeName) {
        this.plan = plan;
        this.digest = PlanCodec.digest(plan);
        int place =
                plan.roster().nodes().stream().map(Roster.Member::name).toList().indexOf(nodeName);
        this.number = place < 0 ? Node.NO_NUMBER : place;
        this.own = new RoundSteps(plan.roundNs(), ownSteps(plan, number));
        this.gaps = new GapOpener(plan, number, this::localNs);
        boolean linear = plan.chain() != null && plan.chain().isLinear();
        this.ends = new RoundSteps(
                plan.roundNs(),
                IntStream.range(0, plan.timeSlots().size())
                        .filter(i -> plan.timeSlots().get(i).stream() != TimeSlot.NO_STREAM)
                        .mapToObj(i -> new RoundSteps.Step(
                                RoundSteps.Kind.END,
                                i,
                                linear
                                        ? Math.min(
                                                plan.roundNs() - 1,
                                                plan.timeSlots().get(i).endNs())
                                        : plan.timeSlots().get(i).endNs()))
                        .toList());
    }

    /** Returns when this node's clock reaches a virtual time, or {@link CanPort#NEVER} if that is not known yet. */
    protected abstract long localNs(long virtualNs);

    /** It is time to offer the frame of a time slot in the round that starts at {@code baseNs}. */
    protected abstract void send(int index, long baseNs, long nowNs);

    /** One of Cantus's frames has ended. */
    protected abstract void hear(CanFrame seen, long endNs);

    /** A round starts. */
    protected void onRound(long baseNs, long nowNs) {}

    /** Returns whether subscribers have been let down if a periodic stream's time slot has stayed empty. */
    protected boolean isExpected(TimeSlot timeSlot, long baseNs) {
        return timeSlot.use() != TimeSlot.Use.FAST;
    }

    @Override
    public final Plan plan() {
        return plan;
    }

    @Override
    public void start(TimeSlots nodePort, long nowNs) {
        port = nodePort;
    }

    @Override
    public final void onFrame(CanFrame seen, long endNs) {
        gaps.onFrame(seen, endNs);
        hear(seen, endNs);
    }

    protected final TimeSlots port() {
        return requireNonNull(port);
    }

    protected final boolean isPlaying() {
        return playing;
    }

    /** Plays on from this virtual time. */
    protected final void playFrom(long virtualNs) {
        own.seek(virtualNs);
        ends.seek(virtualNs);
        gaps.seek(virtualNs);
        playing = true;
        port().run();
    }

    protected final void stopPlaying() {
        playing = false;
    }

    /** Takes the steps that are due, and returns when the next is. */
    protected final long play(long nowNs) {
        endTimeSlotsUpTo(nowNs);
        while (playing && localNs(own.atNs()) <= nowNs) {
            RoundSteps.Step step = own.step();
            long baseNs = own.baseNs();
            own.advance();
            take(step, baseNs, nowNs);
        }
        if (!playing) {
            return CanPort.NEVER;
        }
        return Math.min(
                Math.min(localNs(own.atNs()), gaps.work(port(), nowNs)),
                port().isWatching() && ends.atNs() != CanPort.NEVER ? localNs(ends.atNs()) : CanPort.NEVER);
    }

    /** A frame belongs to the time slot in which it ended, however late the host reads it. */
    protected final void endTimeSlotsUpTo(long timeNs) {
        while (playing && ends.atNs() != CanPort.NEVER && localNs(ends.atNs()) <= timeNs) {
            TimeSlot timeSlot = plan.timeSlots().get(ends.step().index());
            StreamInfo stream = plan.stream(timeSlot.stream());
            boolean expected = stream.terms() instanceof Terms.Periodic && isExpected(timeSlot, ends.baseNs());
            long endNs = localNs(ends.atNs());
            port().endSlot(stream, expected, endNs - (timeSlot.endNs() - timeSlot.releaseNs()), endNs);
            ends.advance();
        }
    }

    /** A node sends under another plan. */
    protected final void onForeignFrame(int node, long endNs) {
        port().count(Loss.BAD_FRAME);
        if (foreignFrameNs == CanPort.NEVER) {
            foreignWarning = "hears frames from node " + node
                    + " that are not in its plan: that one has other tables, or is a master";
            setTrouble(trouble);
        }
        foreignFrameNs = endNs;
    }

    /** Says what is wrong with the node's own timing, or with an empty text that nothing is. */
    protected final void setTrouble(String what) {
        trouble = what;
        port().warn(trouble.isEmpty() ? foreignWarning : trouble);
    }

    /** Returns whether a time slot's stream has a use for it now. */
    protected final boolean isInUse(TimeSlot timeSlot) {
        return timeSlot.use() != TimeSlot.Use.FAST
                || port().periodNs(tag(timeSlot))
                        <= plan.reservations().get(timeSlot.stream()).fastPeriodNs();
    }

    protected final int tag(TimeSlot timeSlot) {
        return plan.stream(timeSlot.stream()).tag();
    }

    private void take(RoundSteps.Step step, long baseNs, long nowNs) {
        switch (step.kind()) {
            case ROUND -> {
                port().onRound(rounds++, localNs(baseNs));
                if (foreignFrameNs != CanPort.NEVER && nowNs - foreignFrameNs > FOREIGN_NODE_GONE_NS) {
                    foreignFrameNs = CanPort.NEVER;
                    foreignWarning = "";
                    setTrouble(trouble);
                }
                onRound(baseNs, nowNs);
            }

            case SEND -> send(step.index(), baseNs, nowNs);
            case RELEASE -> {
                TimeSlot timeSlot = plan.timeSlots().get(step.index());
                if (isInUse(timeSlot)) {
                    port().release(tag(timeSlot));
                }
            }
            default -> withdraw(plan.timeSlots().get(step.index()), nowNs);
        }
    }

    private void withdraw(TimeSlot timeSlot, long nowNs) {
        if (timeSlot.use() == TimeSlot.Use.REFERENCE) {
            port().withdrawReference(nowNs);
        } else {
            port().withdraw(tag(timeSlot), nowNs);
        }
    }

    /** Returns the last instant at which a frame can start and still end in its time slot. */
    protected static long lastStartNs(Plan plan, TimeSlot timeSlot) {
        return timeSlot.endNs()
                - plan.skewNs()
                - plan.frameNs(timeSlot)
                + plan.bus().timing().bitsNs(1);
    }

    private static List<RoundSteps.Step> ownSteps(Plan plan, int number) {
        List<RoundSteps.Step> steps = new ArrayList<>(List.of(new RoundSteps.Step(RoundSteps.Kind.ROUND, 0, 0)));
        for (int i = 0; i < plan.timeSlots().size() && number < plan.members(); i++) {
            TimeSlot timeSlot = plan.timeSlots().get(i);
            if ((timeSlot.node() == number || timeSlot.node() == TimeSlot.ANY_NODE)
                    && timeSlot.use() != TimeSlot.Use.REFLEX) {
                steps.add(new RoundSteps.Step(RoundSteps.Kind.SEND, i, timeSlot.startNs()));
                if (timeSlot.stream() != TimeSlot.NO_STREAM
                        && plan.stream(timeSlot.stream()).terms() instanceof Terms.Periodic) {
                    steps.add(new RoundSteps.Step(RoundSteps.Kind.RELEASE, i, timeSlot.releaseNs()));
                }
                if (plan.isCalendar() && plan.bus().abortable()) {
                    steps.add(new RoundSteps.Step(RoundSteps.Kind.WITHDRAW, i, lastStartNs(plan, timeSlot)));
                }
            }
        }

        return steps;
    }
}

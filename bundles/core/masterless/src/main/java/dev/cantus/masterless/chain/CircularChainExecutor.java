package dev.cantus.masterless.chain;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.masterless.plan.ChainTables;
import dev.cantus.masterless.plan.Plan;
import dev.cantus.masterless.plan.TimeSlot;
import dev.cantus.node.spi.Loss;
import dev.cantus.node.spi.Node;
import dev.cantus.node.spi.Timekeeper.TimeSlots;
import dev.cantus.protocol.Identifier;
import java.util.stream.IntStream;

/**
 * A chain in circular time. No node gives the time: each takes its place in the round from the others' frames, and
 * counts on by itself through those that are missing.
 */
final class CircularChainExecutor extends ChainExecutor {
    private enum Step {
        /** It has yet to find the chain, and sends nothing. */
        LISTENING,
        IN_STEP,
        /** It keeps its own periods, and relies on priority alone until it has found the chain again. */
        OUT_OF_STEP
    }

    /** One bad round may be an error burst or a stalled host. */
    private static final int OUTVOTED_ROUNDS = 2;

    /** So that a node whose round has another length does not pass by chance. */
    private static final int PROBATION_ROUNDS = 2;

    private static final int LISTENING_ROUNDS = 8;

    /** After so many rounds with no majority to join, a node lines up with the first node of the file that it hears. */
    private static final int STALEMATE_ROUNDS = 16;

    /** Downloaded tables take effect so long after they have come, which is time for every node to read them. */
    private static final long SWITCH_NS = 200_000_000;

    private final PositionEstimate held = new PositionEstimate(plan, matcher);
    private final PositionEstimate candidate = new PositionEstimate(plan, matcher);
    private final int firstOwnTimeSlot;

    /** How long a node may take to start the chain and be heard. */
    private final long staggerNs;

    private Step step = Step.LISTENING;
    private long listeningSinceNs;
    private long silentSinceNs;
    private boolean heardAny;
    private long candidateDueNs = CanPort.NEVER;
    private int doubtedNode = Node.NO_NUMBER;
    private int firstHeard;
    private int outvoted;
    private int upheld;
    private boolean paced;
    private long lastFrameBaseNs;
    private long switchBaseNs;

    CircularChainExecutor(Plan plan, String nodeName, PendingTables pendingTables) {
        super(plan, nodeName, pendingTables);
        this.firstOwnTimeSlot = IntStream.range(0, plan.timeSlots().size())
                .filter(i -> plan.timeSlots().get(i).node() == number
                        && plan.timeSlots().get(i).isScheduled())
                .findFirst()
                .orElse(Integer.MAX_VALUE);
        this.staggerNs =
                2 * (plan.skewNs() + plan.bus().hostLatencyNs() + plan.bus().longestFrameNs());
    }

    @Override
    public void start(TimeSlots nodePort, long nowNs) {
        super.start(nodePort, nowNs);
        listeningSinceNs = nowNs;
        silentSinceNs = nowNs;
        if (matcher.head(number) == TimeSlotMatcher.NONE) {
            nodePort.run(); // Nothing that it sends depends on where the round is.
        }
    }

    @Override
    protected long localNs(long virtualNs) {
        return held.originNs() + virtualNs;
    }

    @Override
    void onFrame(CanFrame seen, int stream, long endNs) {
        if (stream != TimeSlot.NO_STREAM && plan.subject(stream).equals(ChainTables.TABLES)) {
            // All nodes have seen the same scheduled frame last, whatever their clocks say, and so agree on the round.
            switchBaseNs = lastFrameBaseNs + (2 + SWITCH_NS / plan.roundNs()) * plan.roundNs();
        }
        int anyTimeSlot = matcher.timeSlotOf(seen, 0);
        if (anyTimeSlot == TimeSlotMatcher.NONE) {
            silentSinceNs = isForeign(seen, stream) ? endNs : silentSinceNs;
            return;
        }
        long startNs = endNs - plan.bus().timing().exactNs(seen);
        boolean onTime = step != Step.LISTENING && held.judge(seen, startNs, endNs);
        if (step == Step.IN_STEP && onTime) {
            TimeSlot timeSlot = plan.timeSlots().get(held.timeSlot);
            held.follow(startNs);
            paced |= held.timeSlot < firstOwnTimeSlot;
            lastFrameBaseNs = held.baseNs;
            react(held.timeSlot, held.baseNs, startNs + plan.frameNs(timeSlot));
        } else if (step != Step.IN_STEP && Identifier.node(seen.id()) != number) {
            search(seen, anyTimeSlot, onTime, startNs, endNs);
        }
    }

    @Override
    long keepTime(long nowNs) {
        if (step != Step.IN_STEP && !pendingTables.isEmpty()) {
            handOver(nowNs);
            return nowNs;
        }
        if (nowNs >= candidateDueNs) {
            candidateDueNs = CanPort.NEVER;
            if (!candidate.isOutvoted(Node.NO_NUMBER)) {
                join(candidate.originNs(), nowNs);
            }
        }
        long dueNs = step == Step.LISTENING ? listen(nowNs) : CanPort.NEVER;
        dueNs = Math.min(Math.min(dueNs, candidateDueNs), play(nowNs));
        return step != Step.LISTENING && !isPlaying() ? nowNs : dueNs;
    }

    @Override
    protected void onRound(long baseNs, long nowNs) {
        if (!pendingTables.isEmpty() && baseNs >= switchBaseNs) {
            if (handOver(nowNs) instanceof CircularChainExecutor successor) {
                successor.join(localNs(baseNs), localNs(baseNs));
            }
            return;
        }
        outvoted = held.isOutvoted(number) ? outvoted + 1 : 0;
        upheld = outvoted == 0 ? upheld + 1 : 0;
        held.forgetScores();
        firstHeard = outvoted % STALEMATE_ROUNDS == 1 ? number : firstHeard;
        if (step == Step.IN_STEP && outvoted >= OUTVOTED_ROUNDS) {
            fallOutOfStep();
        } else if (step == Step.OUT_OF_STEP && upheld > PROBATION_ROUNDS) {
            step = Step.IN_STEP;
            candidateDueNs = CanPort.NEVER;
            setTrouble("");
        }
        // Frames can only pull a clock forward. So all but the node with the first scheduled frame fall back a little,
        // or a fast one would creep ahead.
        held.slip(paced ? plan.bus().driftNs() : 0);
        paced = false;
    }

    /** Tries the first frame that shows where the round is, and holds the others' frames against it for a while. */
    private void search(CanFrame seen, int anyTimeSlot, boolean onTime, long startNs, long endNs) {
        int sender = Identifier.node(seen.id());
        boolean justStarted = !heardAny && endNs - listeningSinceNs > plan.roundNs();
        heardAny = true;
        silentSinceNs = endNs;
        firstHeard = Math.min(firstHeard, sender);
        boolean stalemate = outvoted > 0 && outvoted % STALEMATE_ROUNDS == 0;
        if (stalemate && sender == firstHeard && anyTimeSlot == matcher.head(sender) && !onTime) {
            lineUp(startNs - plan.timeSlots().get(anyTimeSlot).earliestNs(), endNs);
            return;
        }
        if (candidateDueNs == CanPort.NEVER && anyTimeSlot == matcher.head(sender) && !onTime) {
            // After a candidate has failed, another node gets the first chance.
            doubtedNode = sender == doubtedNode ? Node.NO_NUMBER : sender;
            if (doubtedNode == sender) {
                candidate.set(startNs - plan.timeSlots().get(anyTimeSlot).earliestNs());
                candidateDueNs = justStarted ? endNs : endNs + PROBATION_ROUNDS * plan.roundNs();
            }
        }
        if (candidateDueNs != CanPort.NEVER && candidate.judge(seen, startNs, endNs)) {
            candidate.follow(startNs);
        }
    }

    /** Starts the chain after a round of silence. The nodes wait in the file's order, so that only one does. */
    private long listen(long nowNs) {
        int head = matcher.head(number);
        if (head == TimeSlotMatcher.NONE) {
            return CanPort.NEVER;
        }
        TimeSlot timeSlot = plan.timeSlots().get(head);

        long startNs = silentSinceNs + plan.roundNs() + (number + 1) * staggerNs;
        long givingUpNs = listeningSinceNs + LISTENING_ROUNDS * plan.roundNs() + plan.members() * staggerNs;
        if (nowNs < Math.min(startNs, givingUpNs)) {
            return Math.min(startNs, givingUpNs);
        }
        join(nowNs - timeSlot.startNs(), nowNs);
        if (nowNs < startNs) {
            fallOutOfStep();
        }
        return CanPort.NEVER;
    }

    private void join(long originNs, long nowNs) {
        step = Step.IN_STEP;
        setTrouble("");
        lineUp(originNs, nowNs);
    }

    private void lineUp(long originNs, long nowNs) {
        held.set(originNs);
        outvoted = 0;
        candidateDueNs = CanPort.NEVER;
        doubtedNode = Node.NO_NUMBER;
        forgetActions();
        playFrom(nowNs - originNs);
    }

    private void fallOutOfStep() {
        step = Step.OUT_OF_STEP;
        upheld = 0;
        port().count(Loss.OUT_OF_STEP);
        setTrouble("is out of step with its chain, and sends by priority alone");
    }
}

package dev.cantus.masterless;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.masterless.plan.Chain;
import dev.cantus.masterless.plan.Plan;
import dev.cantus.masterless.plan.Slot;
import dev.cantus.node.core.Loss;
import dev.cantus.node.core.Node;
import dev.cantus.node.core.Slots;
import dev.cantus.protocol.Identifier;
import java.util.stream.IntStream;

/**
 * A chain in circular time. No node gives the time: each takes its place in the round from the others' frames, and
 * counts on by itself through those that are missing.
 */
final class CircularKeeper extends ChainKeeper {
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

    private final Position held = new Position(plan, links);
    private final Position candidate = new Position(plan, links);
    private final int firstOwnSlot;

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
    private long lastLinkBaseNs;
    private long switchBaseNs;

    CircularKeeper(Plan plan, String nodeName, Inbox inbox) {
        super(plan, nodeName, inbox);
        this.firstOwnSlot = IntStream.range(0, plan.slots().size())
                .filter(i -> plan.slots().get(i).node() == number
                        && plan.slots().get(i).isLink())
                .findFirst()
                .orElse(Integer.MAX_VALUE);
        this.staggerNs =
                2 * (plan.skewNs() + plan.bus().hostLatencyNs() + plan.bus().longestFrameNs());
    }

    @Override
    public void start(Slots ofNode, long nowNs) {
        super.start(ofNode, nowNs);
        listeningSinceNs = nowNs;
        silentSinceNs = nowNs;
        if (links.head(number) == Links.NONE) {
            ofNode.run(); // Nothing that it sends depends on where the round is.
        }
    }

    @Override
    long localNs(long virtualNs) {
        return held.originNs() + virtualNs;
    }

    @Override
    void onFrame(CanFrame seen, int stream, long endNs) {
        if (stream != Slot.NO_STREAM && plan.subject(stream).equals(Chain.TABLES)) {
            // All nodes have seen the same link last, whatever their clocks say, and so agree on the round.
            switchBaseNs = lastLinkBaseNs + (2 + SWITCH_NS / plan.roundNs()) * plan.roundNs();
        }
        int anySlot = links.slotOf(seen, 0);
        if (anySlot == Links.NONE) {
            silentSinceNs = isStrange(seen, stream) ? endNs : silentSinceNs;
            return;
        }
        long startNs = endNs - plan.bus().timing().exactNs(seen);
        boolean onTime = step != Step.LISTENING && held.judge(seen, startNs, endNs);
        if (step == Step.IN_STEP && onTime) {
            Slot slot = plan.slots().get(held.slot);
            held.follow(startNs);
            paced |= held.slot < firstOwnSlot;
            lastLinkBaseNs = held.baseNs;
            react(held.slot, held.baseNs, startNs + plan.frameNs(slot));
        } else if (step != Step.IN_STEP && Identifier.node(seen.id()) != number) {
            search(seen, anySlot, onTime, startNs, endNs);
        }
    }

    @Override
    long keepTime(long nowNs) {
        if (step != Step.IN_STEP && !inbox.isEmpty()) {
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
    void onRound(long baseNs, long nowNs) {
        if (!inbox.isEmpty() && baseNs >= switchBaseNs) {
            if (handOver(nowNs) instanceof CircularKeeper successor) {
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
        // Frames can only pull a clock forward. So all but the node with the first link fall back a little, or a fast
        // one would creep ahead.
        held.slip(paced ? plan.bus().driftNs() : 0);
        paced = false;
    }

    /** Tries the first frame that shows where the round is, and holds the others' frames against it for a while. */
    private void search(CanFrame seen, int anySlot, boolean onTime, long startNs, long endNs) {
        int sender = Identifier.node(seen.id());
        boolean justStarted = !heardAny && endNs - listeningSinceNs > plan.roundNs();
        heardAny = true;
        silentSinceNs = endNs;
        firstHeard = Math.min(firstHeard, sender);
        boolean stalemate = outvoted > 0 && outvoted % STALEMATE_ROUNDS == 0;
        if (stalemate && sender == firstHeard && anySlot == links.head(sender) && !onTime) {
            lineUp(startNs - plan.slots().get(anySlot).earliestNs(), endNs);
            return;
        }
        if (candidateDueNs == CanPort.NEVER && anySlot == links.head(sender) && !onTime) {
            // After a candidate has failed, another node gets the first chance.
            doubtedNode = sender == doubtedNode ? Node.NO_NUMBER : sender;
            if (doubtedNode == sender) {
                candidate.set(startNs - plan.slots().get(anySlot).earliestNs());
                candidateDueNs = justStarted ? endNs : endNs + PROBATION_ROUNDS * plan.roundNs();
            }
        }
        if (candidateDueNs != CanPort.NEVER && candidate.judge(seen, startNs, endNs)) {
            candidate.follow(startNs);
        }
    }

    /** Starts the chain after a round of silence. The nodes wait in the file's order, so that only one does. */
    private long listen(long nowNs) {
        int head = links.head(number);
        if (head == Links.NONE) {
            return CanPort.NEVER;
        }
        Slot slot = plan.slots().get(head);

        long startNs = silentSinceNs + plan.roundNs() + (number + 1) * staggerNs;
        long givingUpNs = listeningSinceNs + LISTENING_ROUNDS * plan.roundNs() + plan.members() * staggerNs;
        if (nowNs < Math.min(startNs, givingUpNs)) {
            return Math.min(startNs, givingUpNs);
        }
        join(nowNs - slot.startNs(), nowNs);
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
        slots().count(Loss.OUT_OF_STEP);
        setTrouble("is out of step with its chain, and sends by priority alone");
    }
}

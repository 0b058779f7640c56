package dev.cantus.masterless.chain;

import dev.cantus.can.CanFrame;
import dev.cantus.masterless.plan.Plan;
import dev.cantus.protocol.Identifier;
import java.util.Arrays;

/** An estimate of where a circular chain is, and how well the other nodes' frames have borne it out. */
final class PositionEstimate {
    private final Plan plan;
    private final TimeSlotMatcher matcher;
    private final int[] scores = new int[Identifier.NODES + 1];
    private long originNs;

    /** Of the last frame that was judged: its time slot, and the start of its round. */
    int timeSlot;

    long baseNs;

    PositionEstimate(Plan plan, TimeSlotMatcher matcher) {
        this.plan = plan;
        this.matcher = matcher;
    }

    /** Returns the local time of virtual time 0. */
    long originNs() {
        return originNs;
    }

    void set(long localNs) {
        originNs = localNs;
        forgetScores();
    }

    void slip(long ns) {
        originNs += ns;
    }

    void forgetScores() {
        Arrays.fill(scores, 0);
    }

    /** Scores a scheduled frame, and returns whether it has come at its time. */
    boolean judge(CanFrame frame, long startNs, long endNs) {
        long latestNs = startNs - originNs + plan.skewNs();
        timeSlot = matcher.timeSlotOf(frame, Math.floorMod(latestNs, plan.roundNs()));
        baseNs = matcher.baseNs(timeSlot, latestNs);
        boolean onTime =
                endNs - originNs <= baseNs + plan.timeSlots().get(timeSlot).endNs();
        int sender = Identifier.node(frame.id());
        // A node that is off by whole periods has its frequent frames on time. Only its head gives it away.
        scores[sender] += (onTime ? 1 : -2)
                * (timeSlot == matcher.head(sender) ? plan.timeSlots().size() : 1);
        return onTime;
    }

    /**
     * No frame goes before its time, so one that seems to shows that the chain is further on. A late one shows nothing.
     */
    void follow(long startNs) {
        originNs = Math.min(
                originNs, startNs - baseNs - plan.timeSlots().get(timeSlot).earliestNs());
    }

    /**
     * Returns whether more nodes disagree than agree. A tie goes to the side with the node that is first in the file.
     *
     * @param self the node that holds this estimate, which has a vote, or {@link Node#NO_NUMBER}
     */
    boolean isOutvoted(int self) {
        int margin = 0;
        int first = 0;
        for (int node = plan.members() - 1; node >= 0; node--) {
            int vote = node == self ? 1 : Integer.signum(scores[node]);
            margin += vote;
            first = vote == 0 ? first : vote;
        }
        return margin < 0 || (margin == 0 && first < 0);
    }
}

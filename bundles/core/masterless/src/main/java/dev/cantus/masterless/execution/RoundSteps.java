package dev.cantus.masterless.execution;

import dev.cantus.can.CanPort;
import java.util.Collection;
import java.util.Comparator;

/** Steps through what happens in a round, round after round, in virtual time. */
final class RoundSteps {
    /** In the order in which they happen at one instant. */
    enum Kind {
        ROUND,
        END,
        WITHDRAW,
        RELEASE,
        SEND,
        OPEN
    }

    /**
     * Something that happens in every round.
     *
     * @param index of its time slot or its gap
     * @param atNs counted from the round of that time slot, and so perhaps in another
     */
    record Step(Kind kind, int index, long atNs) {}

    private final long roundNs;
    private final Step[] steps;
    private long roundStartNs;
    private int next;

    RoundSteps(long roundNs, Collection<Step> steps) {
        this.roundNs = roundNs;
        this.steps = steps.stream()
                .sorted(Comparator.comparingLong(this::inRoundNs).thenComparing(Step::kind))
                .toArray(Step[]::new);
    }

    /** Goes to the first step at this time or after it. */
    void seek(long virtualNs) {
        roundStartNs = virtualNs - Math.floorMod(virtualNs, roundNs);
        next = 0;
        while (atNs() < virtualNs) {
            advance();
        }
    }

    /** Returns the time of the next step, or {@link CanPort#NEVER} if there are none. */
    long atNs() {
        return steps.length == 0 ? CanPort.NEVER : roundStartNs + inRoundNs(steps[next]);
    }

    Step step() {
        return steps[next];
    }

    /** Returns the start of the round that the next step's time slot is in. */
    long baseNs() {
        return atNs() - steps[next].atNs();
    }

    void advance() {
        if (++next == steps.length) {
            next = 0;
            roundStartNs += roundNs;
        }
    }

    private long inRoundNs(Step step) {
        return Math.floorMod(step.atNs(), roundNs);
    }
}

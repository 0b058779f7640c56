package dev.cantus.node.core;

import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;

/** Steps through the instances of a periodic stream, from the first that is released after the current cycle. */
final class Releases {
    private final int period;
    private final int deadline;
    private long release;

    Releases(StreamInfo stream, CycleClock clock) {
        Terms.Periodic terms = (Terms.Periodic) stream.terms();
        period = clock.cycles(terms.periodNs());
        deadline = clock.cycles(terms.deadlineNs());
        long next = clock.cycle() + 1;
        release = Math.max(stream.firstCycle(), next + Math.floorMod(stream.firstCycle() - next, period));
    }

    long release() {
        return release;
    }

    /** Returns the cycle at whose start this instance's deadline falls. */
    long due() {
        return release + deadline;
    }

    void next() {
        release += period;
    }
}

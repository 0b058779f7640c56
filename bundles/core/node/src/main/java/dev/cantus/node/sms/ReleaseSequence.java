package dev.cantus.node.sms;

import dev.cantus.node.cycle.TriggerClock;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.trigger.Retime;

/** Steps through the instances of a periodic stream, from the first that is released after the current cycle. */
public final class ReleaseSequence {
    private int period;
    private int deadline;
    private long release = -1;
    private long supportEnd;
    private long retimedFrom;

    public ReleaseSequence(StreamInfo stream, TriggerClock clock) {
        adopt(stream, clock);
    }

    public long release() {
        return release;
    }

    /** Returns the cycle at whose start this instance's deadline falls. */
    public long due() {
        return release + deadline;
    }

    /** Returns whether this instance goes in the asynchronous window, because the master's plans do not have it yet. */
    public boolean isSupported() {
        return release < supportEnd;
    }

    public void next() {
        release += period;
    }

    /** Takes the times of a description, and returns whether the current instance is one of that stream's. */
    public boolean adopt(StreamInfo stream, TriggerClock clock) {
        if (stream.firstCycle() < retimedFrom) {
            return true; // A trigger has overtaken this description while it waited for the bus.
        }
        Terms.Periodic terms = (Terms.Periodic) stream.terms();
        period = clock.cycles(terms.periodNs());
        deadline = clock.cycles(terms.deadlineNs());
        supportEnd = stream.supportEnd();
        long next = clock.cycle() + 1;
        long upcoming = Math.max(stream.firstCycle(), next + Math.floorMod(stream.firstCycle() - next, period));
        boolean kept = release >= stream.firstCycle()
                && (release == upcoming || release == upcoming - period)
                && due() >= next;
        release = kept ? release : upcoming;
        return kept;
    }

    /** Takes the times in this cycle's trigger. */
    public void retime(long word, long cycle) {
        period = Retime.period(word);
        deadline = Retime.deadline(word);
        release = cycle + Retime.delay(word);
        retimedFrom = release;
        supportEnd = cycle + Retime.supportCycles(word);
    }
}

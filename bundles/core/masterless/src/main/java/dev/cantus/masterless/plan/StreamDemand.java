package dev.cantus.masterless.plan;

import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.ChannelClass;
import dev.cantus.protocol.Terms;

/**
 * What one publisher of one channel asks of a plan.
 *
 * @param terms as they can be scheduled, with a period that divides the round
 * @param fastPeriodNs 0 if it has none
 */
record StreamDemand(int node, Announcement asked, Terms terms, long fastPeriodNs, boolean redundant) {
    static StreamDemand of(int node, Announcement asked) {
        return new StreamDemand(node, asked, asked.terms(), 0, false);
    }

    boolean isPeriodic() {
        return terms instanceof Terms.Periodic;
    }

    boolean isSporadic() {
        return terms instanceof Terms.Sporadic;
    }

    boolean isHard() {
        return terms.channelClass() == ChannelClass.HRT;
    }

    /** Returns how often a hard stream may send. */
    long intervalNs() {
        if (terms instanceof Terms.Periodic periodic) {
            return fastPeriodNs > 0 ? fastPeriodNs : periodic.periodNs();
        }
        return ((Terms.Sporadic) terms).minIntervalNs();
    }

    long deadlineNs() {
        return terms instanceof Terms.Periodic periodic
                ? Math.min(periodic.deadlineNs(), intervalNs())
                : ((Terms.Sporadic) terms).deadlineNs();
    }

    boolean hasPhase() {
        return terms instanceof Terms.Periodic periodic && periodic.phaseNs() != Terms.Periodic.OPEN_PHASE;
    }

    long phaseNs() {
        return ((Terms.Periodic) terms).phaseNs();
    }

    /** Returns what goes in a periodic stream's time slot of this number, counted from its phase. */
    TimeSlot.Use useOf(int instance) {
        return instance * intervalNs() % ((Terms.Periodic) terms).periodNs() == 0
                ? TimeSlot.Use.DATA
                : TimeSlot.Use.FAST;
    }

    long frameNs(BusParameters bus) {
        return bus.frameNs(asked.frameBytes());
    }
}

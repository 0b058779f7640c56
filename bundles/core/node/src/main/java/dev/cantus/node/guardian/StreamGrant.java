package dev.cantus.node.guardian;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import dev.cantus.protocol.Envelope;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.trigger.Retime;

/** What the master has allowed one stream of the node, and how much of that it has used. */
final class StreamGrant {
    private static final long NO_CYCLE = -1;

    final MinIntervalLimiter limiter = new MinIntervalLimiter();
    private StreamInfo stream;
    private long firstRelease;
    private long period;
    private long supportEnd;
    private long retimedFrom;
    private long supportedCycle = NO_CYCLE;
    private long usedCycle = NO_CYCLE;

    StreamGrant(StreamInfo stream, long cycleNs) {
        this.stream = stream;
        renew(stream, cycleNs);
    }

    StreamInfo stream() {
        return stream;
    }

    void renew(StreamInfo described, long cycleNs) {
        stream = described;
        // A retime may have overtaken the notice.
        if (described.terms() instanceof Terms.Periodic periodic && described.firstCycle() >= retimedFrom) {
            firstRelease = described.firstCycle();
            period = Math.max(1, periodic.periodNs() / cycleNs);
            supportEnd = described.supportEnd();
        } else if (described.terms() instanceof Terms.Sporadic sporadic) {
            limiter.renew(sporadic.minIntervalNs());
        }
    }

    boolean holdsSlot(int slot) {
        return stream.terms() instanceof Terms.Periodic && stream.slot() == slot;
    }

    void onTrigger(long cycle, long retime) {
        if (retime != Retime.NONE && holdsSlot(Retime.slot(retime))) {
            firstRelease = cycle + Retime.delay(retime);
            retimedFrom = firstRelease;
            period = Retime.period(retime);
            supportEnd = cycle + Retime.supportCycles(retime);
        }
        if (cycle < supportEnd && cycle >= firstRelease && (cycle - firstRelease) % period == 0) {
            supportedCycle = cycle;
        }
    }

    /** Returns whether this cycle releases an instance that goes in the asynchronous window. */
    boolean isSupportedIn(long cycle) {
        return supportedCycle == cycle;
    }

    boolean isUsedIn(long cycle) {
        return usedCycle == cycle;
    }

    /** A frame has gone into the controller. */
    void charge(int priority, long cycle) {
        if (Priority.isPeriodic(priority)) {
            usedCycle = cycle;
        } else if (Priority.isSporadic(priority)) {
            limiter.charge();
        }
    }

    /** That frame has been withdrawn, and so may be offered again. */
    void refund(int priority, long cycle) {
        if (Priority.isPeriodic(priority) && usedCycle == cycle) {
            usedCycle = NO_CYCLE;
        } else if (Priority.isSporadic(priority)) {
            limiter.refund();
        }
    }

    boolean allowsPriority(int priority) {
        Terms terms = stream.terms();
        if (terms instanceof Terms.Sporadic sporadic) {
            return priority == Priority.sporadic(sporadic.deadlineNs());
        }
        if (terms instanceof Terms.Bulk bulk) {
            return priority == Priority.FIRST_BULK + bulk.priority() - 1;
        }
        return terms instanceof Terms.Periodic
                ? Priority.isPeriodic(priority)
                : priority >= Priority.FIRST_SOFT && priority < Priority.FIRST_BULK;
    }

    boolean allowsLength(int length, BitTiming timing) {
        Terms terms = stream.terms();
        if (terms instanceof Terms.Bulk) {
            return length > 0;
        }
        return length == CanFrame.paddedLength(stream.frameBytes())
                || (terms instanceof Terms.Periodic && length == 0) // Its publisher has closed.
                || (terms instanceof Terms.Soft && length == Envelope.fragmentBytes(terms, timing));
    }
}

package dev.cantus.node.subscription;

import dev.cantus.can.CanFrame;
import dev.cantus.node.cycle.TriggerClock;
import dev.cantus.node.sms.ReleaseSequence;
import dev.cantus.node.sms.Sms;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.StreamInfo;

/** Follows the deadlines of a periodic stream through a master's cycles, for its {@link StreamConsumer}. */
final class DeadlineTracker implements Sms.Follower {
    private final StreamConsumer consumer;
    private final TriggerClock clock;
    private final ReleaseSequence instance;

    DeadlineTracker(StreamConsumer consumer, TriggerClock clock) {
        this.consumer = consumer;
        this.clock = clock;
        this.instance = new ReleaseSequence(consumer.stream(), clock);
    }

    /** Takes the new times of the same stream. */
    void update(StreamInfo changed) {
        if (!instance.adopt(changed, clock)) {
            consumer.deliverHeld();
        }
    }

    boolean isReleased() {
        return clock.cycle() >= instance.release();
    }

    /** Returns whether the master has asked for a frame of the current instance. A late frame may come a cycle after its own. */
    boolean isAskedFor(CanFrame frame, boolean arrived) {
        return Priority.isSupport(Identifier.priority(frame.id()))
                ? instance.isSupported()
                : clock.mayHaveNamed(slot(), arrived ? clock.cycle() : instance.release());
    }

    long releaseNs() {
        return clock.startNs(instance.release());
    }

    @Override
    public long onCycle(long cycle) {
        if (cycle >= instance.due()) {
            consumer.endInstance(releaseNs(), clock.startNs(cycle));
            instance.next();
        }
        return instance.due();
    }

    @Override
    public int slot() {
        return consumer.stream().slot();
    }

    /** An instance of the old times is delivered now, so that it cannot come after one of the new. */
    @Override
    public void onRetime(long word, long cycle) {
        if (instance.release() < cycle) {
            consumer.endInstance(releaseNs(), clock.startNs(cycle));
        }
        instance.retime(word, cycle);
    }
}

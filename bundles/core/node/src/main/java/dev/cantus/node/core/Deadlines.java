package dev.cantus.node.core;

import dev.cantus.protocol.StreamInfo;

/** Follows the deadlines of a periodic stream through a master's cycles, for its {@link Watch}. */
final class Deadlines implements Sms.Follower {
    private final Watch watch;
    private final CycleClock clock;
    private final Releases instance;

    Deadlines(Watch watch, CycleClock clock) {
        this.watch = watch;
        this.clock = clock;
        this.instance = new Releases(watch.stream(), clock);
    }

    /** Takes the new times of the same stream. */
    void update(StreamInfo changed) {
        if (!instance.adopt(changed, clock)) {
            watch.deliverHeld();
        }
    }

    boolean isReleased() {
        return clock.cycle() >= instance.release();
    }

    long releaseNs() {
        return clock.startNs(instance.release());
    }

    @Override
    public long onCycle(long cycle) {
        if (cycle >= instance.due()) {
            watch.endInstance(releaseNs(), clock.startNs(cycle));
            instance.next();
        }
        return instance.due();
    }

    @Override
    public int slot() {
        return watch.stream().slot();
    }

    /** An instance of the old times is delivered now, so that it cannot come after one of the new. */
    @Override
    public void onRetime(long word, long cycle) {
        if (instance.release() < cycle) {
            watch.endInstance(releaseNs(), clock.startNs(cycle));
        }
        instance.retime(word, cycle);
    }
}

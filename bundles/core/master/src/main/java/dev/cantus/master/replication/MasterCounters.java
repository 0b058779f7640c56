package dev.cantus.master.replication;

import dev.cantus.protocol.trigger.LeaderPage;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicLong;
import org.jctools.queues.SpscChunkedArrayQueue;
import org.jspecify.annotations.Nullable;

/** What a master's bus thread shows to other threads: its counters, and the events for the planner's thread. */
public final class MasterCounters {
    private static final int MAX_EVENTS = 1 << 16;

    final Queue<RoleEvent> events = new SpscChunkedArrayQueue<>(64, MAX_EVENTS);
    final AtomicLong cycles = new AtomicLong();
    final AtomicLong lostCycles = new AtomicLong();
    final AtomicLong rankSharedUntilNs = new AtomicLong(Long.MIN_VALUE);
    final AtomicLong leadersPage = new AtomicLong(LeaderPage.NONE);

    /** Returns the next event, or null. */
    public @Nullable RoleEvent nextEvent() {
        return events.poll();
    }

    public long cycles() {
        return cycles.get();
    }

    public long lostCycles() {
        return lostCycles.get();
    }

    /** Returns until when another master counts as having this one's rank. */
    public long rankSharedUntilNs() {
        return rankSharedUntilNs.get();
    }

    /** Returns the {@link LeaderPage} of the last trigger that a backup has followed. */
    public long leadersPage() {
        return leadersPage.get();
    }
}

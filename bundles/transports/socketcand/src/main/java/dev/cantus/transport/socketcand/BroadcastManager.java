package dev.cantus.transport.socketcand;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a client has set up in BCM mode: frames to send again and again, and identifiers to be told of. */
final class BroadcastManager {
    static final int MAX_JOBS = 64;
    static final int MAX_WATCHES = 2048;

    private final Map<Integer, Job> jobs = new HashMap<>();
    private final Map<Integer, Watch> watches = new HashMap<>();

    private static final class Job {
        final CanFrame frame = new CanFrame();
        long periodNs;
        long dueNs;
    }

    private static final class Watch {
        final CanFrame last = new CanFrame();
        final @Nullable CanFrame mask;
        final long intervalNs;
        long quietUntilNs = Long.MIN_VALUE;

        Watch(long intervalNs, @Nullable CanFrame mask) {
            this.intervalNs = intervalNs;
            this.mask = mask;
        }

        boolean isNews(CanFrame frame) {
            if (mask == null || quietUntilNs == Long.MIN_VALUE) {
                return true;
            }
            boolean changed = frame.length() != last.length();
            for (int i = 0; i < Math.min(mask.length(), frame.length()); i++) {
                changed |= ((frame.data()[i] ^ last.data()[i]) & mask.data()[i]) != 0;
            }
            return changed;
        }
    }

    static int key(int id, boolean extended) {
        return extended ? id | Integer.MIN_VALUE : id;
    }

    void add(CanFrame frame, long periodNs, long nowNs) {
        if (periodNs == 0) {
            throw new IllegalArgumentException("the interval is zero");
        }
        Job job = new Job();
        job.frame.copyFrom(frame);
        job.periodNs = periodNs;
        job.dueNs = nowNs;
        put(jobs, MAX_JOBS, key(frame), job);
    }

    void update(CanFrame frame) {
        Job job = jobs.get(key(frame));
        if (job == null) {
            throw new IllegalArgumentException("no such job");
        }
        job.frame.copyFrom(frame);
    }

    void delete(int key) {
        jobs.remove(key);
    }

    void subscribe(int key, long intervalNs) {
        put(watches, MAX_WATCHES, key, new Watch(intervalNs, null));
    }

    /** Subscribes to the changes in those bits that are set in the mask's data. */
    void filter(CanFrame mask, long intervalNs) {
        put(watches, MAX_WATCHES, key(mask), new Watch(intervalNs, new CanFrame().copyFrom(mask)));
    }

    void unsubscribe(int key) {
        watches.remove(key);
    }

    void clear() {
        jobs.clear();
        watches.clear();
    }

    /** Returns whether the client is to be told of this frame. */
    boolean passes(CanFrame frame, long endNs) {
        Watch watch = watches.get(key(frame));
        if (watch == null || endNs < watch.quietUntilNs || !watch.isNews(frame)) {
            return false;
        }
        watch.last.copyFrom(frame);
        watch.quietUntilNs = endNs + watch.intervalNs;
        return true;
    }

    long dueNs() {
        Job job = earliest();
        return job == null ? CanPort.NEVER : job.dueNs;
    }

    /** Returns the most overdue frame, if any. Periods that have passed meanwhile are skipped. */
    @Nullable
    CanFrame takeDue(long nowNs) {
        Job job = earliest();
        if (job == null || job.dueNs > nowNs) {
            return null;
        }
        job.dueNs += ((nowNs - job.dueNs) / job.periodNs + 1) * job.periodNs;
        return job.frame;
    }

    private @Nullable Job earliest() {
        Job earliest = null;
        for (Job job : jobs.values()) {
            earliest = earliest == null || job.dueNs < earliest.dueNs ? job : earliest;
        }
        return earliest;
    }

    private static int key(CanFrame frame) {
        return key(frame.id(), frame.extended());
    }

    private static <T> void put(Map<Integer, T> table, int most, int key, T entry) {
        if (table.size() == most && !table.containsKey(key)) {
            throw new IllegalArgumentException("no more than " + most + " of these");
        }
        table.put(key, entry);
    }
}

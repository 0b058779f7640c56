package dev.cantus.scheduling.analysis.packing;

import dev.cantus.scheduling.Instance;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.PeriodicStream;
import java.util.Arrays;
import java.util.List;

/** Fills hard windows in a policy's order. This is the one place that calls a policy. */
public final class WindowPacker {
    private final SchedulingPolicy policy;
    private final long cycleNs;
    private final long windowNs;
    private final Waiting[] views;
    private final Waiting[] waiting;
    private final WindowSelection all;

    public WindowPacker(SchedulingPolicy policy, long cycleNs, long windowNs, List<PeriodicStream> streams) {
        this.policy = policy;
        this.cycleNs = cycleNs;
        this.windowNs = windowNs;
        this.views = new Waiting[streams.size()];
        this.all = new WindowSelection(streams.size());
        this.waiting = new Waiting[streams.size()];
        Arrays.setAll(views, i -> new Waiting(i, streams.get(i)));
    }

    /** Throws whatever the policy throws, and {@link UntrustedPolicyException} if its order contradicts itself. */
    public void pack(Backlog backlog, WindowSelection selection) {
        all.addAllWaiting(backlog, windowNs);
        pack(backlog, all, selection);
    }

    /** As above, where it is known which instances wait. Those that find no room stay among the candidates, in the policy's order. */
    public void pack(Backlog backlog, WindowSelection candidates, WindowSelection selection) {
        int count = candidates.count();
        for (int i = 0; i < count; i++) {
            waiting[i] = views[candidates.index(i)];
            waiting[i].cyclesLeft = (int) backlog.cyclesLeft(waiting[i].index);
        }
        sort(count);
        selection.clear();
        candidates.clear();
        for (int i = 0; i < count; i++) {
            if (i > 0) {
                checkOrder(waiting[i - 1], waiting[i]);
            }
            if (!selection.addIfItFits(backlog, waiting[i].index, windowNs)) {
                candidates.add(backlog, waiting[i].index);
            }
        }
    }

    /** Checks the order of a backlog in which every stream waits, not only between neighbours, and returns its hash. */
    long checkEveryPair(Backlog backlog) {
        pack(backlog, new WindowSelection(views.length));
        for (int i = 0; i < waiting.length; i++) {
            for (int j = i + 1; j < waiting.length; j++) {
                checkOrder(waiting[i], waiting[j]);
            }
        }
        return Integer.toUnsignedLong(Arrays.hashCode(
                Arrays.stream(waiting).mapToInt(view -> view.index).toArray()));
    }

    /** Binary insertion, since the JDK's sort throws at some broken orders in a way that could be the policy's own. */
    private void sort(int count) {
        for (int i = 1; i < count; i++) {
            Waiting next = waiting[i];
            if (compare(next, waiting[i - 1]) >= 0) {
                continue; // Those that were left over from the last cycle are mostly in order.
            }
            int low = 0;
            for (int high = i - 1; low < high; ) {
                int middle = (low + high) >>> 1;
                if (compare(next, waiting[middle]) < 0) {
                    high = middle;
                } else {
                    low = middle + 1;
                }
            }
            System.arraycopy(waiting, low, waiting, low + 1, i - low);
            waiting[low] = next;
        }
    }

    private void checkOrder(Waiting first, Waiting second) {
        if (compare(first, second) > 0 || compare(second, first) < 0) {
            throw new UntrustedPolicyException(
                    "it orders " + first.subject() + " and " + second.subject() + " inconsistently");
        }
    }

    private int compare(Waiting a, Waiting b) {
        // Taking 1 turns "no explicit priority" into the largest unsigned number, which goes last.
        int order = Integer.compareUnsigned(a.stream.priority() - 1, b.stream.priority() - 1);
        order = order != 0 ? order : policy.compare(a, b);
        order = order != 0 ? order : Integer.compare(a.cyclesLeft, b.cyclesLeft);
        order = order != 0 ? order : Long.compare(b.stream.costNs(), a.stream.costNs());
        return order != 0 ? order : Integer.compare(a.index, b.index);
    }

    private final class Waiting implements Instance {
        private final int index;
        private final PeriodicStream stream;
        private int cyclesLeft;

        Waiting(int index, PeriodicStream stream) {
            this.index = index;
            this.stream = stream;
        }

        @Override
        public String subject() {
            return stream.subject();
        }

        @Override
        public int periodCycles() {
            return stream.period();
        }

        @Override
        public int deadlineCycles() {
            return stream.deadline();
        }

        @Override
        public int cyclesLeft() {
            return cyclesLeft;
        }

        @Override
        public long transmissionNs() {
            return stream.costNs();
        }

        @Override
        public long laxityNs() {
            return cyclesLeft * cycleNs - stream.costNs();
        }
    }
}

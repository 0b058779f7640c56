package dev.cantus.scheduling.analysis;

import dev.cantus.scheduling.Instance;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.packing.Backlog;
import java.util.List;
import java.util.stream.IntStream;

/** Small sets of streams, on a bus where a bit takes a nanosecond. */
public final class StreamSets {
    public static final long CYCLE_NS = 1000;

    public static final SchedulingPolicy RATE_MONOTONIC = new SchedulingPolicy() {
        @Override
        public String name() {
            return "rm";
        }

        @Override
        public int compare(Instance a, Instance b) {
            return Integer.compare(a.periodCycles(), b.periodCycles());
        }
    };

    private StreamSets() {}

    /** Reads streams written as bits/period, and names them A, B and so on. */
    public static List<PeriodicStream> streams(String... written) {
        return IntStream.range(0, written.length)
                .mapToObj(i -> {
                    String[] parts = written[i].split("/", -1);
                    int period = Integer.parseInt(parts[1]);
                    return new PeriodicStream(
                            i, Character.toString('A' + i), Long.parseLong(parts[0]), period, period, 0);
                })
                .toList();
    }

    public static Backlog released(List<PeriodicStream> streams, int... phases) {
        Backlog backlog = Backlog.empty(0);
        for (int i = 0; i < streams.size(); i++) {
            backlog = backlog.with(streams.get(i), phases[i]);
        }
        return backlog;
    }
}

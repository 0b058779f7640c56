package dev.cantus.scheduling.analysis.packing;

import dev.cantus.scheduling.analysis.PeriodicStream;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * The scheduler's whole state at the start of a cycle: for each stream, the release of its next unsent instance.
 * Streams are addressed by their index here. Only {@link #advance} changes a backlog.
 */
public final class Backlog {
    private final PeriodicStream[] streams;
    private final long[] releases;
    private long cycle;

    private Backlog(long cycle, PeriodicStream[] streams, long[] releases) {
        this.cycle = cycle;
        this.streams = streams;
        this.releases = releases;
    }

    public static Backlog empty(long cycle) {
        return new Backlog(cycle, new PeriodicStream[0], new long[0]);
    }

    public Backlog copy() {
        return new Backlog(cycle, streams, releases.clone());
    }

    public Backlog with(PeriodicStream stream, long firstRelease) {
        Backlog larger = new Backlog(cycle, Arrays.copyOf(streams, size() + 1), Arrays.copyOf(releases, size() + 1));
        larger.streams[size()] = stream;
        larger.releases[size()] = firstRelease;
        return larger;
    }

    /** Returns this backlog with another stream in the place of the one in its slot. */
    public Backlog replacing(PeriodicStream stream) {
        PeriodicStream[] changed = streams.clone();
        changed[indexOf(stream.slot())] = stream;
        return new Backlog(cycle, changed, releases.clone());
    }

    public Backlog without(IntPredicate slots) {
        int[] kept = IntStream.range(0, size())
                .filter(i -> !slots.test(streams[i].slot()))
                .toArray();
        return new Backlog(
                cycle,
                Arrays.stream(kept).mapToObj(i -> streams[i]).toArray(PeriodicStream[]::new),
                Arrays.stream(kept).mapToLong(i -> releases[i]).toArray());
    }

    /** Returns the backlog of another cycle, given how many more instances of each slot have been sent now than then. */
    public Backlog rewound(long earlier, IntUnaryOperator sentSince) {
        long[] then = new long[size()];
        Arrays.setAll(then, i -> releases[i] - (long) sentSince.applyAsInt(streams[i].slot()) * streams[i].period());
        return new Backlog(earlier, streams, then);
    }

    /** Returns the cycle that is to be planned next. */
    public long cycle() {
        return cycle;
    }

    public int size() {
        return streams.length;
    }

    public PeriodicStream stream(int index) {
        return streams[index];
    }

    public List<PeriodicStream> streams() {
        return List.of(streams);
    }

    /** Returns the index of the stream in a slot, or -1. */
    public int indexOf(int slot) {
        for (int i = 0; i < streams.length; i++) {
            if (streams[i].slot() == slot) {
                return i;
            }
        }
        return -1;
    }

    public long release(int index) {
        return releases[index];
    }

    public boolean isWaiting(int index) {
        return releases[index] <= cycle;
    }

    /** Returns how many cycles, this one included, are left until the deadline of a stream's next unsent instance. */
    public long cyclesLeft(int index) {
        return releases[index] + streams[index].deadline() - cycle;
    }

    /** Returns whether the last instance that was sent of a stream has yet to reach its deadline. */
    boolean isLastSentAlive(int index) {
        return cyclesLeft(index) > streams[index].period();
    }

    /** Returns the index of a stream whose deadline has passed, or -1. */
    public int firstLate() {
        for (int i = 0; i < streams.length; i++) {
            if (cyclesLeft(i) <= 0) {
                return i;
            }
        }
        return -1;
    }

    /** Returns the time that all streams take of an average cycle. */
    public double loadNs() {
        return Arrays.stream(streams).mapToDouble(PeriodicStream::loadNs).sum();
    }

    /** Moves on to the next cycle, the selected instances having been sent in this one. */
    public void advance(WindowSelection sent) {
        for (int i = 0; i < sent.count(); i++) {
            releases[sent.index(i)] += streams[sent.index(i)].period();
        }
        cycle++;
    }

    /** Returns 64 bits that stand for this backlog, and for the same any number of hyperperiods on. */
    public long fingerprint(long hyperperiod) {
        long hash = cycle % hyperperiod;
        for (long release : releases) {
            hash = (hash ^ hash >>> 29) * 0xBF58476D1CE4E5B9L + (release - cycle);
        }
        return hash;
    }

    /** Returns whether this backlog is the other one, some cycles on. Both must have the same streams. */
    public boolean repeats(Backlog earlier) {
        return IntStream.range(0, size()).allMatch(i -> releases[i] - cycle == earlier.releases[i] - earlier.cycle);
    }
}

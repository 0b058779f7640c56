package dev.cantus.master.planning;

import dev.cantus.protocol.trigger.LeaderPage;
import dev.cantus.protocol.trigger.Retime;
import dev.cantus.scheduling.analysis.PeriodicStream;
import dev.cantus.scheduling.analysis.admission.ProvenRequirements;
import dev.cantus.scheduling.analysis.budget.CycleBudget;
import dev.cantus.scheduling.analysis.packing.Backlog;
import dev.cantus.scheduling.analysis.packing.WindowSelection;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What one cycle will carry. The planner never changes a schedule that it has handed over, but makes an amended copy; the
 * dispatcher refills one of its own.
 */
public final class CycleSchedule {
    private final PeriodicStream[] streams;
    private int count;
    private long loadNs;
    private long latencyNs;
    private final long[] dueCycles;
    private final ProvenRequirements proven;
    private List<PeriodicStream> supported = List.of();
    private long supportNs;
    private long retime = Retime.NONE;
    private long verdict = LeaderPage.NONE;

    CycleSchedule(int capacity, ProvenRequirements proven) {
        this.proven = proven;
        dueCycles = new long[capacity];
        streams = new PeriodicStream[capacity];
    }

    CycleSchedule fill(Backlog backlog, WindowSelection selection, BitSet retired) {
        count = 0;
        loadNs = 0;
        latencyNs = 0;
        for (int i = 0; i < selection.count(); i++) {
            PeriodicStream stream = backlog.stream(selection.index(i));
            if (!retired.get(stream.slot())) {
                add(stream, backlog.cycle() + backlog.cyclesLeft(selection.index(i)));
            }
        }
        return this;
    }

    /** The trigger filter: returns this schedule without a stream. */
    CycleSchedule without(int slot) {
        CycleSchedule copy = new CycleSchedule(count, proven);
        IntStream.range(0, count).filter(i -> slot(i) != slot).forEach(i -> copy.add(streams[i], dueCycles[i]));
        copy.retime = retime;
        copy.verdict = verdict;
        return copy.support(supported.stream().filter(stream -> stream.slot() != slot));
    }

    /** Returns this schedule with room for one more instance in the asynchronous window. */
    CycleSchedule supporting(PeriodicStream stream) {
        return copy().support(Stream.concat(supported.stream(), Stream.of(stream)));
    }

    /** Returns this schedule with a {@link Retime} page in its trigger. */
    CycleSchedule retiming(long word) {
        CycleSchedule copy = copy();
        copy.retime = word;
        return copy;
    }

    /** Returns this schedule with the verdict on an update, a {@link LeaderPage}, in its trigger. */
    public CycleSchedule withVerdict(long word) {
        CycleSchedule copy = copy();
        copy.verdict = word;
        return copy;
    }

    /** Returns whether another schedule would make the same trigger. It allocates nothing. */
    boolean saysTheSameAs(CycleSchedule other) {
        boolean same = count == other.count
                && hardStartNs() == other.hardStartNs()
                && supportNs == other.supportNs
                && retime == other.retime
                && verdict == other.verdict;
        for (int i = 0; same && i < count; i++) {
            same = other.names(slot(i));
        }
        return same;
    }

    /** Returns whether an instance of a stream goes in this cycle, in either window. */
    boolean sends(int slot) {
        return names(slot) || supported.stream().anyMatch(stream -> stream.slot() == slot);
    }

    public int count() {
        return count;
    }

    public int slot(int position) {
        return streams[position].slot();
    }

    public PeriodicStream stream(int position) {
        return streams[position];
    }

    /** Returns the cycle at whose start the deadline of that instance falls. */
    public long dueCycle(int position) {
        return dueCycles[position];
    }

    public ProvenRequirements proven() {
        return proven;
    }

    public long loadNs() {
        return loadNs;
    }

    /** Returns how late the publishers of this hard window may be. */
    public long latencyNs() {
        return latencyNs;
    }

    int supportedCount() {
        return supported.size();
    }

    public long supportNs() {
        return supportNs;
    }

    public long drainReserveNs() {
        return budget().drainReserveNs();
    }

    public long hardStartNs() {
        return budget().hardStartNs(loadNs, count, latencyNs);
    }

    public long retime() {
        return retime;
    }

    public long verdict() {
        return verdict;
    }

    public CycleBudget budget() {
        return proven.budget();
    }

    private boolean names(int slot) {
        for (int i = 0; i < count; i++) {
            if (slot(i) == slot) {
                return true;
            }
        }
        return false;
    }

    private CycleSchedule copy() {
        return without(-1);
    }

    private void add(PeriodicStream stream, long dueCycle) {
        dueCycles[count] = dueCycle;
        streams[count++] = stream;
        loadNs += stream.costNs();
        latencyNs = Math.max(latencyNs, budget().bus().latencyNs(stream.latencyNs()));
    }

    private CycleSchedule support(Stream<PeriodicStream> all) {
        supported = all.toList();
        supportNs = supported.stream().mapToLong(PeriodicStream::costNs).sum();
        return this;
    }
}

package dev.cantus.master;

import dev.cantus.protocol.LeaderPage;
import dev.cantus.protocol.Retime;
import dev.cantus.scheduling.analysis.PeriodicStream;
import dev.cantus.scheduling.analysis.budget.CycleBudget;
import dev.cantus.scheduling.analysis.packing.Backlog;
import dev.cantus.scheduling.analysis.packing.WindowSelection;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;

/**
 * What one cycle will carry. The planner never changes a plan that it has handed over, but makes an amended copy; the
 * dispatcher refills one of its own.
 */
final class CyclePlan {
    private final PeriodicStream[] streams;
    private int count;
    private long loadNs;
    private final CycleBudget budget;
    private List<PeriodicStream> supported = List.of();
    private long supportNs;
    private long retime = Retime.NONE;
    private long verdict = LeaderPage.NONE;

    CyclePlan(int capacity, CycleBudget budget) {
        this.budget = budget;
        streams = new PeriodicStream[capacity];
    }

    CyclePlan fill(Backlog backlog, WindowSelection selection, BitSet retired) {
        count = 0;
        loadNs = 0;
        for (int i = 0; i < selection.count(); i++) {
            PeriodicStream stream = backlog.stream(selection.index(i));
            if (!retired.get(stream.slot())) {
                add(stream);
            }
        }
        return this;
    }

    /** The trigger filter: returns this plan without a stream. */
    CyclePlan without(int slot) {
        CyclePlan copy = new CyclePlan(count, budget);
        Arrays.stream(streams, 0, count).filter(stream -> stream.slot() != slot).forEach(copy::add);
        copy.retime = retime;
        copy.verdict = verdict;
        return copy.support(supported.stream().filter(stream -> stream.slot() != slot));
    }

    /** Returns this plan with room for one more instance in the asynchronous window. */
    CyclePlan supporting(PeriodicStream stream) {
        return copy().support(Stream.concat(supported.stream(), Stream.of(stream)));
    }

    /** Returns this plan with a {@link Retime} page in its trigger. */
    CyclePlan retiming(long word) {
        CyclePlan copy = copy();
        copy.retime = word;
        return copy;
    }

    /** Returns this plan with the verdict on an update, a {@link LeaderPage}, in its trigger. */
    CyclePlan withVerdict(long word) {
        CyclePlan copy = copy();
        copy.verdict = word;
        return copy;
    }

    /** Returns whether another plan would make the same trigger. It allocates nothing. */
    boolean saysTheSameAs(CyclePlan other) {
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

    int count() {
        return count;
    }

    int slot(int position) {
        return streams[position].slot();
    }

    long loadNs() {
        return loadNs;
    }

    int supportedCount() {
        return supported.size();
    }

    long supportNs() {
        return supportNs;
    }

    long drainReserveNs() {
        return budget.drainReserveNs();
    }

    long hardStartNs() {
        return budget.hardStartNs(loadNs, count);
    }

    long retime() {
        return retime;
    }

    long verdict() {
        return verdict;
    }

    CycleBudget budget() {
        return budget;
    }

    private boolean names(int slot) {
        for (int i = 0; i < count; i++) {
            if (slot(i) == slot) {
                return true;
            }
        }
        return false;
    }

    private CyclePlan copy() {
        return without(-1);
    }

    private void add(PeriodicStream stream) {
        streams[count++] = stream;
        loadNs += stream.costNs();
    }

    private CyclePlan support(Stream<PeriodicStream> all) {
        supported = all.toList();
        supportNs = supported.stream().mapToLong(PeriodicStream::costNs).sum();
        return this;
    }
}

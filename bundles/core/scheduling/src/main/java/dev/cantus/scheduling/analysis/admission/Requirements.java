package dev.cantus.scheduling.analysis.admission;

import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import dev.cantus.scheduling.analysis.PeriodicStream;
import dev.cantus.scheduling.analysis.SporadicStream;
import dev.cantus.scheduling.analysis.budget.CycleBudget;
import dev.cantus.scheduling.analysis.packing.Backlog;
import java.util.BitSet;
import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** The hard streams of a bus, at the start of one cycle. Its backlog is never advanced. */
public record Requirements(Backlog periodic, List<SporadicStream> sporadic) {
    public Requirements {
        sporadic = List.copyOf(sporadic);
    }

    public static Requirements none(long cycle) {
        return new Requirements(Backlog.empty(cycle), List.of());
    }

    public Requirements with(PeriodicStream stream, long firstRelease) {
        return new Requirements(periodic.with(stream, firstRelease), sporadic);
    }

    public Requirements with(SporadicStream stream) {
        return new Requirements(
                periodic, Stream.concat(sporadic.stream(), Stream.of(stream)).toList());
    }

    public Requirements without(StreamInfo stream) {
        if (stream.terms() instanceof Terms.Periodic) {
            return new Requirements(periodic.without(slot -> slot == stream.slot()), sporadic);
        }
        return new Requirements(
                periodic,
                sporadic.stream()
                        .filter(s -> s.node() != stream.node() || s.tag() != stream.tag())
                        .toList());
    }

    /** Returns the burst for a node's next sporadic stream: enough for one cycle of all its streams, within the limit. */
    public int burstWith(int node, long minIntervalNs, long cycleNs) {
        List<SporadicStream> own =
                sporadic.stream().filter(stream -> stream.node() == node).toList();
        long frames = LongStream.concat(
                        LongStream.of(minIntervalNs), own.stream().mapToLong(SporadicStream::minIntervalNs))
                .map(ns -> 1 + cycleNs / ns)
                .sum();
        return Math.max(CycleBudget.burst(own), (int) Math.min(frames, BusParameters.SPORADIC_BURST));
    }

    /** Returns the lowest slot that no stream has, which keeps the trigger short. */
    public int freeSlot() {
        BitSet taken = new BitSet();
        periodic.streams().forEach(stream -> taken.set(stream.slot()));
        return taken.nextClearBit(0);
    }
}

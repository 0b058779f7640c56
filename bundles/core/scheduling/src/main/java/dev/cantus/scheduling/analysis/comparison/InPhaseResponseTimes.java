package dev.cantus.scheduling.analysis.comparison;

import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.PeriodicStream;
import dev.cantus.scheduling.analysis.packing.Backlog;
import dev.cantus.scheduling.analysis.packing.WindowPacker;
import dev.cantus.scheduling.analysis.packing.WindowSelection;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.OptionalInt;

/**
 * The timeline of the FTT-CAN paper (Fig. 5 and condition C3): all streams are released together, and each one's
 * response is the cycle in which it is first sent. That is not the worst case, and says nothing of other phases.
 */
public final class InPhaseResponseTimes {
    /** A stream that has waited for so long is given up, however far away its deadline is. */
    private static final int MAX_CYCLES = 10_000;

    private InPhaseResponseTimes() {}

    /** Returns each stream's response in cycles, or nothing if it is late. It throws whatever the policy throws. */
    public static List<OptionalInt> responses(
            List<PeriodicStream> streams, SchedulingPolicy policy, long cycleNs, long windowNs) {
        Backlog backlog = Backlog.empty(0);
        for (PeriodicStream stream : streams) {
            backlog = backlog.with(stream, 0);
        }
        WindowPacker packer = new WindowPacker(policy, cycleNs, windowNs, streams);
        WindowSelection leaving = new WindowSelection(streams.size());
        List<OptionalInt> responses = new ArrayList<>(Collections.nCopies(streams.size(), OptionalInt.empty()));
        BitSet decided = new BitSet();
        // The paper stops once the last stream is placed, but a short frame can overtake a longer one that is not.
        for (int cycle = 1; cycle <= MAX_CYCLES && decided.cardinality() < streams.size(); cycle++) {
            packer.pack(backlog, leaving);
            BitSet sent = new BitSet();
            for (int i = 0; i < leaving.count(); i++) {
                sent.set(leaving.index(i));
            }
            for (int i = 0; i < streams.size(); i++) {
                if (sent.get(i) && !decided.get(i)) {
                    responses.set(i, OptionalInt.of(cycle));
                    decided.set(i);
                } else if (!sent.get(i) && backlog.cyclesLeft(i) == 1) {
                    leaving.add(backlog, i); // A late instance is dropped, since no policy expects one.
                    decided.set(i);
                }
            }
            backlog.advance(leaving);
        }
        return List.copyOf(responses);
    }
}

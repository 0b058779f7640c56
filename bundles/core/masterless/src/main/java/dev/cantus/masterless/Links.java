package dev.cantus.masterless;

import dev.cantus.can.CanFrame;
import dev.cantus.masterless.plan.Plan;
import dev.cantus.masterless.plan.Slot;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Tells which slot of a chain a frame belongs to. */
final class Links {
    static final int NONE = -1;

    private static final int[] NO_SLOTS = {};

    private final Plan plan;
    private final int markerTag;
    private final int[][] streamsByTag;
    private final int[][] slotsByStream;
    private final int[] heads = new int[Identifier.NODES + 1];

    Links(Plan plan, int markerTag) {
        this.plan = plan;
        this.markerTag = markerTag;
        int streams = plan.bookings().size();
        this.streamsByTag =
                group(IntStream.range(0, streams), stream -> plan.stream(stream).tag(), Identifier.TAGS);
        this.slotsByStream = group(
                IntStream.range(0, plan.slots().size())
                        .filter(i -> slot(i).use() == Slot.Use.DATA || slot(i).use() == Slot.Use.FAST),
                i -> slot(i).stream(),
                streams);
        Arrays.fill(heads, NONE);
        for (int i = plan.slots().size() - 1; i >= 0; i--) {
            if (slot(i).isLink()
                    && (slot(i).stream() == Slot.NO_STREAM || slotsByStream[slot(i).stream()].length == 1)) {
                heads[slot(i).node()] = i;
            }
        }
    }

    /** Returns a node's first slot that comes once a round, or {@link #NONE}. If it has no data, a marker goes there. */
    int head(int node) {
        return heads[node];
    }

    int markerTag() {
        return markerTag;
    }

    /** Returns the stream of a data frame, or {@link Slot#NO_STREAM}. */
    int streamOf(CanFrame frame) {
        int tag = Identifier.tag(frame.id());
        boolean known = Identifier.priority(frame.id()) != Priority.TRIGGER;
        for (int stream : known ? streamsByTag[tag] : NO_SLOTS) {
            if (plan.stream(stream).node() == Identifier.node(frame.id())) {
                return stream;
            }
        }
        return Slot.NO_STREAM;
    }

    /** Returns the last slot of a frame's kind that may have begun by this far into a round, or the last of all. */
    int slotOf(CanFrame frame, long inRoundNs) {
        if (Identifier.priority(frame.id()) == Priority.TRIGGER) {
            return Identifier.tag(frame.id()) == markerTag ? heads[Identifier.node(frame.id())] : NONE;
        }
        int stream = streamOf(frame);
        int[] candidates = stream == Slot.NO_STREAM ? NO_SLOTS : slotsByStream[stream];
        int low = 0;
        for (int high = candidates.length; low < high; ) {
            int middle = (low + high) >>> 1;
            if (slot(candidates[middle]).earliestNs() <= inRoundNs) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return candidates.length == 0 ? NONE : candidates[(low == 0 ? candidates.length : low) - 1];
    }

    /** Returns the start of the last round in which a slot may have begun by this virtual time. */
    long baseNs(int index, long virtualNs) {
        long sinceNs = virtualNs - slot(index).earliestNs();
        return sinceNs - Math.floorMod(sinceNs, plan.roundNs());
    }

    static int[][] group(IntStream items, IntUnaryOperator key, int keys) {
        Map<Integer, List<Integer>> groups = items.boxed().collect(Collectors.groupingBy(key::applyAsInt));
        int[][] table = new int[keys][];
        Arrays.fill(table, NO_SLOTS);
        groups.forEach((k, group) ->
                table[k] = group.stream().mapToInt(Integer::intValue).toArray());
        return table;
    }

    private Slot slot(int index) {
        return plan.slots().get(index);
    }
}

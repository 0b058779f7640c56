package dev.cantus.masterless.chain;

import dev.cantus.can.CanFrame;
import dev.cantus.masterless.plan.Plan;
import dev.cantus.masterless.plan.TimeSlot;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Tells which time slot of a chain a frame belongs to. */
final class TimeSlotMatcher {
    static final int NONE = -1;

    private static final int[] NO_INDEXES = {};

    private final Plan plan;
    private final int markerTag;
    private final int[][] streamsByTag;
    private final int[][] timeSlotsByStream;
    private final int[] heads = new int[Identifier.NODES + 1];

    TimeSlotMatcher(Plan plan, int markerTag) {
        this.plan = plan;
        this.markerTag = markerTag;
        int streams = plan.reservations().size();
        this.streamsByTag =
                group(IntStream.range(0, streams), stream -> plan.stream(stream).tag(), Identifier.TAGS);
        this.timeSlotsByStream = group(
                IntStream.range(0, plan.timeSlots().size())
                        .filter(i -> timeSlot(i).use() == TimeSlot.Use.DATA
                                || timeSlot(i).use() == TimeSlot.Use.FAST),
                i -> timeSlot(i).stream(),
                streams);
        Arrays.fill(heads, NONE);
        for (int i = plan.timeSlots().size() - 1; i >= 0; i--) {
            if (timeSlot(i).isScheduled()
                    && (timeSlot(i).stream() == TimeSlot.NO_STREAM
                            || timeSlotsByStream[timeSlot(i).stream()].length == 1)) {
                heads[timeSlot(i).node()] = i;
            }
        }
    }

    /**
     * Returns a node's first time slot that comes once a round, or {@link #NONE}. If it has no data, a
     * marker goes there.
     */
    int head(int node) {
        return heads[node];
    }

    int markerTag() {
        return markerTag;
    }

    /** Returns the stream of a data frame, or {@link TimeSlot#NO_STREAM}. */
    int streamOf(CanFrame frame) {
        int tag = Identifier.tag(frame.id());
        boolean known = Identifier.priority(frame.id()) != Priority.TRIGGER;
        for (int stream : known ? streamsByTag[tag] : NO_INDEXES) {
            if (plan.stream(stream).node() == Identifier.node(frame.id())) {
                return stream;
            }
        }
        return TimeSlot.NO_STREAM;
    }

    /**
     * Returns the last time slot of a frame's kind that may have begun by this far into a round, or the last of all.
     */
    int timeSlotOf(CanFrame frame, long inRoundNs) {
        if (Identifier.priority(frame.id()) == Priority.TRIGGER) {
            return Identifier.tag(frame.id()) == markerTag ? heads[Identifier.node(frame.id())] : NONE;
        }
        int stream = streamOf(frame);
        int[] candidates = stream == TimeSlot.NO_STREAM ? NO_INDEXES : timeSlotsByStream[stream];
        int low = 0;
        for (int high = candidates.length; low < high; ) {
            int middle = (low + high) >>> 1;
            if (timeSlot(candidates[middle]).earliestNs() <= inRoundNs) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return candidates.length == 0 ? NONE : candidates[(low == 0 ? candidates.length : low) - 1];
    }

    /** Returns the start of the last round in which a time slot may have begun by this virtual time. */
    long baseNs(int index, long virtualNs) {
        long sinceNs = virtualNs - timeSlot(index).earliestNs();
        return sinceNs - Math.floorMod(sinceNs, plan.roundNs());
    }

    static int[][] group(IntStream items, IntUnaryOperator key, int keys) {
        Map<Integer, List<Integer>> groups = items.boxed().collect(Collectors.groupingBy(key::applyAsInt));
        int[][] table = new int[keys][];
        Arrays.fill(table, NO_INDEXES);
        groups.forEach((k, group) ->
                table[k] = group.stream().mapToInt(Integer::intValue).toArray());
        return table;
    }

    private TimeSlot timeSlot(int index) {
        return plan.timeSlots().get(index);
    }
}

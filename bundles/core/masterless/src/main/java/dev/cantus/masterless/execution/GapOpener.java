package dev.cantus.masterless.execution;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.masterless.plan.Gap;
import dev.cantus.masterless.plan.Plan;
import dev.cantus.masterless.plan.TimeSlot;
import dev.cantus.node.spi.Timekeeper;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.StreamInfo;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.LongUnaryOperator;
import java.util.stream.IntStream;

/** Opens a node's {@link Gap}s: once the frames of all time slots before have been heard, and at the latest when those have ended. */
final class GapOpener {
    /** A time slot before a gap, by the identifier of its frame and in the gap's round. */
    private record Awaited(int sender, long offerNs, long endNs) {}

    private static final int NOT_HEARD = -1;

    private final List<Gap> gaps;
    private final List<List<Awaited>> awaited = new ArrayList<>();
    private final RoundSteps steps;
    private final int[] ids;
    private final long[] heardNs;
    private final LongUnaryOperator localNs;

    /** The operator turns a virtual time into one of the node's clock. */
    GapOpener(Plan plan, int node, LongUnaryOperator localNs) {
        this.localNs = localNs;
        this.gaps = Gap.of(plan, node).stream()
                .sorted(Comparator.comparingLong(Gap::fromNs))
                .toList();
        this.steps = new RoundSteps(
                plan.roundNs(),
                IntStream.range(0, gaps.size())
                        .mapToObj(i -> new RoundSteps.Step(
                                RoundSteps.Kind.OPEN, i, gaps.get(i).fromNs()))
                        .toList());
        this.ids = plan.roster().streams().stream()
                .mapToInt(entry -> idOf(entry.stream()))
                .sorted()
                .toArray();
        this.heardNs = new long[ids.length];
        Arrays.fill(heardNs, Long.MIN_VALUE);
        for (int i = 0; i < gaps.size(); i++) {
            long sinceNs =
                    i > 0 ? gaps.get(i - 1).fromNs() : gaps.get(gaps.size() - 1).fromNs() - plan.roundNs();
            awaited.add(timeSlotsEnding(plan, sinceNs, gaps.get(i).fromNs()));
        }
    }

    void seek(long virtualNs) {
        steps.seek(virtualNs);
    }

    void onFrame(CanFrame frame, long endNs) {
        int sender =
                Arrays.binarySearch(ids, Identifier.of(0, Identifier.node(frame.id()), Identifier.tag(frame.id())));
        if (sender >= 0 && Identifier.priority(frame.id()) != Priority.TRIGGER) {
            heardNs[sender] = endNs;
        }
    }

    /** Returns when it must next run, unless a frame comes first. */
    long work(Timekeeper.TimeSlots node, long nowNs) {
        while (steps.atNs() != CanPort.NEVER && (localNs.applyAsLong(steps.atNs()) <= nowNs || isFreeEarly(nowNs))) {
            Gap gap = gaps.get(steps.step().index());
            long untilNs = localNs.applyAsLong(steps.baseNs() + gap.untilNs());
            if (gap.owned()) {
                node.ownUntil(untilNs);
            } else {
                node.openUntil(untilNs);
            }
            steps.advance();
        }
        return steps.atNs() == CanPort.NEVER ? CanPort.NEVER : localNs.applyAsLong(steps.atNs());
    }

    private boolean isFreeEarly(long nowNs) {
        List<Awaited> before = awaited.get(steps.step().index());
        for (int i = before.size() - 1; i >= 0; i--) {
            Awaited slot = before.get(i);
            boolean heard = slot.sender != NOT_HEARD
                    && heardNs[slot.sender] > localNs.applyAsLong(steps.baseNs() + slot.offerNs);
            if (!heard && localNs.applyAsLong(steps.baseNs() + slot.endNs) > nowNs) {
                return false;
            }
        }
        return !before.isEmpty();
    }

    /** Linear time has no gaps that open early, since its rounds do not follow each other. */
    private List<Awaited> timeSlotsEnding(Plan plan, long sinceNs, long untilNs) {
        List<Awaited> ending = new ArrayList<>();
        for (TimeSlot slot : plan.chain() != null && plan.chain().isLinear() ? List.<TimeSlot>of() : plan.timeSlots()) {
            long shiftNs = Math.floorDiv(untilNs - slot.endNs(), plan.roundNs()) * plan.roundNs();
            if (slot.endNs() + shiftNs > sinceNs) {
                int sender = slot.stream() == TimeSlot.NO_STREAM
                        ? NOT_HEARD
                        : Arrays.binarySearch(ids, idOf(plan.stream(slot.stream())));
                ending.add(new Awaited(sender, plan.offerNs(slot) + shiftNs, slot.endNs() + shiftNs));
            }
        }
        return ending;
    }

    private static int idOf(StreamInfo stream) {
        return Identifier.of(0, stream.node(), stream.tag());
    }
}

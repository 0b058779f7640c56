package dev.cantus.scheduling.analysis.budget;

import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.scheduling.analysis.Arithmetic;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The plain CAN devices on a bus. They send whenever they like, in the uncontrolled mode of FTT-CAN, so their frames
 * block and delay Cantus's and every window must allow for that.
 *
 * @param eventsPerCycle how many frames of the messages that have no period are assumed in one cycle, all together
 */
public record DeviceTraffic(List<Frame> frames, int eventsPerCycle) {
    public static final DeviceTraffic NONE = new DeviceTraffic(List.of(), 0);

    /**
     * One message of a device.
     *
     * @param costNs the longest that it takes
     * @param periodNs 0 if it has none
     */
    public record Frame(String name, int id, boolean extended, long costNs, long periodNs) {
        /** Returns the priority of the Cantus frames that it ties with in the first eight bits of arbitration. */
        public int priority() {
            return extended ? Identifier.priority(id) : id >>> 3;
        }
    }

    public DeviceTraffic {
        frames = List.copyOf(frames);
    }

    public DeviceTraffic plus(DeviceTraffic others) {
        return new DeviceTraffic(
                Stream.concat(frames.stream(), others.frames.stream()).toList(),
                eventsPerCycle + others.eventsPerCycle);
    }

    /** Returns the longest that one of their frames, once begun, can hold up any other. */
    public long blockingNs() {
        return frames.stream().mapToLong(Frame::costNs).max().orElse(0);
    }

    /**
     * Returns the most time that they can take from frames of a priority, within a span. A device's frame can be held up
     * itself, and then follow its predecessor closely, so the span counts a cycle longer.
     */
    public long interferenceNs(int priority, long spanNs, long cycleNs) {
        long periodicNs = 0;
        long longestEventNs = 0;
        for (Frame frame : frames) {
            if (frame.priority() <= priority && frame.periodNs() > 0) {
                periodicNs += Arithmetic.ceilDiv(spanNs + cycleNs, frame.periodNs()) * frame.costNs();
            } else if (frame.priority() <= priority) {
                longestEventNs = Math.max(longestEventNs, frame.costNs());
            }
        }
        return periodicNs + (Arithmetic.ceilDiv(spanNs, cycleNs) + 1) * eventsPerCycle * longestEventNs;
    }

    /** Returns the tags that no stream may have, because a frame of it could then have a device's identifier. */
    public Set<Integer> takenTags() {
        return frames.stream()
                .filter(frame -> frame.extended() && Priority.isData(frame.priority()))
                .map(frame -> Identifier.tag(frame.id()))
                .collect(Collectors.toSet());
    }

    /** Returns why they cannot share a bus with Cantus, if an identifier lies where triggers and control frames do. */
    public Optional<String> clash() {
        return frames.stream()
                .filter(frame -> frame.extended()
                        && (frame.priority() == Priority.TRIGGER || Priority.isControl(frame.priority())))
                .findFirst()
                .map(frame ->
                        "the device message %s has the identifier %08X, which cannot be kept apart from Cantus's %s"
                                .formatted(
                                        frame.name(),
                                        frame.id(),
                                        frame.priority() == Priority.TRIGGER ? "triggers" : "control frames"));
    }
}

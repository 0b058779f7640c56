package dev.cantus.masterless.plan;

import dev.cantus.node.spi.Node;
import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.ChannelClass;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.grants.FixedPlan;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A compiled network: a calendar, or with {@code chain} a chain. Every node of the bus has the same.
 *
 * @param bus its cycle is the round
 * @param roster its list of tags is empty, since they are too sparse
 * @param members how many of the roster's nodes, from the first, may give the time; the others only listen
 * @param reservations one for each stream of the roster
 * @param timeSlots by their start, but for those of nodes with no clock, which come last
 * @param softWindows none where frames can be aborted, since those may be offered at any time
 * @param skewNs how far two nodes' clocks may be apart
 */
public record Plan(
        BusParameters bus,
        Roster roster,
        int members,
        List<StreamReservation> reservations,
        List<TimeSlot> timeSlots,
        List<SoftTrafficWindow> softWindows,
        long skewNs,
        @Nullable ChainTables chain,
        List<Refusal> refusals)
        implements FixedPlan {
    /** A publisher that the network file names and that has no room. */
    public record Refusal(String subject, String publisher, String reason) {}

    public Plan {
        reservations = List.copyOf(reservations);
        timeSlots = List.copyOf(timeSlots);
        softWindows = List.copyOf(softWindows);
        refusals = List.copyOf(refusals);
    }

    public long roundNs() {
        return bus.cycleNs();
    }

    public StreamInfo stream(int index) {
        return roster.streams().get(index).stream();
    }

    public String subject(int stream) {
        return roster.streams().get(stream).asked().subject();
    }

    /** Returns the longest that the frame of a time slot takes. */
    public long frameNs(TimeSlot timeSlot) {
        return bus.frameNs(
                timeSlot.stream() != TimeSlot.NO_STREAM
                        ? stream(timeSlot.stream()).frameBytes()
                        : isCalendar() ? Long.BYTES : 0);
    }

    /** Returns the earliest that the frame of a time slot is offered. */
    public long offerNs(TimeSlot timeSlot) {
        return isCalendar() ? timeSlot.startNs() : timeSlot.earliestNs();
    }

    /** Returns the time that the frames of periodic streams take in a round, at their usual periods. */
    public long periodicNs() {
        return timeSlots.stream()
                .filter(timeSlot -> timeSlot.stream() != TimeSlot.NO_STREAM && timeSlot.use() != TimeSlot.Use.FAST)
                .filter(timeSlot -> stream(timeSlot.stream()).terms() instanceof Terms.Periodic)
                .mapToLong(this::frameNs)
                .sum();
    }

    @Override
    public long reservedNs() {
        return timeSlots.stream()
                .mapToLong(timeSlot -> isCalendar() ? timeSlot.endNs() - timeSlot.startNs() : frameNs(timeSlot))
                .sum();
    }

    public Optional<String> refusal(String subject, String publisher) {
        return refusals.stream()
                .filter(refusal ->
                        refusal.subject().equals(subject) && refusal.publisher().equals(publisher))
                .map(Refusal::reason)
                .findFirst();
    }

    @Override
    public String timing() {
        return isCalendar() ? "calendar" : "chained";
    }

    @Override
    public boolean isCalendar() {
        return chain == null;
    }

    @Override
    public @Nullable Long worstCaseNs(StreamInfo stream) {
        for (int i = 0; i < reservations.size() && stream.terms().channelClass() == ChannelClass.HRT; i++) {
            if (stream(i).node() == stream.node() && stream(i).tag() == stream.tag()) {
                return reservations.get(i).worstCaseNs();
            }
        }
        return null;
    }

    @Override
    public StreamInfo admit(int node, Announcement asked) {
        if (node == Node.NO_NUMBER) {
            throw new IllegalArgumentException("this node is not among the network file's nodes");
        }
        if (asked.ordinal() > 0) {
            throw new IllegalArgumentException("without a master, a node has one publisher of each subject");
        }
        if (asked.contexts().isClaimed()
                && roster.streams().stream()
                        .anyMatch(other -> other.stream().node() != node
                                && other.asked().subject().equals(asked.subject()))) {
            throw new IllegalArgumentException(
                    "it cannot be claimed, since the network file has another publisher of it");
        }
        for (int i = 0; i < reservations.size(); i++) {
            StreamInfo has = stream(i);
            if (has.node() == node && subject(i).equals(asked.subject())) {
                Terms terms = reservations.get(i).fit(roster.streams().get(i), asked);
                return new StreamInfo(node, has.tag(), has.subjectTag(), terms, asked.contexts(), has.slot(), 0);
            }
        }
        throw new IllegalArgumentException(refusal(asked.subject(), nameOf(node))
                .orElse("the network file does not have " + nameOf(node) + " as its publisher"));
    }
}

package dev.cantus.protocol;

import java.util.List;

/**
 * All that a master has handed out in one epoch. A network that is commissioned from a file starts with the same
 * roster on every node, and so need not ask for any of it over the bus.
 *
 * @param nodes by number
 * @param tags by number
 */
public record Roster(int epoch, List<Member> nodes, List<Binding> tags, List<Entry> streams) {
    public Roster {
        nodes = List.copyOf(nodes);
        tags = List.copyOf(tags);
        streams = List.copyOf(streams);
    }

    public static Roster empty(int epoch) {
        return new Roster(epoch, List.of(), List.of(), List.of());
    }

    /** A node, whose name is empty until it has said hello. */
    public record Member(long identity, String name) {
        /** What stands in the place of a number that has been given up, and can be handed out again. */
        public static final Member VACANT = new Member(0, "");
    }

    /** What a tag stands for: a subject, as its nodes' publishers of this ordinal send it. */
    public record Binding(String subject, int ordinal) {
        /** Returns what stands in the place of a tag that is kept from use. No subject has an empty name. */
        public static Binding withheld(int tag) {
            return new Binding("", tag);
        }
    }

    /**
     * A row of the requirements table: what was asked for, and what was admitted.
     *
     * @param changed whether an operator has set its times, which then outlast what its publisher asks for
     */
    public record Entry(Announcement asked, StreamInfo stream, boolean changed) {}
}

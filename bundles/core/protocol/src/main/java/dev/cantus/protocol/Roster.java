package dev.cantus.protocol;

import dev.cantus.can.CanController;
import java.util.List;

/**
 * All that a master has handed out in one epoch. A network that is commissioned from a file starts with the same
 * roster on every node, and so need not ask for any of it over the bus.
 *
 * @param nodes by number
 * @param tags by number
 */
public record Roster(int epoch, List<Member> nodes, List<Binding> tags, List<Entry> streams, ChangeHistory history) {
    public Roster {
        nodes = List.copyOf(nodes);
        tags = List.copyOf(tags);
        streams = List.copyOf(streams);
    }

    public Roster(int epoch, List<Member> nodes, List<Binding> tags, List<Entry> streams) {
        this(epoch, nodes, tags, streams, ChangeHistory.NONE);
    }

    /** Returns these tables in another epoch. Every node joins again there, so none holds a number or tag from before. */
    public Roster inEpoch(int next, List<Entry> entries) {
        List<Member> members = nodes.stream()
                .map(node -> new Member(node.identity(), node.name(), true, node.controller()))
                .toList();
        return new Roster(next, members, tags, entries, history);
    }

    public static Roster empty(int epoch) {
        return new Roster(epoch, List.of(), List.of(), List.of());
    }

    /**
     * A node, whose name is empty until it has said hello.
     *
     * @param leased whether it holds its number and tags under a {@link Lease}, which a node of release 1.0 does not
     */
    public record Member(long identity, String name, boolean leased, CanController controller) {
        /** What stands in the place of a number that has been given up, and can be handed out again. */
        public static final Member VACANT = new Member(0, "");

        public Member(long identity, String name) {
            this(identity, name, true);
        }

        public Member(long identity, String name, boolean leased) {
            this(identity, name, leased, CanController.BACK_TO_BACK);
        }
    }

    /** What a tag stands for: a subject, as its nodes' publishers of this ordinal send it. */
    public record Binding(String subject, int ordinal) {
        /** Returns what stands in the place of a tag that is free, or kept from use. No subject has an empty name. */
        public static Binding vacant(int tag) {
            return new Binding("", tag);
        }

        public boolean isVacant() {
            return subject.isEmpty();
        }
    }

    /**
     * A row of the requirements table: what was asked for, and what was admitted.
     *
     * @param changed whether an operator has set its times, which then outlast what its publisher asks for
     * @param stamp names the last change of its times in the {@link ChangeHistory}
     */
    public record Entry(Announcement asked, StreamInfo stream, boolean changed, long stamp) {
        public Entry(Announcement asked, StreamInfo stream, boolean changed) {
            this(asked, stream, changed, ChangeHistory.NO_STAMP);
        }
    }
}

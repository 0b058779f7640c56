package dev.cantus.protocol;

import java.util.List;

/**
 * Some rows of the leader's directory: its nodes, and who publishes and subscribes to what. The leader numbers each change of a row,
 * so a node asks only for what it lacks.
 *
 * @param edition the numbering that {@code version} belongs to. A reader that has rows of another starts anew.
 * @param version the last change that the reader now has
 */
public record DirectoryPage(Extent extent, long edition, long version, List<Row> rows) {
    /** A reader asks at least once in so many cycles, and the directory counts as being read for twice as long. */
    public static final int POLL_CYCLES = 512;

    /** How much a reader has with this page. */
    public enum Extent {
        /** Nobody has asked for it. It names the subject of a stream that has just been granted. */
        NAME,
        /** More rows are waiting. */
        PART,
        /** It has all the rows, but nodes may have yet to report their subscriptions. */
        STREAMS,
        WHOLE
    }

    /** A row replaces any other with its key. */
    public sealed interface Row {
        int key();
    }

    public record NodeName(int node, String name) implements Row {
        @Override
        public int key() {
            return Identifier.of(1, node, 0);
        }
    }

    /** It comes before the other rows of its subject. */
    public record SubjectName(int tag, String subject) implements Row {
        public SubjectName {
            Names.check("subject", subject);
        }

        @Override
        public int key() {
            return Identifier.of(2, 0, tag);
        }
    }

    public record Published(StreamInfo stream) implements Row {
        @Override
        public int key() {
            return Identifier.of(3, stream.node(), stream.tag());
        }
    }

    /** The layout is the one that the subscriber expects, or an empty text. */
    public record Subscribed(int node, int tag, String layout) implements Row {
        @Override
        public int key() {
            return Identifier.of(4, node, tag);
        }
    }

    public record Removed(int key) implements Row {}

    public DirectoryPage {
        rows = List.copyOf(rows);
    }
}

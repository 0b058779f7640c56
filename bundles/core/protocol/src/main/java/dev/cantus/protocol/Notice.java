package dev.cantus.protocol;

import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the master tells the nodes. Every node hears every notice. */
public sealed interface Notice {
    /** This stream exists, on these terms. */
    record Described(StreamInfo stream) implements Notice {}

    /** This stream is no more. */
    record Gone(int node, int tag, Why why) implements Notice {
        public enum Why {
            /** Its publisher gave it up. */
            WITHDRAWN,
            /** An operator took it from its publisher. */
            REMOVED,
            /** Its publisher had gone silent, and may announce it again. */
            RECLAIMED
        }
    }

    /**
     * A request was carried out.
     *
     * @param streams how many of the notices just before this one describe the streams that the request was about
     * @param held in the answer to a hello, streams that the node need not announce again
     * @param page in the answer to a {@link Request.Browse}; and to an announcement, while the directory is being read
     */
    record Done(
            int node,
            int requestId,
            int subjectTag,
            int streams,
            List<HeldStream> held,
            @Nullable DirectoryPage page) implements Notice {
        public static final int MAX_HELD = 16;

        public Done {
            held = List.copyOf(held);
        }

        public Done(int node, int requestId, int subjectTag, int streams, List<HeldStream> held) {
            this(node, requestId, subjectTag, streams, held, null);
        }

        public Done(int node, int requestId, int subjectTag, int streams) {
            this(node, requestId, subjectTag, streams, List.of());
        }
    }

    /** Asks every node which tags it uses, so that the master can take the others back. */
    record Census(long number) implements Notice {}

    /** One piece of something for the backup masters, which other nodes ignore. */
    record Part(int index, int count, ByteBuffer bytes) implements Notice {
        public static final int MAX_BYTES = 120;
    }

    /** A request changed nothing, for a reason that is meant for the user. */
    record Refused(int node, int requestId, String reason) implements Notice {}
}

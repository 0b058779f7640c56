package dev.cantus.node.binding;

import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.DirectoryPage;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.StreamInfo;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Something that a node needs from the master. */
public interface PendingRequest {
    /** Returns the request to make, or null if none is needed any more. */
    @Nullable
    Request request();

    /** Returns what it would announce, if it is a sender's first request for its stream. It changes nothing. */
    default @Nullable Announcement announcement() {
        return null;
    }

    /** The answer has a page of the directory. {@link #done} follows. */
    default void listed(DirectoryPage page) {}

    /** The master has done it, and these are the streams concerned. */
    default void done(int subjectTag, List<StreamInfo> streams) {}

    default void refused(String reason) {}

    /** A fixed plan has no such subject, though a later one may. */
    default void unknown(String reason) {
        refused(reason);
    }

    /** Returns whether it must be run again for a master that has forgotten everything. */
    default boolean outlivesEpoch() {
        return false;
    }
}

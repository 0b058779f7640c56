package dev.cantus.masterless.plan;

import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.Terms;
import java.util.List;

/**
 * What a chain has beside its time slots.
 *
 * @param start the stream that starts each run of linear time, or {@link TimeSlot#NO_STREAM} for circular
 *     time
 * @param followsSpeed whether a round stretches to the time between the last two starts
 */
public record ChainTables(List<Reaction> reactions, int start, boolean followsSpeed) {
    /** The subject on which new tables are downloaded. */
    public static final String TABLES = "cantus/tables";

    /** What each node asks for that can download tables. */
    public static final Announcement DOWNLOAD = new Announcement(TABLES, new Terms.Bulk(1 << 20, 1));

    public ChainTables {
        reactions = List.copyOf(reactions);
    }

    public boolean isLinear() {
        return start != TimeSlot.NO_STREAM;
    }
}

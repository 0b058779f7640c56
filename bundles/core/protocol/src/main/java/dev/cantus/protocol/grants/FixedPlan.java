package dev.cantus.protocol.grants;

import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.StreamInfo;

/** What a node needs to know of a schedule that comes from a network file, and not from a master. It never changes. */
public interface FixedPlan extends Grants {
    /** Returns the name of its timing, as the network file has it. */
    String timing();

    /** Returns the bus, whose cycle is the round. */
    BusParameters bus();

    /** Returns whether every hard event, sporadic ones too, goes in a slot and is delivered at that slot's deadline. */
    boolean isCalendar();

    /** Returns the stream that a node gets for an announcement, or throws IllegalArgumentException with why none. */
    StreamInfo admit(int node, Announcement asked);

    /** Returns the part of a round that no other hard stream can have. */
    long reservedNs();
}

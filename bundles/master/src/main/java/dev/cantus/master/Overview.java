package dev.cantus.master;

import dev.cantus.protocol.ChannelClass;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.scheduling.analysis.Timetable;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The master's tables at one moment, with the timetable that proves them.
 *
 * @param silent the streams whose publishers have not been heard for too long
 */
public record Overview(Roster roster, Timetable timetable, Set<StreamInfo> silent) {
    /** Returns a node's name, or its number while that is not known. */
    public String nameOf(int node) {
        String name = roster.nodes().get(node).name();
        return name.isEmpty() ? "node " + node : name;
    }

    /** Returns a hard stream's bound, or null for any other. */
    public @Nullable Long worstCaseNs(StreamInfo stream) {
        OptionalLong bound = stream.terms().channelClass() == ChannelClass.HRT
                ? timetable.worstCaseNs(stream)
                : OptionalLong.empty();
        return bound.isPresent() ? Long.valueOf(bound.getAsLong()) : null;
    }
}

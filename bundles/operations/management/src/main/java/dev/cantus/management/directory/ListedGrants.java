package dev.cantus.management.directory;

import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.control.Identity;
import dev.cantus.protocol.directory.Directory;
import dev.cantus.protocol.grants.Grants;
import dev.cantus.protocol.grants.PeriodicBounds;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The directory in the place of a master's tables. Only the master knows the bounds. */
public record ListedGrants(Roster roster) implements Grants {

    public static ListedGrants of(Directory directory) {
        List<Roster.Member> members = IntStream.rangeClosed(
                        0, directory.nodes().isEmpty() ? -1 : directory.nodes().lastKey())
                .mapToObj(directory.nodes()::get)
                .map(name -> name == null ? Roster.Member.VACANT : new Roster.Member(Identity.of(name), name))
                .toList();
        List<Roster.Entry> entries = directory.subjects().values().stream()
                .flatMap(entry -> entry.streams().stream()
                        .map(stream -> new Roster.Entry(
                                new Announcement(entry.subject(), 0, stream.terms(), stream.contexts()),
                                stream,
                                false)))
                .toList();
        return new ListedGrants(new Roster(0, members, List.of(), entries));
    }

    @Override
    public @Nullable Long worstCaseNs(StreamInfo stream) {
        return null;
    }

    @Override
    public Map<StreamInfo, PeriodicBounds> periodicBounds() {
        return Map.of();
    }
}

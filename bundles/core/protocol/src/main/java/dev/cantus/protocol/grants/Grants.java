package dev.cantus.protocol.grants;

import dev.cantus.protocol.Roster;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Who may send what on a bus, and within what time: a master's tables, or the plan of a bus that has no master. */
public interface Grants {
    Roster roster();

    /** Returns a hard stream's bound, or null for any other. */
    @Nullable
    Long worstCaseNs(StreamInfo stream);

    /** Returns the bounds of every periodic stream. With no master, an instance has no second chance. */
    default Map<StreamInfo, PeriodicBounds> periodicBounds() {
        return roster().streams().stream()
                .map(Roster.Entry::stream)
                .filter(stream -> stream.terms() instanceof Terms.Periodic)
                .collect(Collectors.toMap(stream -> stream, stream -> new PeriodicBounds(0, null)));
    }

    /** Returns a node's name, or its number while that is not known. */
    default String nameOf(int node) {
        String name =
                node < roster().nodes().size() ? roster().nodes().get(node).name() : "";
        return name.isEmpty() ? "node " + node : name;
    }
}

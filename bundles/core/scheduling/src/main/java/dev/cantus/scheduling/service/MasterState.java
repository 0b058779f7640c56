package dev.cantus.scheduling.service;

import dev.cantus.protocol.ChannelClass;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.grants.Grants;
import dev.cantus.protocol.grants.PeriodicBounds;
import dev.cantus.protocol.grants.Sequences;
import dev.cantus.scheduling.analysis.admission.ProvenRequirements;
import dev.cantus.scheduling.analysis.periodic.StallTolerance;
import dev.cantus.supervision.Problem;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A master's tables at one moment, with the proven set that they are under.
 *
 * @param silent the streams whose publishers have not been heard for too long, which only the leader knows
 * @param backups the other masters, which only the leader knows
 * @param problems what this master has found wrong with its bus
 */
public record MasterState(
        Roster roster,
        ProvenRequirements proven,
        Set<StreamInfo> silent,
        Duty duty,
        List<Backup> backups,
        List<Problem> problems)
        implements Grants {
    public enum Duty {
        LEADING,
        /** It is a backup that can take over. */
        IN_STEP,
        /** It is looking for the leader, or waiting for its state. Its tables are the last that it had. */
        CATCHING_UP,
        /** It has found a leader that it is not configured to back up, and so keeps silent. */
        STRAY
    }

    /** What a backup has last reported. */
    public record Backup(int rank, int node, boolean inStep, boolean hasPolicy) {}

    @Override
    public @Nullable Long worstCaseNs(StreamInfo stream) {
        OptionalLong bound =
                stream.terms().channelClass() == ChannelClass.HRT ? proven.worstCaseNs(stream) : OptionalLong.empty();
        return bound.isPresent() ? Long.valueOf(bound.getAsLong()) : null;
    }

    @Override
    public Map<StreamInfo, PeriodicBounds> periodicBounds() {
        StallTolerance tolerance = proven.stallTolerance();
        Sequences sequences = new Sequences(roster.streams());
        Map<StreamInfo, PeriodicBounds> bounds = new HashMap<>();
        for (Roster.Entry entry : roster.streams()) {
            if (entry.stream().terms() instanceof Terms.Periodic) {
                int index =
                        proven.requirements().periodic().indexOf(entry.stream().slot());
                bounds.put(
                        entry.stream(),
                        new PeriodicBounds(index < 0 ? 0 : tolerance.ns(index), sequences.endToEndNs(entry)));
            }
        }
        return bounds;
    }
}

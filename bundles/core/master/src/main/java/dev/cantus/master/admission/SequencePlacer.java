package dev.cantus.master.admission;

import dev.cantus.master.tables.MutableRoster;
import dev.cantus.master.tables.Update;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.grants.Sequences;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Brings the streams that come after each other into line: each is delivered as early as it can be, and the next is released
 * then. It proposes one change at a time, the sources first. A proposal that leaves the tables as they were counts as refused,
 * and the next best follows.
 */
public final class SequencePlacer {
    private final MutableRoster rows;
    private final long cycleNs;
    private final Set<Update.Place> refused = new HashSet<>();
    private long revision = -1;
    private boolean settled;

    public SequencePlacer(MutableRoster rows, BusParameters bus) {
        this.rows = rows;
        this.cycleNs = bus.cycleNs();
    }

    /** Returns the next change to try, or null if all is as good as it can be. */
    public Update.@Nullable Place next() {
        if (revision != rows.revision()) {
            revision = rows.revision();
            refused.clear();
            settled = false;
        }
        Update.Place next = settled ? null : firstProposal();
        settled = next == null;
        if (next != null) {
            refused.add(next);
        }
        return next;
    }

    private Update.@Nullable Place firstProposal() {
        Sequences sequences = new Sequences(rows.streams());
        Set<Roster.Entry> members = new LinkedHashSet<>();
        rows.streams().stream()
                .filter(entry -> !sequences.sourcesOf(entry).isEmpty())
                .forEach(entry -> addWithSources(entry, sequences, members));
        return Stream.concat(members.stream(), rows.streams().stream().filter(entry -> !members.contains(entry)))
                .filter(entry -> entry.stream().terms() instanceof Terms.Periodic)
                .flatMap(entry -> proposal(entry, members.contains(entry), sequences.sourcesOf(entry)).stream())
                .findFirst()
                .orElse(null);
    }

    private static void addWithSources(Roster.Entry entry, Sequences sequences, Set<Roster.Entry> members) {
        if (!members.contains(entry)) {
            sequences.sourcesOf(entry).forEach(source -> addWithSources(source, sequences, members));
            members.add(entry);
        }
    }

    /** A stream that has left its sequence gets its own deadline back. */
    private Optional<Update.Place> proposal(Roster.Entry entry, boolean inSequence, List<Roster.Entry> sources) {
        Terms.Periodic now = (Terms.Periodic) entry.stream().terms();
        Terms.Periodic asked = (Terms.Periodic) entry.asked().terms();
        long ownDeadlineNs =
                entry.changed() ? now.deadlineNs() : Math.min(now.periodNs(), asked.deadlineNs() / cycleNs * cycleNs);
        long phaseNs = asked.phaseNs() != Terms.Periodic.OPEN_PHASE
                ? now.phaseNs()
                : sources.isEmpty()
                        ? Terms.Periodic.OPEN_PHASE
                        : deliveryPhaseNs(
                                (Terms.Periodic) sources.get(0).stream().terms());
        boolean shortens = inSequence && ownDeadlineNs == now.periodNs();
        return LongStream.concat(
                        LongStream.iterate(
                                cycleNs,
                                ns -> shortens && ns < ownDeadlineNs,
                                ns -> ns + Math.max(1, ns / cycleNs / 2) * cycleNs),
                        LongStream.of(ownDeadlineNs))
                .mapToObj(deadlineNs ->
                        new Update.Place(entry.stream().node(), entry.stream().tag(), deadlineNs, phaseNs))
                .filter(place -> !refused.contains(place))
                .findFirst()
                .filter(place -> place.deadlineNs() != now.deadlineNs()
                        || (phaseNs != Terms.Periodic.OPEN_PHASE && phaseNs != now.phaseNs()));
    }

    private static long deliveryPhaseNs(Terms.Periodic source) {
        return (source.phaseNs() + source.deadlineNs()) % source.periodNs();
    }
}

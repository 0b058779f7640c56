package dev.cantus.protocol.grants;

import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.Terms;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The periodic streams that are declared to come after each other. A stream's <em>sources</em> are the streams of the subject that
 * it names, as long as they have its period and do not in turn come after it.
 */
public final class Sequences {
    /** The most subjects that can come one after the other. */
    public static final int MAX_LENGTH = 64;

    private static final long NONE = -1;

    private final Map<String, List<Roster.Entry>> bySubject;
    private final Map<Roster.Entry, Long> spansNs = new HashMap<>();

    public Sequences(Collection<Roster.Entry> streams) {
        bySubject = streams.stream()
                .filter(entry -> entry.stream().terms() instanceof Terms.Periodic)
                .collect(Collectors.groupingBy(entry -> entry.asked().subject()));
    }

    /** Returns the sources of a stream, by node and tag. */
    public List<Roster.Entry> sourcesOf(Roster.Entry follower) {
        if (!(follower.stream().terms() instanceof Terms.Periodic terms) || isEndless(follower)) {
            return List.of();
        }
        return named(follower).stream()
                .filter(source -> termsOf(source).periodNs() == terms.periodNs())
                .sorted(Comparator.comparingInt(source ->
                        Identifier.of(0, source.stream().node(), source.stream().tag())))
                .toList();
    }

    /** Returns the bound from the release of the first stream of a sequence to this one's delivery, or null if it has no source. */
    public @Nullable Long endToEndNs(Roster.Entry follower) {
        return sourcesOf(follower).isEmpty() ? null : Long.valueOf(spanNs(follower));
    }

    /** Returns why a stream that names a subject has no source, if that is so. */
    public Optional<String> whyUnplaced(Roster.Entry follower) {
        String after = follower.asked().contexts().after();
        if (after.isEmpty() || !sourcesOf(follower).isEmpty()) {
            return Optional.empty();
        }
        return Optional.of(follower.asked().subject() + " comes after " + after + ", but "
                + (named(follower).isEmpty()
                        ? "nobody publishes that periodically"
                        : isEndless(follower)
                                ? "that leads round in a circle, or through over " + MAX_LENGTH + " subjects"
                                : "that has another period"));
    }

    private long spanNs(Roster.Entry stream) {
        long spanNs = spansNs.getOrDefault(stream, NONE);
        if (spanNs == NONE) {
            Terms.Periodic terms = termsOf(stream);
            spanNs = terms.deadlineNs();
            for (Roster.Entry source : sourcesOf(stream)) {
                long waitNs = Math.floorMod(
                        terms.phaseNs()
                                - termsOf(source).phaseNs()
                                - termsOf(source).deadlineNs(),
                        terms.periodNs());
                spanNs = Math.max(spanNs, spanNs(source) + waitNs + terms.deadlineNs());
            }
            spansNs.put(stream, spanNs);
        }
        return spanNs;
    }

    private boolean isEndless(Roster.Entry follower) {
        Set<String> seen = new HashSet<>();
        Deque<Roster.Entry> open = new ArrayDeque<>(List.of(follower));
        while (!open.isEmpty() && seen.size() <= MAX_LENGTH) {
            Roster.Entry next = open.remove();
            if (seen.add(next.asked().contexts().after())) {
                open.addAll(named(next));
            }
        }
        return seen.contains(follower.asked().subject()) || seen.size() > MAX_LENGTH;
    }

    private List<Roster.Entry> named(Roster.Entry follower) {
        return bySubject.getOrDefault(follower.asked().contexts().after(), List.of());
    }

    private static Terms.Periodic termsOf(Roster.Entry entry) {
        return (Terms.Periodic) entry.stream().terms();
    }
}

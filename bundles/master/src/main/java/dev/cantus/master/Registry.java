package dev.cantus.master;

import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Identity;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.Terms;
import dev.cantus.scheduling.analysis.Verdict;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** The master's tables: node numbers, tags and streams. */
final class Registry {
    static final int NONE_LEFT = -1;

    private static final int MAX_STREAMS = 1 << 16;

    private final int epoch;
    private final List<Roster.Member> nodes;
    private final List<Roster.Binding> tags;
    private final Map<Roster.Binding, Integer> tagNumbers = new HashMap<>();
    private final Map<Integer, Roster.Entry> streams = new LinkedHashMap<>();
    private final Map<String, List<Roster.Entry>> bySubject = new HashMap<>();

    private Set<Integer> withheld = Set.of();
    private long revision;

    Registry(Roster roster) {
        epoch = roster.epoch();
        nodes = new ArrayList<>(roster.nodes());
        tags = new ArrayList<>(roster.tags());
        tags.forEach(binding -> tagNumbers.put(binding, tagNumbers.size()));
        roster.streams().forEach(this::put);
    }

    /** Returns a number that grows with every change. */
    long revision() {
        return revision;
    }

    Roster roster() {
        return new Roster(epoch, nodes, tags, List.copyOf(streams.values()));
    }

    /** Returns the number of the node with this identity, which is the one that it had if it was here before. */
    int enrol(long identity) {
        for (int number = 0; number < nodes.size(); number++) {
            if (nodes.get(number).identity() == identity) {
                return number;
            }
        }
        if (nodes.size() == Identifier.NODES) {
            return NONE_LEFT;
        }
        nodes.add(new Roster.Member(identity, ""));
        revision++;
        return nodes.size() - 1;
    }

    int enrol(String name) {
        int number = enrol(Identity.of(name));
        if (number != NONE_LEFT) {
            name(number, name);
        }
        return number;
    }

    /** Keeps some tags from being handed out, and returns a subject that already has one of them. */
    Optional<String> withhold(Set<Integer> taken) {
        withheld = taken;
        return taken.stream()
                .filter(tag -> tag < tags.size() && !tags.get(tag).equals(Roster.Binding.withheld(tag)))
                .map(tag -> tags.get(tag).subject())
                .findFirst();
    }

    boolean hasNode(int number) {
        return number < nodes.size();
    }

    void name(int number, String name) {
        revision += nodes.get(number).name().equals(name) ? 0 : 1;
        nodes.set(number, new Roster.Member(nodes.get(number).identity(), name));
    }

    /** Returns a subject's tag. Tags are never taken back, since the master does not know who still listens. */
    Verdict<Integer> bind(String subject, int ordinal) {
        Roster.Binding binding = new Roster.Binding(subject, ordinal);
        while (!tagNumbers.containsKey(binding) && withheld.contains(tags.size())) {
            tags.add(Roster.Binding.withheld(tags.size()));
            revision++;
        }
        if (!tagNumbers.containsKey(binding) && tags.size() < Identifier.TAGS) {
            tagNumbers.put(binding, tags.size());
            tags.add(binding);
            revision++;
        }
        Integer tag = tagNumbers.get(binding);
        return tag != null
                ? new Verdict.Fits<>(tag)
                : new Verdict.Unfit<>("the table of subjects is full: all " + Identifier.TAGS + " tags are taken");
    }

    /** Gives an announcement its tags, if it agrees with the subject's other streams. */
    Verdict<Applicant> apply(int node, Announcement asked) {
        Terms terms = asked.terms();
        Optional<Roster.Entry> replaced = find(node, asked.subject(), asked.ordinal());
        for (Roster.Entry other : streamsOf(asked.subject())) {
            Terms others = other.asked().terms();
            if (!replaced.equals(Optional.of(other))
                    && (others.channelClass() != terms.channelClass() || others.bytes() != terms.bytes())) {
                return new Verdict.Unfit<>("%s already publishes it as %s with %d bytes, not as %s with %d"
                        .formatted(
                                nameOf(other),
                                others.channelClass().label(),
                                others.bytes(),
                                terms.channelClass().label(),
                                terms.bytes()));
            }
        }
        if (replaced.isEmpty() && streams.size() == MAX_STREAMS) {
            return new Verdict.Unfit<>("the table of streams is full: it holds " + MAX_STREAMS);
        }
        return bind(asked.subject(), 0)
                .then(subjectTag -> bind(asked.subject(), asked.ordinal())
                        .then(tag -> new Verdict.Fits<>(new Applicant(node, tag, subjectTag, asked))));
    }

    Optional<Roster.Entry> find(int node, int tag) {
        return tag < Identifier.TAGS ? Optional.ofNullable(streams.get(key(node, tag))) : Optional.empty();
    }

    Optional<Roster.Entry> find(int node, String subject, int ordinal) {
        return Optional.ofNullable(tagNumbers.get(new Roster.Binding(subject, ordinal)))
                .flatMap(tag -> find(node, tag));
    }

    List<Roster.Entry> streamsOf(String subject) {
        return List.copyOf(bySubject.getOrDefault(subject, List.of()));
    }

    List<Roster.Entry> streamsOf(int node) {
        return streams.values().stream()
                .filter(entry -> entry.stream().node() == node)
                .toList();
    }

    /** Returns the one stream that a node means by a target. */
    Verdict<Roster.Entry> choose(int asking, Request.Target target) {
        List<Roster.Entry> all = streamsOf(target.subject());
        List<Roster.Entry> meant = all.stream()
                .filter(entry -> target.publisher().equals(Request.Target.ANY)
                        || (entry.asked().ordinal() == target.ordinal()
                                && (target.isOwn()
                                        ? entry.stream().node() == asking
                                        : nameOf(entry).equals(target.publisher()))))
                .toList();
        if (meant.size() == 1) {
            return new Verdict.Fits<>(meant.get(0));
        }
        return new Verdict.Unfit<>(
                all.isEmpty()
                        ? "nobody publishes " + target.subject()
                        : "name one of the publishers of " + target.subject() + ": "
                                + all.stream()
                                        .map(entry -> nameOf(entry)
                                                + (entry.asked().ordinal() == 0
                                                        ? ""
                                                        : "#" + entry.asked().ordinal()))
                                        .collect(Collectors.joining(", ")));
    }

    private String nameOf(Roster.Entry entry) {
        return nodes.get(entry.stream().node()).name();
    }

    void put(Roster.Entry entry) {
        Roster.Entry replaced =
                streams.remove(key(entry.stream().node(), entry.stream().tag()));
        streams.put(key(entry.stream().node(), entry.stream().tag()), entry); // The latest change comes last.
        List<Roster.Entry> ofSubject = bySubject.computeIfAbsent(entry.asked().subject(), subject -> new ArrayList<>());
        ofSubject.remove(replaced);
        ofSubject.add(entry);
        revision++;
    }

    void remove(Roster.Entry entry) {
        revision++;
        streams.remove(key(entry.stream().node(), entry.stream().tag()));
        bySubject.computeIfPresent(
                entry.asked().subject(), (subject, list) -> list.remove(entry) && list.isEmpty() ? null : list);
    }

    private static int key(int node, int tag) {
        return Identifier.of(0, node, tag);
    }
}

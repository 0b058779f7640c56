package dev.cantus.master.tables;

import dev.cantus.can.CanController;
import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.ChangeHistory;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.WireWriter;
import dev.cantus.protocol.control.Identity;
import dev.cantus.scheduling.analysis.Verdict;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.CRC32;

/** The master's tables: node numbers, tags and streams, with a digest by which two masters can compare theirs. */
public final class MutableRoster {
    public static final int NONE_LEFT = -1;

    private static final int MAX_STREAMS = 1 << 16;

    private final int epoch;
    private final NodeTable nodes = new NodeTable(List.of());
    private final TagTable tags;

    private final Map<Integer, Roster.Entry> streams = new LinkedHashMap<>();
    private final Map<String, List<Roster.Entry>> bySubject = new HashMap<>();

    private ChangeHistory history;
    private long revision;
    private long digest;

    public MutableRoster(Roster roster) {
        epoch = roster.epoch();
        roster.nodes().forEach(member -> setMember(nodeCount(), member));
        tags = new TagTable(roster.tags(), this::toggle);
        history = roster.history();
        roster.streams().forEach(this::put);
    }

    /** Returns a number that grows with every change. */
    public long revision() {
        return revision;
    }

    /** Returns 32 bits that stand for all rows, in whatever order they came. */
    public long digest() {
        return digest;
    }

    public int epoch() {
        return epoch;
    }

    public Roster roster() {
        return new Roster(epoch, nodes.members(), tags.bindings(), List.copyOf(streams.values()), history);
    }

    public TagTable tags() {
        return tags;
    }

    public ChangeHistory history() {
        return history;
    }

    /** Enters a change of a stream's times in the history, and returns its stamp. */
    long stampChange() {
        history = history.withChange(epoch);
        return history.newest();
    }

    void stampPolicyChange() {
        history = history.withPolicyChange(epoch);
        revision++;
    }

    public List<Roster.Member> members() {
        return Collections.unmodifiableList(nodes.members());
    }

    public Collection<Roster.Entry> streams() {
        return Collections.unmodifiableCollection(streams.values());
    }

    /** Returns how many subjects have a publisher. */
    public int publishedSubjects() {
        return bySubject.size();
    }

    /** Returns whether so many more streams, each of a new subject, are sure to find room. */
    public boolean hasRoomFor(int more) {
        return tags.freeCount() >= 2 * more && streams.size() + more <= MAX_STREAMS;
    }

    public int nodeCount() {
        return nodes.members().size();
    }

    public boolean hasNode(int number) {
        return number < nodeCount() && !nodes.members().get(number).equals(Roster.Member.VACANT);
    }

    public boolean hasFreeNumber() {
        return nodes.freeNumber().isPresent();
    }

    public OptionalInt numberOf(long identity) {
        return nodes.numberOf(identity);
    }

    public long identityOf(int number) {
        return nodes.members().get(number).identity();
    }

    public CanController controllerOf(int number) {
        return number < nodeCount() ? nodes.members().get(number).controller() : CanController.BACK_TO_BACK;
    }

    public String nameOf(int number) {
        return nodes.members().get(number).name();
    }

    /** Returns the number of the node with this identity, which is the one that it had if it was here before. */
    public int enrol(long identity) {
        if (numberOf(identity).isEmpty()) {
            nodes.freeNumber().ifPresent(number -> setMember(number, new Roster.Member(identity, "")));
        }
        return numberOf(identity).orElse(NONE_LEFT);
    }

    /** A node that is known keeps its controller. */
    public int enrol(String name) {
        return enrol(name, controllerOf(numberOf(Identity.of(name)).orElse(nodeCount())));
    }

    public int enrol(String name, CanController controller) {
        int number = enrol(Identity.of(name));
        if (number != NONE_LEFT) {
            name(number, name, true, controller);
        }
        return number;
    }

    void name(int number, String name, boolean leased, CanController controller) {
        setMember(number, new Roster.Member(identityOf(number), name, leased, controller));
    }

    public Verdict<Update.Replace> succession(String name, String successor, IntPredicate isHeard) {
        return nodes.succession(name, successor, isHeard);
    }

    void replace(int number, int successor) {
        setMember(number, nodes.members().get(successor));
        setMember(successor, Roster.Member.VACANT);
    }

    /** Keeps some tags from being handed out. */
    public void withhold(Set<Integer> taken) {
        tags.withhold(taken);
    }

    /** Returns why the tables rule an announcement out. It changes nothing. */
    public Optional<String> objection(int node, Announcement asked) {
        Terms terms = asked.terms();
        Optional<Roster.Entry> replaced = find(node, asked.subject(), asked.ordinal());
        for (Roster.Entry other : streamsOf(asked.subject())) {
            Terms others = other.asked().terms();
            if (!replaced.equals(Optional.of(other))
                    && (others.channelClass() != terms.channelClass() || others.bytes() != terms.bytes())) {
                return Optional.of("%s already publishes it as %s with %d bytes, not as %s with %d"
                        .formatted(
                                nameOf(other.stream().node()),
                                others.channelClass().label(),
                                others.bytes(),
                                terms.channelClass().label(),
                                terms.bytes()));
            }
        }
        if (replaced.isEmpty() && streams.size() == MAX_STREAMS) {
            return Optional.of("the table of streams is full: it holds " + MAX_STREAMS);
        }
        int needed = (int) IntStream.of(0, asked.ordinal())
                .distinct()
                .filter(ordinal -> tags.find(asked.subject(), ordinal).isEmpty())
                .count();
        return tags.freeCount() < needed ? Optional.of(TagTable.FULL) : Optional.empty();
    }

    /** Gives an announcement its tags, unless the tables rule it out. */
    public Verdict<CandidateStream> apply(int node, Announcement asked, boolean reusing) {
        Optional<String> objection = objection(node, asked);
        if (objection.isPresent()) {
            return new Verdict.Unfit<>(objection.get());
        }
        int subjectTag = tags.bind(asked.subject(), 0, reusing);
        return new Verdict.Fits<>(new CandidateStream(
                node, tags.bind(asked.subject(), asked.ordinal(), reusing), subjectTag, asked, controllerOf(node)));
    }

    public Optional<Roster.Entry> find(int node, int tag) {
        return tag < Identifier.TAGS ? Optional.ofNullable(streams.get(key(node, tag))) : Optional.empty();
    }

    public Optional<Roster.Entry> find(int node, String subject, int ordinal) {
        OptionalInt tag = tags.find(subject, ordinal);
        return tag.isEmpty() ? Optional.empty() : find(node, tag.getAsInt());
    }

    public List<Roster.Entry> streamsOf(String subject) {
        return List.copyOf(bySubject.getOrDefault(subject, List.of()));
    }

    public List<Roster.Entry> streamsOf(int node) {
        return streams.values().stream()
                .filter(entry -> entry.stream().node() == node)
                .toList();
    }

    /** Returns the one stream that a node means by a target. */
    public Verdict<Roster.Entry> choose(int asking, Request.Target target) {
        List<Roster.Entry> all = streamsOf(target.subject());
        List<Roster.Entry> meant = all.stream()
                .filter(entry -> target.publisher().equals(Request.Target.ANY)
                        || (entry.asked().ordinal() == target.ordinal()
                                && (target.isOwn()
                                        ? entry.stream().node() == asking
                                        : nameOf(entry.stream().node()).equals(target.publisher()))))
                .toList();
        if (meant.size() == 1) {
            return new Verdict.Fits<>(meant.get(0));
        }
        return new Verdict.Unfit<>(
                all.isEmpty()
                        ? "nobody publishes " + target.subject()
                        : "name one of the publishers of " + target.subject() + ": "
                                + all.stream()
                                        .map(entry -> nameOf(entry.stream().node())
                                                + (entry.asked().ordinal() == 0
                                                        ? ""
                                                        : "#" + entry.asked().ordinal()))
                                        .collect(Collectors.joining(", ")));
    }

    /** The latest change comes last. */
    public void put(Roster.Entry entry) {
        find(entry.stream().node(), entry.stream().tag()).ifPresent(this::remove);
        streams.put(key(entry.stream().node(), entry.stream().tag()), entry);
        bySubject
                .computeIfAbsent(entry.asked().subject(), subject -> new ArrayList<>())
                .add(entry);
        toggle(new WireWriter().entry(entry));
    }

    void remove(Roster.Entry entry) {
        streams.remove(key(entry.stream().node(), entry.stream().tag()));
        bySubject.computeIfPresent(
                entry.asked().subject(), (subject, list) -> list.remove(entry) && list.isEmpty() ? null : list);
        toggle(new WireWriter().entry(entry));
    }

    private void setMember(int number, Roster.Member member) {
        Optional<Roster.Member> before =
                number < nodeCount() ? Optional.of(nodes.members().get(number)) : Optional.empty();
        if (!before.equals(Optional.of(member))) {
            Stream.concat(before.stream(), Stream.of(member))
                    .forEach(row -> toggle(new WireWriter()
                            .number(row.identity())
                            .number(number)
                            .text(row.name())));
            nodes.set(number, member);
        }
    }

    /** Takes a row into the digest, or out of it. The multiplication keeps rows from cancelling, as bare CRCs could. */
    private void toggle(WireWriter row) {
        CRC32 crc = new CRC32();
        crc.update(row.toBytes());
        digest ^= (crc.getValue() * 0x9E3779B97F4A7C15L) >>> 32;
        revision++;
    }

    private static int key(int node, int tag) {
        return Identifier.of(0, node, tag);
    }
}

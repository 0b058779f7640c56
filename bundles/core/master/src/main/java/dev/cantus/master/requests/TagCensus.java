package dev.cantus.master.requests;

import dev.cantus.master.dispatch.LeaderSession;
import dev.cantus.master.tables.MutableRoster;
import dev.cantus.master.tables.TagTable;
import dev.cantus.master.tables.Update;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.control.Lease;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Takes back the tags that no node uses. When many subjects have no publisher, it calls on every node to name its tags.
 * A tag is free once all have answered without it, or have been silent until their {@link Lease} ran out.
 *
 * <p>A node of release 1.0 answers no census. It is taken to hold each tag that this leader has told it, and each that
 * is older than this leader, until it next says hello.
 */
final class TagCensus {
    private static final int UNPUBLISHED_SUBJECTS = 256;
    private static final int CALL_CYCLES = 256;
    private static final int FEW_FREE_TAGS = 1024;
    private static final int MAX_TAGS_PER_UPDATE = 512;
    private static final long NONE = -1;

    private final BitSet inherited;
    private final BitSet saidHello = new BitSet();
    private final Map<Integer, BitSet> subscribed = new HashMap<>();
    private final Map<Integer, BitSet> published = new HashMap<>();
    private final BitSet used = new BitSet();
    private final BitSet awaited = new BitSet();
    private long number = NONE;
    private long begunAt;
    private long calledAt;
    private int unpublishedAfterLast;
    private boolean wanted;
    private final MutableRoster rows;
    private final LeaderSession session;
    private final NodeNumbers numbers;
    private final BusProblems problems;

    TagCensus(MutableRoster rows, LeaderSession session, NodeNumbers numbers, BusProblems problems) {
        this.rows = rows;
        this.session = session;
        this.numbers = numbers;
        this.problems = problems;
        this.inherited = rows.tags().bound();
    }

    /** Has a census begin as soon as one can. */
    void want() {
        wanted = true;
    }

    /** A node that says hello has no tag. */
    void onHello(int node) {
        saidHello.set(node);
        subscribed.remove(node);
        published.remove(node);
        awaited.clear(node);
    }

    void onSubscribed(int node, int tag) {
        tell(subscribed, node, tag);
    }

    void onAnnounced(StreamInfo stream) {
        tell(published, stream.node(), stream.tag());
    }

    void onWithdrawn(int node, int tag) {
        published.getOrDefault(node, new BitSet()).clear(tag);
    }

    void onHolds(int node, Request.Holds holds) {
        holds.tags().forEach(used::set);
        awaited.set(node, awaited.get(node) && !(holds.last() && holds.census() == number));
    }

    /** Returns a node of release 1.0 that may still use a tag. */
    OptionalInt unleasedHolderOf(int tag) {
        return unleased().filter(node -> heldBy(node).get(tag)).findFirst();
    }

    /**
     * Goes on with the census, and returns the update that frees tags, if one is due.
     *
     * @param replicable false if a backup would have to be sent the whole state for it, which only a full table is worth
     */
    @Nullable
    Update next(boolean replicable) {
        long now = session.lastHeard().triggers();
        boolean scarce = rows.tags().freeCount() < FEW_FREE_TAGS;
        unpublishedAfterLast = Math.min(unpublishedAfterLast, unpublished());
        boolean due = unpublished() >= unpublishedAfterLast + UNPUBLISHED_SUBJECTS
                || (scarce && unpublished() > 0 && now - calledAt >= CALL_CYCLES);
        if (number == NONE && (wanted || (due && (replicable || scarce)))) {
            begin(now);
        }
        if (number == NONE) {
            return null;
        }
        for (int node : awaited.stream().toArray()) {
            awaited.set(node, rows.hasNode(node) && numbers.leaseLeft(node) > 0);
        }
        if (!awaited.isEmpty()) {
            call(now);
            return null;
        }
        List<Integer> unused = unused();
        if (unused.isEmpty()) {
            number = NONE;
            unpublishedAfterLast = unpublished();
        }
        return unused.isEmpty() ? null : new Update.Unbind(unused);
    }

    private void begin(long now) {
        number = session.handoff().nextCycle();
        begunAt = now;
        calledAt = now - CALL_CYCLES;
        wanted = false;
        used.clear();
        rows.streams().forEach(entry -> used.set(entry.stream().tag()));
        for (int node = 0; node < rows.nodeCount(); node++) {
            awaited.set(
                    node,
                    rows.members().get(node).leased() && !rows.nameOf(node).isEmpty());
        }
    }

    private void call(long now) {
        if (now - calledAt >= CALL_CYCLES) {
            calledAt = now;
            session.queues().post(List.of(new Notice.Census(number)));
            if (now - begunAt > 2 * Lease.masterCycles(session.start().bus())) {
                awaited.stream()
                        .forEach(node -> problems.blame(
                                node, "census", "does not say which tags it uses, so none can be freed"));
            }
        }
    }

    /** A subject keeps all its tags or none, since a subscriber learns those of further publishers unasked. */
    private List<Integer> unused() {
        TagTable tags = rows.tags();
        BitSet bound = tags.bound();
        BitSet kept = (BitSet) used.clone();
        rows.streams().forEach(entry -> kept.set(entry.stream().tag()));
        unleased().forEach(node -> kept.or(heldBy(node)));
        kept.and(bound);
        Set<String> subjects = kept.stream().mapToObj(tags::subjectOf).collect(Collectors.toSet());
        return bound.stream()
                .filter(tag -> !subjects.contains(tags.subjectOf(tag)))
                .limit(MAX_TAGS_PER_UPDATE)
                .boxed()
                .toList();
    }

    private int unpublished() {
        return rows.tags().boundCount() - rows.publishedSubjects();
    }

    private IntStream unleased() {
        return IntStream.range(0, rows.nodeCount())
                .filter(node -> !rows.members().get(node).leased());
    }

    private BitSet heldBy(int node) {
        BitSet held = saidHello.get(node) ? new BitSet() : (BitSet) inherited.clone();
        held.or(subscribed.getOrDefault(node, held));
        held.or(published.getOrDefault(node, held));
        return held;
    }

    private void tell(Map<Integer, BitSet> told, int node, int tag) {
        used.set(tag);
        if (!rows.members().get(node).leased()) {
            told.computeIfAbsent(node, unused -> new BitSet()).set(tag);
        }
    }
}

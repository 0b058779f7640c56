package dev.cantus.master.requests;

import dev.cantus.master.dispatch.ControlQueues;
import dev.cantus.master.dispatch.LastHeardTable;
import dev.cantus.master.tables.MutableRoster;
import dev.cantus.master.tables.Update;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.ChannelClass;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.control.ControlWord;
import dev.cantus.protocol.control.Identity;
import dev.cantus.protocol.control.Lease;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Hands out node numbers, and takes back those whose nodes have gone. */
final class NodeNumbers {
    /** A prefix of the search is worth a frame for each known node that has it, if they are no more than this. */
    private static final int MAX_GUESSES = 3;

    private static final int MIN_GUESS_BITS = 4;
    private static final int GUESS_AGAIN_CYCLES = 64;

    /** So many numbers may be given on the word of a hello alone, and not yet be in use. */
    private static final int MAX_UNCONFIRMED = 16;

    private final Set<Long> newcomers = new LinkedHashSet<>();
    private final Map<Long, Integer> unconfirmed = new HashMap<>();
    private final BitSet forgotten = new BitSet();
    private final long[] assignedAt = new long[Identifier.NODES];
    private final MutableRoster rows;
    private final ControlQueues queues;
    private final LastHeardTable lastHeard;
    private final BusParameters bus;
    private final BusProblems problems;

    NodeNumbers(
            MutableRoster rows,
            ControlQueues queues,
            LastHeardTable lastHeard,
            BusParameters bus,
            BusProblems problems) {
        this.rows = rows;
        this.queues = queues;
        this.lastHeard = lastHeard;
        this.bus = bus;
        this.problems = problems;
        Arrays.fill(assignedAt, -GUESS_AGAIN_CYCLES);
    }

    /** Gives every known node its number unasked, which spares the search after a power cut. */
    void assignAll(int own) {
        IntStream.range(0, rows.nodeCount())
                .filter(node -> node != own && rows.hasNode(node))
                .forEach(this::assign);
    }

    /** Answers the nodes that need no update, and returns whether there was one. */
    boolean assignKnown() {
        int before = queues.assignments.size();
        for (Long prefix = queues.prefixes.poll(); prefix != null; prefix = queues.prefixes.poll()) {
            if (ControlWord.knownBits(prefix) == Identity.BITS) {
                add(ControlWord.identity(prefix));
            } else {
                guess(prefix);
            }
        }
        for (Iterator<Long> identities = newcomers.iterator(); identities.hasNext(); ) {
            long identity = identities.next();
            OptionalInt number = rows.numberOf(identity);
            if (number.isPresent()) {
                assign(number.getAsInt());
                identities.remove();
            } else if (!rows.hasFreeNumber()) {
                queues.assignments.offer(ControlWord.assign(identity, Identifier.ANONYMOUS));
                identities.remove();
            }
        }
        return queues.assignments.size() > before;
    }

    /** Returns the nodes that are waiting for a new number. */
    Stream<Update> enrolments() {
        return newcomers.stream()
                .filter(identity -> rows.numberOf(identity).isEmpty())
                .map(Update.Enrol::new);
    }

    /**
     * A node has said hello under a number that is not its name's. Either that is from a leader whose tables have not
     * survived, or the hello is garbage, which must not fill the table.
     */
    void onStrayHello(int sender, String name) {
        long identity = Identity.of(name);
        unconfirmed
                .keySet()
                .removeIf(other -> !newcomers.contains(other)
                        && rows.numberOf(other).stream()
                                .allMatch(node -> !rows.nameOf(node).isEmpty()));
        if (rows.numberOf(identity).isPresent() || unconfirmed.containsKey(identity)) {
            add(identity);
        } else if (unconfirmed.size() < MAX_UNCONFIRMED && !unconfirmed.containsValue(sender)) {
            unconfirmed.put(identity, sender);
            add(identity);
        } else {
            problems.blame(sender, "hello", "says hello under names that are not its own, such as " + name);
        }
    }

    /** Frees a node's number as soon as its lease has run out, however many others are free. */
    void releaseAfterLease(int node) {
        forgotten.set(node);
    }

    /** A node has started afresh, perhaps with other settings. */
    void onHello(int node) {
        forgotten.clear(node);
        problems.clear(node, "stray");
    }

    /** Returns for how many more cycles a node's lease keeps its number, if it stays silent. */
    long leaseLeft(int node) {
        return Lease.masterCycles(bus) - lastHeard.silentCycles(node);
    }

    /**
     * Returns the next update that clears up after a node whose lease has run out. Hard streams have a reclaim of their own.
     * The number stays the node's for as long as there are plenty, so that it is the same when the node returns.
     */
    @Nullable
    Update nextRelease() {
        long taken = IntStream.range(0, rows.nodeCount()).filter(rows::hasNode).count();
        for (int node = 0; node < rows.nodeCount(); node++) {
            boolean unused = rows.hasNode(node)
                    && rows.nameOf(node).isEmpty()
                    && lastHeard.silentCycles(node) > Lease.renewalCycles(bus);
            if (unused || (rows.hasNode(node) && rows.members().get(node).leased() && leaseLeft(node) <= 0)) {
                List<Roster.Entry> streams = rows.streamsOf(node);
                for (Roster.Entry entry : streams) {
                    if (entry.stream().terms().channelClass() != ChannelClass.HRT) {
                        return new Update.Remove(node, entry.stream().tag(), Notice.Gone.Why.RECLAIMED);
                    }
                }
                if (streams.isEmpty()
                        && (unused || forgotten.get(node) || BusProblems.isNearlyFull(taken, Identifier.NODES))) {
                    return Update.Replace.forgetting(node);
                }
            }
        }
        return null;
    }

    /** The lease of a node that had no number starts now. */
    void assign(int node) {
        if (rows.nameOf(node).isEmpty()) {
            lastHeard.heardNode(node);
        }
        assignedAt[node] = lastHeard.triggers();
        queues.assignments.offer(ControlWord.assign(rows.identityOf(node), node));
    }

    private void add(long identity) {
        if (newcomers.size() < Identifier.NODES && identity != Roster.Member.VACANT.identity()) {
            newcomers.add(identity);
        }
    }

    /** A node that has its number ignores being given it again. */
    private void guess(long prefix) {
        int[] matching = IntStream.range(0, rows.nodeCount())
                .filter(node -> rows.hasNode(node) && Identity.matches(rows.identityOf(node), prefix))
                .toArray();
        if (ControlWord.knownBits(prefix) >= MIN_GUESS_BITS && matching.length <= MAX_GUESSES) {
            IntStream.of(matching)
                    .filter(node -> lastHeard.triggers() - assignedAt[node] >= GUESS_AGAIN_CYCLES)
                    .forEach(this::assign);
        }
    }
}

package dev.cantus.master.dispatch;

import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.control.ControlWord;
import dev.cantus.protocol.control.Identity;
import java.util.Arrays;

/**
 * The search for nodes that have no number, as {@link Identity} describes it. A probe goes out in one cycle and is
 * answered in the next. One that gets no answer is repeated, since its node's host may have been late. Answers that are
 * crowded out are found by the next search.
 */
final class NodeSearch {
    private static final int REPEATS = 2;

    /** A node that has been found would answer again, so the next search waits for its number, though not for ever. */
    private static final int ASSIGN_WAIT_CYCLES = 256;

    private final BusParameters bus;
    private final ControlQueues queues;

    /** The prefixes that are yet to be probed, as probes that want no bit. */
    private final long[] prefixes = new long[1024];

    private int depth;
    private boolean searchAgain;
    private long searchFromCycle;
    private long lastProbe;
    private long lastProbeCycle = Long.MIN_VALUE;
    private boolean answered = true;
    private int repeats;

    NodeSearch(BusParameters bus, ControlQueues queues) {
        this.bus = bus;
        this.queues = queues;
    }

    void startSearch() {
        searchAgain = true;
    }

    /** Returns whether the answers to a probe are due in this cycle. */
    boolean isListening(long cycle) {
        return cycle == lastProbeCycle + 1;
    }

    /** Returns the most answers that the last probe can draw. */
    int expectedAnswers() {
        return Identity.answers(lastProbe);
    }

    boolean hasProbe(long cycle) {
        return cycle > lastProbeCycle + 1 && (mustRepeat() || depth > 0 || (searchAgain && cycle >= searchFromCycle));
    }

    /** The first probe of a search asks for little, since it recurs on every bus and takes room from soft traffic. */
    long nextProbe(int room) {
        long prefix = mustRepeat() ? lastProbe : depth > 0 ? prefixes[depth - 1] : 0;
        return Identity.probe(
                bus,
                ControlWord.identity(prefix),
                ControlWord.knownBits(prefix),
                prefix == 0 ? Identity.MIN_ROOM : room);
    }

    void onProbeSent(long probe, long cycle) {
        long prefix = prefixOf(probe);
        repeats = prefix != 0 && prefix == prefixOf(lastProbe) ? repeats + 1 : 0;
        searchAgain &= prefix != 0;
        depth -= depth > 0 && prefixes[depth - 1] == prefix ? 1 : 0;
        lastProbe = probe;
        lastProbeCycle = cycle;
        answered = false;
    }

    void onAssigned() {
        searchFromCycle = 0;
    }

    /** An answer that is late still belongs to the last probe. */
    void onAnswer(int tag, long cycle) {
        if (cycle <= lastProbeCycle
                || cycle > lastProbeCycle + 1 + REPEATS
                || tag >>> ControlWord.wantedBits(lastProbe) != 0) {
            return;
        }
        answered = true;
        int knownBits = ControlWord.knownBits(lastProbe) + ControlWord.wantedBits(lastProbe);
        long prefix = ControlWord.probe(Identity.extend(lastProbe, tag), knownBits, 0);
        queues.prefixes.offer(prefix);
        searchAgain = true;
        if (knownBits == Identity.BITS) {
            searchFromCycle = cycle + ASSIGN_WAIT_CYCLES;
        } else if (depth < prefixes.length && Arrays.stream(prefixes, 0, depth).noneMatch(other -> other == prefix)) {
            prefixes[depth++] = prefix;
        }
    }

    private boolean mustRepeat() {
        return !answered && prefixOf(lastProbe) != 0 && repeats < REPEATS;
    }

    private static long prefixOf(long probe) {
        return ControlWord.probe(ControlWord.identity(probe), ControlWord.knownBits(probe), 0);
    }
}

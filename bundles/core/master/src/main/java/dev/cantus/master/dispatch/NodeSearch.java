package dev.cantus.master.dispatch;

import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.control.ControlWord;
import dev.cantus.protocol.control.Identity;

/**
 * The search for nodes that have no number, as {@link Identity} describes it. A probe goes out in one cycle and is
 * answered in the next. Answers that are crowded out are found by a later search.
 */
final class NodeSearch {
    static final long NO_PROBE = -1;

    private final BusParameters bus;
    private final ControlQueues queues;
    private final long[] toProbe = new long[1024];
    private int depth;
    private boolean searchAgain;
    private long lastProbe;
    private long lastProbeCycle = Long.MIN_VALUE;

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

    long nextProbe(long cycle) {
        if (cycle == lastProbeCycle || isListening(cycle)) {
            return NO_PROBE;
        }
        return depth > 0 ? toProbe[depth - 1] : searchAgain ? Identity.probe(bus, 0, 0) : NO_PROBE;
    }

    void probeSent(long probe, long cycle) {
        if (depth > 0 && toProbe[depth - 1] == probe) {
            depth--;
        } else {
            searchAgain = false;
        }
        lastProbe = probe;
        lastProbeCycle = cycle;
    }

    void onAnswer(int tag, long cycle) {
        if (!isListening(cycle) || tag >>> ControlWord.wantedBits(lastProbe) != 0) {
            return;
        }
        long prefix = Identity.extend(lastProbe, tag);
        int knownBits = ControlWord.knownBits(lastProbe) + ControlWord.wantedBits(lastProbe);
        if (knownBits == Identity.BITS) {
            searchAgain |= queues.newcomers.offer(prefix);
            return;
        }
        long probe = Identity.probe(bus, prefix, knownBits);
        for (int i = 0; i < depth; i++) {
            if (toProbe[i] == probe) {
                return;
            }
        }
        if (depth < toProbe.length) {
            toProbe[depth++] = probe;
        }
    }
}

package dev.cantus.node.subscription;

import dev.cantus.can.CanPort;
import dev.cantus.node.spi.Loss;
import dev.cantus.node.spi.LossCounters;
import dev.cantus.protocol.Identifier;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Counts the frames in which other nodes break their streams' terms, and names a node that keeps doing so. */
public final class OffenderLog {
    /** How a frame breaks the terms. */
    enum Offence {
        WRONG_FORM(Loss.BAD_FRAME, "with the wrong length or priority"),
        UNTRIGGERED(Loss.UNTIMELY, "when no trigger has asked for it"),
        TOO_FAST(Loss.TOO_FAST, "more often than its minimum interval allows");

        final Loss loss;
        private final String how;

        Offence(Loss loss, String how) {
            this.loss = loss;
            this.how = how;
        }
    }

    /** A late host or a doubled frame can look like one offence. */
    private static final int NAMED_AFTER = 4;

    private static final long MEMORY_NS = 10_000_000_000L;

    private final LossCounters losses;
    private final int[] counts = new int[Identifier.NODES];
    private final long[] lastNs = new long[Identifier.NODES];
    private final Map<Integer, String> named = new TreeMap<>();
    private List<String> texts = List.of();
    private long reviewNs = CanPort.NEVER;

    OffenderLog(LossCounters losses) {
        this.losses = losses;
    }

    void add(Offence offence, int publisher, String subject, long endNs) {
        losses.add(offence.loss, 1);
        counts[publisher] =
                endNs - lastNs[publisher] > MEMORY_NS ? 1 : Math.min(NAMED_AFTER + 1, counts[publisher] + 1);
        lastNs[publisher] = endNs;
        if (counts[publisher] == NAMED_AFTER) {
            named.put(
                    publisher, "drops frames of node %d, which sends %s %s".formatted(publisher, subject, offence.how));
            reviewNs = Long.MIN_VALUE;
        }
    }

    /** Returns what to say of each node that is named, as the rest of a sentence that starts with this node's name. */
    public List<String> review(long nowNs) {
        if (nowNs >= reviewNs) {
            named.keySet().removeIf(publisher -> nowNs - lastNs[publisher] > MEMORY_NS);
            texts = List.copyOf(named.values());
            reviewNs = named.isEmpty() ? CanPort.NEVER : nowNs + MEMORY_NS / 10;
        }
        return texts;
    }
}

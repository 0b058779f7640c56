package dev.cantus.master.requests;

import dev.cantus.master.dispatch.LastHeardTable;
import dev.cantus.master.tables.MasterObserver;
import dev.cantus.master.tables.MutableRoster;
import dev.cantus.master.tables.Update;
import dev.cantus.node.spi.Node;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.ChannelClass;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.control.KeepAlive;
import java.time.Duration;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Finds the streams whose publishers have gone without a word. A periodic stream shows life by its frames, and a sporadic
 * one by its node's keep-alives. Others reserve nothing, and go only if their node restarts and does not claim them.
 * Congestion is not silence: the node must have let chances to send pass, and must not be announcing other streams.
 */
public final class SilentStreamDetector {
    public static final Duration DEFAULT_RECLAIM_AFTER = Duration.ofSeconds(30);

    private static final int MISSED_SIGNS = 3;
    private static final int MISSED_CHANCES = 2;
    private static final long REPORT_AFTER_NS = 1_000_000_000L;
    private static final long CHECK_INTERVAL_NS = 100_000_000L;

    /** For so long after its hello, a node's requests excuse the streams that it has yet to claim. */
    private static final int CLAIMING_CYCLES = 16_384;

    /** A node's frames from before its restart have left its controller after so many cycles. */
    private static final int LEFTOVER_CYCLES = 8;

    private static final int REPEATS_OF_A_DUPLICATE = 32;
    private static final int REPEATS_WITHIN_CYCLES = 1024;

    private record Key(int node, int tag) {}

    private static final class Watched {
        boolean claimed;
        boolean reported;
        long chancesWhenDue;

        Watched(boolean claimed) {
            this.claimed = claimed;
        }
    }

    private final Map<Key, Watched> watched = new LinkedHashMap<>();
    private final long[] helloAt = new long[Identifier.NODES];
    private final long[] requestAt = new long[Identifier.NODES];
    private final long[] repeatsBefore = new long[Identifier.NODES];
    private long reclaimAfterNs = DEFAULT_RECLAIM_AFTER.toNanos();
    private long nextCheck;
    private long repeatsCountedAt;
    private final MutableRoster rows;
    private final BusParameters bus;
    private final LastHeardTable lastHeard;
    private final BusProblems problems;
    private final MasterObserver observer;

    public SilentStreamDetector(
            MutableRoster rows,
            BusParameters bus,
            LastHeardTable lastHeard,
            BusProblems problems,
            MasterObserver observer) {
        this.rows = rows;
        this.bus = bus;
        this.lastHeard = lastHeard;
        this.problems = problems;
        this.observer = observer;
        rows.streams().forEach(entry -> onAnnounced(entry.stream()));
    }

    public void setReclaimAfter(Duration time) {
        reclaimAfterNs = TimeUnit.NANOSECONDS.convert(time);
    }

    void onAnnounced(StreamInfo stream) {
        Key key = new Key(stream.node(), stream.tag());
        if (stream.terms().channelClass() == ChannelClass.HRT) {
            watch(key, true);
        } else {
            watched.remove(key);
        }
    }

    void onRestart(int node) {
        helloAt[node] = lastHeard.triggers();
        rows.streamsOf(node).forEach(entry -> watch(new Key(node, entry.stream().tag()), false));
    }

    /** A node has a request open. */
    void onRequest(int node) {
        if (lastHeard.triggers() - helloAt[node] < CLAIMING_CYCLES) {
            requestAt[node] = lastHeard.triggers();
        }
    }

    /** Returns whether a node has sent anything lately, and so has not gone. A silent stream settles that sooner. */
    boolean isHeard(int node) {
        boolean overdue = watched.entrySet().stream()
                .anyMatch(stream -> stream.getKey().node() == node && stream.getValue().reported);
        return lastHeard.silentCycles(node)
                < (overdue ? Math.max(1, REPORT_AFTER_NS / bus.cycleNs()) : 2L * KeepAlive.intervalCycles(bus));
    }

    public boolean isSilent(StreamInfo stream) {
        Watched state = watched.get(new Key(stream.node(), stream.tag()));
        return state != null && state.reported;
    }

    /** Reports the streams that have fallen silent, and returns the removal of one that has been so for too long. */
    @Nullable
    Update nextReclaim() {
        if (lastHeard.triggers() < nextCheck) {
            return null;
        }
        for (Iterator<Map.Entry<Key, Watched>> streams = watched.entrySet().iterator(); streams.hasNext(); ) {
            Map.Entry<Key, Watched> stream = streams.next();
            Key key = stream.getKey();
            Roster.Entry entry = rows.find(key.node(), key.tag()).orElse(null);
            if (entry == null) {
                streams.remove();
            } else if (review(entry, stream.getValue())
                    >= Math.max(reclaimAfterNs, (Node.LONG_SILENCE_CYCLES + 1) * bus.cycleNs())) {
                streams.remove();
                return new Update.Remove(key.node(), key.tag(), Notice.Gone.Why.RECLAIMED);
            }
        }
        countRepeats();
        nextCheck = lastHeard.triggers() + Math.max(1, CHECK_INTERVAL_NS / bus.cycleNs());
        return null;
    }

    /** Returns for how long the stream has been overdue. */
    private long review(Roster.Entry entry, Watched state) {
        int node = entry.stream().node();
        long now = lastHeard.triggers();
        long silent = lastHeard.silentCycles(node, entry.stream().tag());
        if (!state.claimed && now - silent > helloAt[node] + LEFTOVER_CYCLES) {
            // A leased node is given its streams back with its hello. Any other sends only what it has announced since.
            state.claimed = true;
            if (!rows.members().get(node).leased()) {
                blameDuplicate(node);
            }
        }
        long signNs = entry.stream().terms() instanceof Terms.Periodic periodic
                ? periodic.periodNs()
                : KeepAlive.intervalCycles(bus) * bus.cycleNs();
        long overdueNs = (state.claimed ? silent : Math.min(silent, now - requestAt[node])) * bus.cycleNs()
                - MISSED_SIGNS * signNs;
        state.chancesWhenDue = overdueNs <= 0 ? lastHeard.chances(node) : state.chancesWhenDue;
        overdueNs = lastHeard.chances(node) - state.chancesWhenDue < MISSED_CHANCES ? 0 : overdueNs;
        if (overdueNs >= REPORT_AFTER_NS && !state.reported) {
            observer.silent(entry);
        }
        state.reported = overdueNs >= REPORT_AFTER_NS;
        return overdueNs;
    }

    private void countRepeats() {
        boolean afresh = lastHeard.triggers() - repeatsCountedAt > REPEATS_WITHIN_CYCLES;
        repeatsCountedAt = afresh ? lastHeard.triggers() : repeatsCountedAt;
        for (int node = 0; node < rows.nodeCount(); node++) {
            boolean many = lastHeard.repeats(node) - repeatsBefore[node] >= REPEATS_OF_A_DUPLICATE;
            if (many) {
                problems.blame(
                        node,
                        "duplicate",
                        "sends periodic frames twice in one cycle; two nodes may have this name",
                        "give each its own");
            }
            repeatsBefore[node] = afresh || many ? lastHeard.repeats(node) : repeatsBefore[node];
        }
    }

    private void blameDuplicate(int node) {
        problems.blame(
                node,
                "duplicate",
                "sends a stream that it has not announced since its hello; two nodes may have this name",
                "give each its own");
    }

    private void watch(Key key, boolean claimed) {
        Watched state = new Watched(claimed);
        state.chancesWhenDue = lastHeard.chances(key.node());
        watched.put(key, state);
        lastHeard.listenFor(key.node(), key.tag());
    }
}

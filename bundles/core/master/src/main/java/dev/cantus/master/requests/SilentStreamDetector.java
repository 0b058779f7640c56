package dev.cantus.master.requests;

import dev.cantus.master.dispatch.LastHeardTable;
import dev.cantus.master.tables.MasterObserver;
import dev.cantus.master.tables.MutableRoster;
import dev.cantus.node.spi.Node;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.ChannelClass;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.control.KeepAlive;
import java.time.Duration;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/**
 * Finds the streams whose publishers have gone without a word. A periodic stream shows life by its frames, and a sporadic
 * one by its node's keep-alives. Others reserve nothing, and go only if their node restarts and does not claim them.
 */
public final class SilentStreamDetector {
    public static final Duration DEFAULT_RECLAIM_AFTER = Duration.ofSeconds(30);

    private static final int MISSED_SIGNS = 3;
    private static final int CYCLES_PER_REQUEST = 32;
    private static final long REPORT_AFTER_NS = 1_000_000_000L;
    private static final long CHECK_INTERVAL_NS = 100_000_000L;

    private record Key(int node, int tag) {}

    private final MutableRoster rows;
    private final BusParameters bus;
    private final LastHeardTable lastHeard;
    private final MasterObserver observer;
    /** For each, how many requests there had been when it was last seen to be alive. */
    private final Map<Key, Long> watched = new LinkedHashMap<>();

    private final Set<Key> reported = new HashSet<>();
    private long reclaimAfterNs = DEFAULT_RECLAIM_AFTER.toNanos();
    private long requests;
    private long nextCheck;

    public SilentStreamDetector(
            MutableRoster rows, BusParameters bus, LastHeardTable lastHeard, MasterObserver observer) {
        this.rows = rows;
        this.bus = bus;
        this.lastHeard = lastHeard;
        this.observer = observer;
        rows.roster().streams().forEach(entry -> onAnnounced(entry.stream()));
    }

    public void setReclaimAfter(Duration time) {
        reclaimAfterNs = TimeUnit.NANOSECONDS.convert(time);
    }

    void onAnnounced(StreamInfo stream) {
        Key key = new Key(stream.node(), stream.tag());
        reported.remove(key);
        if (stream.terms().channelClass() == ChannelClass.HRT) {
            watch(key);
        } else {
            watched.remove(key);
        }
    }

    void onRestart(int node) {
        rows.streamsOf(node).forEach(entry -> watch(new Key(node, entry.stream().tag())));
    }

    /** A keep-alive or a restarted node's announcement may be queued behind requests, so each of those buys it time. */
    void onRequest() {
        requests++;
    }

    /** Returns whether a node has sent anything lately, and so has not gone. A silent stream settles that sooner. */
    boolean isHeard(int node) {
        boolean overdue = reported.stream().anyMatch(key -> key.node() == node);
        return lastHeard.silentCycles(node)
                < (overdue ? Math.max(1, REPORT_AFTER_NS / bus.cycleNs()) : 2L * KeepAlive.intervalCycles(bus));
    }

    public boolean isSilent(StreamInfo stream) {
        return reported.contains(new Key(stream.node(), stream.tag()));
    }

    /** Reports the streams that have fallen silent, and returns one that has been so for too long. */
    Optional<Roster.Entry> nextToReclaim() {
        if (lastHeard.triggers() < nextCheck) {
            return Optional.empty();
        }
        for (Iterator<Key> keys = watched.keySet().iterator(); keys.hasNext(); ) {
            Key key = keys.next();
            Optional<Roster.Entry> entry = rows.find(key.node(), key.tag());
            long overdueNs = entry.map(this::overdueNs).orElse(0L);
            if (overdueNs < REPORT_AFTER_NS) {
                reported.remove(key);
            } else if (reported.add(key)) {
                observer.silent(entry.orElseThrow());
            }
            if (entry.isEmpty()
                    || overdueNs >= Math.max(reclaimAfterNs, (Node.LONG_SILENCE_CYCLES + 1) * bus.cycleNs())) {
                keys.remove();
                reported.remove(key);
                if (entry.isPresent()) {
                    return entry;
                }
            }
        }
        nextCheck = lastHeard.triggers() + Math.max(1, CHECK_INTERVAL_NS / bus.cycleNs());
        return Optional.empty();
    }

    private long overdueNs(Roster.Entry entry) {
        StreamInfo stream = entry.stream();
        long silentCycles = lastHeard.silentCycles(stream.node(), stream.tag());
        if (stream.terms() instanceof Terms.Periodic periodic) {
            return silentCycles * bus.cycleNs() - MISSED_SIGNS * periodic.periodNs();
        }
        Key key = new Key(stream.node(), stream.tag());
        if (silentCycles < KeepAlive.intervalCycles(bus)) {
            watched.replace(key, requests);
        }
        long excusedCycles = (long) MISSED_SIGNS * KeepAlive.intervalCycles(bus)
                + CYCLES_PER_REQUEST * (requests - watched.getOrDefault(key, requests));
        return (silentCycles - excusedCycles) * bus.cycleNs();
    }

    private void watch(Key key) {
        watched.put(key, requests);
        lastHeard.listenFor(key.node(), key.tag());
    }
}

package dev.cantus.management.view;

import dev.cantus.can.CanFrame;
import dev.cantus.management.ManagedBus;
import dev.cantus.node.spi.BusNode;
import dev.cantus.node.spi.Loss;
import dev.cantus.node.spi.Sender;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.Terms;
import dev.cantus.support.json.Json;
import dev.cantus.support.thread.Threads;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Watches one bus from a thread and a port of its own, and sends nothing. Those who read it can hold up that thread at
 * most, and then it loses frames; the bus never waits.
 */
public final class BusMonitor implements AutoCloseable {
    private static final long TICK_NS = 500_000_000;
    private static final long ACTIVE_NS = 5_000_000_000L;
    private static final int FAULTS_KEPT = 100;

    private record Sighting(FrameTap.Heard heard, FrameHistory.@Nullable Cycle cycle) {}

    /** What went wrong, when it last did, and how often. */
    private record Incident(Instant at, String text, long count) {}

    private final Supplier<Optional<ManagedBus>> managed;
    private final BusNode node;
    private final FrameTap tap;
    private final FrameHistory timeline;
    private final Thread thread = new Thread(this::run, "cantus-monitor");
    private final Map<Integer, StreamStatistics> streamStatistics = new HashMap<>();
    private final Deque<Incident> incidents = new ArrayDeque<>();
    private final List<Sighting> unjudged = new ArrayList<>();
    private final AtomicLongArray heardNs = new AtomicLongArray(Identifier.NODES + 1);
    private Map<Loss, Long> losses = Map.of();
    private Set<String> warnings = Set.of();
    private long dropped;
    private long busyAtTickNs;
    private volatile StreamDirectory streams = StreamDirectory.NONE;
    private final AtomicLong busyNs = new AtomicLong();
    private final AtomicLong frames = new AtomicLong();
    private volatile double load;
    private volatile boolean closed;

    BusMonitor(BusNode node, Supplier<Optional<ManagedBus>> managed) {
        this.node = node;
        this.managed = managed;
        this.tap = new FrameTap(node.transport());
        this.timeline = new FrameHistory(node.facade(), node.transport().timing(), tap.startNs());
        thread.setDaemon(true);
        thread.start();
    }

    /** Returns the share of the last half second in which the bus carried frames. */
    public double load() {
        return load;
    }

    public long busyNs() {
        return busyNs.get();
    }

    public long frames() {
        return frames.get();
    }

    public Json timeline(long after) {
        return timeline.json(after, streams);
    }

    /** Returns what has been measured of a stream: by its publisher if that is here, and otherwise on the wire. */
    public synchronized Json channel(ManagedBus.StreamRow row) {
        StreamStatistics statistics =
                streamStatistics.getOrDefault(StreamDirectory.key(row.stream()), new StreamStatistics());
        CanFrame last = row.stream().terms() instanceof Terms.Bulk ? null : statistics.last;
        Json json = row.json()
                .put("frames", statistics.frames)
                .put(
                        "last_value",
                        last == null
                                ? null
                                : HexFormat.of()
                                        .formatHex(
                                                last.data(),
                                                0,
                                                Math.min(
                                                        last.length(),
                                                        row.stream().terms().bytes())))
                .putMicros(
                        "last_age_us",
                        statistics.last == null ? null : Long.valueOf(System.nanoTime() - statistics.lastNs));
        Sender local = row.local();
        if (local != null) {
            return json.put("missed", local.missed());
        }
        boolean timed = statistics.maxLatencyNs >= 0;
        return json.put("missed", timed ? Long.valueOf(statistics.missed) : null)
                .putMicros("max_latency_us", timed ? Long.valueOf(statistics.maxLatencyNs) : null);
    }

    /** Returns whether a node has sent in the last seconds. One that only subscribes is quiet, as one that has gone is. */
    public String stateOf(ManagedBus.NodeRow row) {
        if (row.self() && node.facade().health().isolated()) {
            return "isolated";
        }
        long lastNs = heardNs.get(row.number());
        return lastNs != 0 && System.nanoTime() - lastNs < ACTIVE_NS ? "active" : "quiet";
    }

    /** Returns the last faults, the newest first. */
    public synchronized List<Json> faults() {
        return incidents.stream()
                .map(fault -> new Json()
                        .put("at", fault.at().toString())
                        .put("text", fault.text())
                        .put("count", fault.count()))
                .toList();
    }

    @Override
    public void close() {
        closed = true;
        thread.interrupt();
        Threads.stop(thread);
        tap.close();
    }

    private void run() {
        try {
            for (long fromNs = System.nanoTime(), untilNs = fromNs; !closed; untilNs = fromNs + TICK_NS) {
                for (FrameTap.Heard heard; (heard = tap.next(untilNs - System.nanoTime())) != null; ) {
                    onFrame(heard);
                    if (heard.endNs() >= untilNs) {
                        break;
                    }
                }
                long nowNs = System.nanoTime();
                load = Math.min(1, (double) (busyNs.get() - busyAtTickNs) / (double) Math.max(TICK_NS, nowNs - fromNs));
                busyAtTickNs = busyNs.get();
                fromNs = nowNs;
                tick();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void onFrame(FrameTap.Heard heard) {
        timeline.add(heard.frame(), heard.endNs(), 0);
        frames.incrementAndGet();
        if (heard.frame().extended()
                && Priority.isOurs(Identifier.priority(heard.frame().id()))) {
            heardNs.set(Identifier.node(heard.frame().id()), heard.endNs());
        }
        busyNs.addAndGet(node.transport().timing().exactNs(heard.frame()));
        unjudged.add(new Sighting(heard, timeline.cycle()));
    }

    private void tick() {
        StreamDirectory before = streams;
        List<String> troubles = new ArrayList<>(node.facade().health().warnings());
        try {
            managed.get().ifPresent(bus -> {
                streams = StreamDirectory.of(bus);
                bus.notes().forEach(note -> troubles.add(note.cause()));
            });
        } catch (IllegalStateException masterStopped) {
            // The next tick finds its successor.
        }
        synchronized (this) {
            judge(before);
            Map<Loss, Long> now = node.facade().losses().occurred();
            now.forEach((loss, count) -> note(loss.label(), count - losses.getOrDefault(loss, 0L)));
            losses = now;
            troubles.forEach(trouble -> note(trouble, warnings.contains(trouble) ? 0 : 1));
            warnings = Set.copyOf(troubles);
        }
    }

    /** A frame is timed only if its stream was the same at the ticks on either side, since it may have changed between. */
    private void judge(StreamDirectory before) {
        boolean whole = dropped == tap.dropped();
        dropped = tap.dropped();
        streamStatistics.keySet().removeIf(key -> !streams.has(key));
        for (Sighting sighting : unjudged) {
            CanFrame frame = sighting.heard().frame();
            Roster.Entry entry = streams.entry(frame);
            if (entry != null) {
                StreamStatistics statistics =
                        streamStatistics.computeIfAbsent(StreamDirectory.key(frame), key -> new StreamStatistics());
                boolean steady = whole && entry.equals(before.entry(frame));
                note(
                        entry.asked().subject() + " missed its deadline",
                        statistics.onFrame(
                                entry.stream(), frame, sighting.heard().endNs(), steady ? sighting.cycle() : null));
            }
        }
        unjudged.clear();
    }

    private void note(String text, long count) {
        if (count > 0) {
            long earlier = incidents.stream()
                    .filter(fault -> fault.text().equals(text))
                    .mapToLong(Incident::count)
                    .sum();
            incidents.removeIf(fault -> fault.text().equals(text));
            incidents.addFirst(new Incident(Instant.now(), text, earlier + count));
            if (incidents.size() > FAULTS_KEPT) {
                incidents.removeLast();
            }
        }
    }
}

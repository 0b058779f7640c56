package dev.cantus.management.view;

import dev.cantus.can.CanFrame;
import dev.cantus.management.ManagedBus;
import dev.cantus.node.spi.BusNode;
import dev.cantus.node.spi.Sender;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.directory.Directory;
import dev.cantus.support.json.Json;
import dev.cantus.support.thread.Threads;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Watches one bus from a thread and a port of its own. Those who read it can hold up that thread at
 * most, and then it loses frames; the bus never waits.
 */
public final class BusMonitor implements AutoCloseable {
    private static final long TICK_NS = 500_000_000;
    private static final long ACTIVE_NS = 5_000_000_000L;

    private record Sighting(FrameTap.Heard heard, FrameHistory.@Nullable Cycle cycle) {}

    private final Supplier<Optional<ManagedBus>> managed;
    private final BusNode node;
    private final FrameTap tap;
    private final FrameHistory timeline;
    private final Thread thread = new Thread(this::run, "cantus-monitor");
    private final Map<Integer, StreamStatistics> streamStatistics = new HashMap<>();
    private final FaultHistory faults = new FaultHistory();
    private final LatestPayloads latest = new LatestPayloads();
    private final SampleHistory samples;
    private final List<Sighting> unjudged = new ArrayList<>();
    private final AtomicLongArray heardNs = new AtomicLongArray(Identifier.NODES + 1);

    private long dropped;
    private long busyAtTickNs;
    private volatile StreamIndex streams = StreamIndex.NONE;
    private final AtomicLong busyNs = new AtomicLong();
    private final AtomicLong frames = new AtomicLong();
    private volatile double load;
    private volatile boolean closed;

    BusMonitor(BusNode node, Supplier<Optional<ManagedBus>> managed) {
        this.node = node;
        this.managed = managed;
        this.samples = new SampleHistory(node.facade());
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
                streamStatistics.getOrDefault(StreamIndex.key(row.stream()), new StreamStatistics());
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

    /** Returns the last values of a subject that were on the wire, or null. */
    public synchronized @Nullable Map<String, Object> values(Directory.Entry subject) {
        return latest.values(subject);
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
        return faults.json();
    }

    /** Returns a subject's values after the sample with a number. The first call starts to collect them. */
    public Json samples(String subject, long after) {
        return samples.json(subject, after);
    }

    @Override
    public void close() {
        closed = true;
        thread.interrupt();
        Threads.stop(thread);
        tap.close();
        samples.close();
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
        frames.incrementAndGet();
        busyNs.addAndGet(node.transport().timing().exactNs(heard.frame()));
        if (heard.frame().remote()) {
            return;
        }
        timeline.add(heard.frame(), heard.endNs(), 0);
        if (heard.frame().extended()
                && Priority.isOurs(Identifier.priority(heard.frame().id()))) {
            heardNs.set(Identifier.node(heard.frame().id()), heard.endNs());
        }
        unjudged.add(new Sighting(heard, timeline.cycle()));
        synchronized (this) {
            latest.onFrame(heard.frame(), streams);
        }
    }

    private void tick() {
        StreamIndex before = streams;
        List<String> troubles = new ArrayList<>(node.facade().health().warnings());
        try {
            managed.get().ifPresent(bus -> {
                streams =
                        StreamIndex.of(bus.directory().ifRead().map(bus::seeing).orElse(bus));
                bus.notes().forEach(note -> troubles.add(note.cause()));
            });
        } catch (IllegalStateException masterStopped) {
            // The next tick finds its successor.
        }
        synchronized (this) {
            judge(before);
            faults.noteLosses(node.facade());
            faults.noteWarnings(troubles);
            if (!node.facade().isBusRunning()) {
                latest.clear();
            }
        }
        samples.closeIdle();
    }

    /** A frame is timed only if its stream was the same at the ticks on either side, since it may have changed between. */
    private void judge(StreamIndex before) {
        boolean whole = dropped == tap.dropped();
        dropped = tap.dropped();
        streamStatistics.keySet().removeIf(key -> !streams.has(key));
        for (Sighting sighting : unjudged) {
            CanFrame frame = sighting.heard().frame();
            Roster.Entry entry = streams.entry(frame);
            if (entry != null) {
                StreamStatistics statistics =
                        streamStatistics.computeIfAbsent(StreamIndex.key(frame), key -> new StreamStatistics());
                boolean steady = whole && entry.equals(before.entry(frame));
                faults.note(
                        entry.asked().subject(),
                        entry.asked().subject() + " missed its deadline",
                        statistics.onFrame(
                                entry.stream(), frame, sighting.heard().endNs(), steady ? sighting.cycle() : null));
            }
        }
        unjudged.clear();
    }
}

package dev.cantus.probes;

import com.sun.management.GarbageCollectionNotificationInfo;
import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import dev.cantus.can.CanListener;
import dev.cantus.can.CanPort;
import dev.cantus.can.CanTransport;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Progress;
import dev.cantus.protocol.trigger.Trigger;
import java.io.IOException;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import javax.management.NotificationEmitter;
import javax.management.openmbean.CompositeData;
import org.jspecify.annotations.Nullable;

/** How late each trigger reaches the transport, from the instant at which its cycle was meant to start. */
final class TriggerProbe {
    private static final Duration CYCLE = Duration.ofMillis(2);
    private static final BusParameters BUS =
            new BusParameters(BitTiming.classic(1_000_000), false, CYCLE.toNanos(), 0, 0);
    private static final int GARBAGE_BYTES_A_MILLISECOND = 20_000;
    private static final int PIECE_BYTES = 200;

    private final ProbeBus probeBus;
    private final Trigger trigger = new Trigger(BUS);
    private volatile @Nullable LatenessRecorder lateness;
    private long intendedNs = CanPort.NEVER;

    TriggerProbe(ProbeBus probeBus) {
        this.probeBus = probeBus;
    }

    /** The baseline that a Java programmer would reach for. */
    static Map<String, Double> executor(Duration length) throws InterruptedException {
        LatenessRecorder lateness = new LatenessRecorder(ticks(length));
        ScheduledExecutorService executor = Executors.newSingleThreadScheduledExecutor();
        Runnable nothing = () -> {};
        executor.execute(nothing);
        AtomicLong intendedNs = new AtomicLong();
        Runnable tick = () -> lateness.record(System.nanoTime() - intendedNs.getAndAdd(CYCLE.toNanos()));
        long delayNs = 10 * CYCLE.toNanos();
        var ticking = executor.scheduleAtFixedRate(tick, delayNs, CYCLE.toNanos(), TimeUnit.NANOSECONDS);
        intendedNs.set(ticking.getDelay(TimeUnit.NANOSECONDS) + System.nanoTime());
        try {
            return lateness.await();
        } finally {
            executor.shutdownNow();
        }
    }

    Map<String, Double> byDefault(Duration length) throws IOException, InterruptedException {
        start(Map.of());
        return measure(length);
    }

    Map<String, Double> sleeping(Duration length) throws IOException, InterruptedException {
        start(Map.of("waiting", "sleep"));
        return measure(length);
    }

    Map<String, Double> spinningBesideGarbage(Duration length) throws IOException, InterruptedException {
        start(Map.of("waiting", "spin"));
        AtomicLong longestPauseMs = watchPauses();
        makeGarbage();
        Map<String, Double> figures = measure(length);
        figures.put("longest pause", 1e3 * longestPauseMs.get());
        return figures;
    }

    /** The baseline for that: a loop that spins for each tick, and does nothing else. */
    static Map<String, Double> bareSpinningBesideGarbage(Duration length) throws InterruptedException {
        makeGarbage();
        LatenessRecorder lateness = new LatenessRecorder(ticks(length));
        long tickNs = System.nanoTime();
        for (int i = 0; i < ticks(length); i++) {
            tickNs += CYCLE.toNanos();
            while (System.nanoTime() < tickNs) {
                Thread.onSpinWait();
            }
            lateness.record(System.nanoTime() - tickNs);
        }
        return lateness.await();
    }

    private static void makeGarbage() {
        byte[][] living = new byte[1024][];
        AtomicInteger next = new AtomicInteger();
        ProbeBus.every(Duration.ofMillis(1), () -> {
            for (int made = 0; made < GARBAGE_BYTES_A_MILLISECOND; made += PIECE_BYTES) {
                living[next.getAndIncrement() & (living.length - 1)] = new byte[PIECE_BYTES];
            }
        });
    }

    private void start(Map<String, String> node) throws IOException, InterruptedException {
        ProbeBus.sampling(
                probeBus.start(new Stamping(ProbeBus.wire()), node, CYCLE.toMillis() + "ms", "200us"),
                "speed",
                CYCLE.multipliedBy(5));
    }

    private Map<String, Double> measure(Duration length) throws InterruptedException {
        LatenessRecorder measured = new LatenessRecorder(ticks(length));
        lateness = measured;
        return measured.await();
    }

    private static int ticks(Duration length) {
        return (int) length.dividedBy(CYCLE);
    }

    /** The JVM tells a pause in whole milliseconds. What a collector does beside the application is no pause. */
    private static AtomicLong watchPauses() {
        AtomicLong longestMs = new AtomicLong();
        for (GarbageCollectorMXBean collector : ManagementFactory.getGarbageCollectorMXBeans()) {
            if (collector instanceof NotificationEmitter emitter
                    && !collector.getName().matches(".*(Cycles|Concurrent).*")) {
                emitter.addNotificationListener(
                        (news, unused) -> longestMs.accumulateAndGet(
                                GarbageCollectionNotificationInfo.from((CompositeData) news.getUserData())
                                        .getGcInfo()
                                        .getDuration(),
                                Math::max),
                        null,
                        null);
            }
        }
        return longestMs;
    }

    /** A cycle that had no trigger counts as late until the next that has one. */
    private void onTrigger(CanFrame page, long passNs, long offeredNs) {
        LatenessRecorder measured = lateness;
        if (measured == null || trigger.readPage(page, passNs + BUS.timing().exactNs(page)) != Progress.COMPLETE) {
            return;
        }
        // The first trigger says when its cycle began. All later ones are held to that, so a drift would show.
        intendedNs = intendedNs == CanPort.NEVER ? trigger.cycleStartNs() : intendedNs;
        do {
            measured.record(offeredNs - intendedNs);
            intendedNs += BUS.cycleNs();
        } while (intendedNs < trigger.cycleStartNs() + BUS.cycleNs() / 2);
    }

    /** Reads the clock as each trigger is handed over. */
    private final class Stamping implements CanTransport {
        private final CanTransport wire;

        Stamping(CanTransport wire) {
            this.wire = wire;
        }

        @Override
        public BitTiming timing() {
            return wire.timing();
        }

        @Override
        public boolean abortable() {
            return wire.abortable();
        }

        @Override
        public CanPort open(Runnable wakeUp) {
            CanPort port = wire.open(wakeUp);
            return new CanPort() {
                @Override
                public boolean offer(CanFrame frame, int token, long nowNs) {
                    long offeredNs = System.nanoTime();
                    if (Identifier.priority(frame.id()) == Priority.TRIGGER) {
                        onTrigger(frame, nowNs, offeredNs);
                    }
                    return port.offer(frame, token, nowNs);
                }

                @Override
                public boolean abort(int token, long nowNs) {
                    return port.abort(token, nowNs);
                }

                @Override
                public void poll(CanListener listener, long nowNs) {
                    port.poll(listener, nowNs);
                }

                @Override
                public long nextEventNs() {
                    return port.nextEventNs();
                }

                @Override
                public void close() {
                    port.close();
                }
            };
        }
    }
}

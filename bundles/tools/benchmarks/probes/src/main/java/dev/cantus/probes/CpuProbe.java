package dev.cantus.probes;

import dev.cantus.api.EventChannels;
import dev.cantus.can.CanFrame;
import dev.cantus.can.CanListener;
import dev.cantus.can.CanPort;
import dev.cantus.can.CanTransport;
import dev.cantus.channels.ApplicationThreads;
import dev.cantus.channels.Channels;
import dev.cantus.node.spi.NodeFactory;
import dev.cantus.support.thread.ThreadTuning;
import dev.cantus.support.thread.WaitStrategy;
import dev.cantus.transport.virtual.VirtualBus;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/**
 * The processor time of a node with the shipped settings, whose handlers get all the traffic of a full bus, beside that of a loop that takes the
 * same frames from a port in the same seconds, and does nothing with them. The gateway's own node fills the bus.
 */
record CpuProbe(ProbeBus probeBus) {
    Map<String, Double> run(Duration length) throws IOException, InterruptedException {
        VirtualBus wire = ProbeBus.wire();
        EventChannels gateway = probeBus.start(wire, Map.of(), "10ms", "1ms");
        ProbeBus.sampling(gateway, "speed", Duration.ofMillis(10));
        ProbeBus.flood(gateway);
        Taker bare = new Taker(wire);

        NodeFactory.Running loop = NodeFactory.INSTANCE.start(
                "measured",
                "measured",
                wire,
                new ThreadTuning(WaitStrategy.HYBRID, ThreadTuning.NO_PRIORITY, ThreadTuning.ANY_CPU));
        Set<Thread> handlerThreads = ConcurrentHashMap.newKeySet();
        try (loop;
                ApplicationThreads handlers = new ApplicationThreads(loop.tuning())) {
            Channels channels = new Channels(loop.facade(), handlers, sender -> false);
            AtomicLong events = new AtomicLong();
            for (String subject : List.of("speed", "flood")) {
                channels.any(subject)
                        .subscribe(
                                event -> {
                                    handlerThreads.add(Thread.currentThread());
                                    events.incrementAndGet();
                                },
                                ProbeBus.IGNORED);
            }
            ProbeBus.await("the node's first event", () -> events.get() > 0);
            Thread.sleep(length.toMillis() / 2);

            ThreadMXBean threads = ManagementFactory.getThreadMXBean();
            long nodeNs = -nodeNs(threads, handlerThreads);
            long bareNs = -threads.getThreadCpuTime(bare.thread.getId());
            long framesBefore = bare.frames.get();
            Thread.sleep(length.toMillis());
            bareNs += threads.getThreadCpuTime(bare.thread.getId());
            nodeNs += nodeNs(threads, handlerThreads);
            double lengthNs = (double) length.toNanos();
            return Map.of(
                    "node",
                    100 * nodeNs / lengthNs,
                    "bare",
                    100 * bareNs / lengthNs,
                    "frames a second",
                    (double) (bare.frames.get() - framesBefore) * 1e9 / lengthNs);
        }
    }

    private static long nodeNs(ThreadMXBean threads, Set<Thread> handlers) {
        return ProbeBus.sumOver("cantus-.*-measured", threads::getThreadCpuTime)
                + handlers.stream()
                        .mapToLong(thread -> Math.max(0, threads.getThreadCpuTime(thread.getId())))
                        .sum();
    }

    /** The bare loop. It sleeps as precisely as a bus thread does. */
    private static final class Taker implements CanListener {
        final AtomicLong frames = new AtomicLong();
        final Thread thread = new Thread(this::run, "bench-bare");
        private final CanPort port;

        Taker(CanTransport wire) {
            port = wire.open(() -> LockSupport.unpark(thread));
            thread.setDaemon(true);
            thread.start();
        }

        private void run() {
            var unused = new ThreadTuning(WaitStrategy.SLEEP, ThreadTuning.NO_PRIORITY, ThreadTuning.ANY_CPU)
                    .apply(warning -> {});
            while (true) {
                port.poll(this, System.nanoTime());
                LockSupport.parkNanos(
                        Math.min(port.nextEventNs(), System.nanoTime() + 1_000_000_000) - System.nanoTime());
            }
        }

        @Override
        public void onFrame(CanFrame frame, long endNs) {
            frames.lazySet(frames.get() + 1);
        }

        @Override
        public void onSent(CanFrame frame, int token, long endNs) {}

        @Override
        public void onDropped(int token) {}

        @Override
        public void onOverrun(int lost) {}
    }
}

package dev.cantus.probes;

import com.sun.management.ThreadMXBean;
import dev.cantus.api.Bulk;
import dev.cantus.api.EventChannels;
import dev.cantus.api.Field;
import dev.cantus.api.Handle;
import dev.cantus.api.Periodic;
import dev.cantus.api.Publisher;
import dev.cantus.api.Soft;
import dev.cantus.api.Sporadic;
import dev.cantus.api.TypedPublisher;
import dev.cantus.transport.virtual.VirtualBus;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/** What the bus thread and {@code publish} allocate, with every class of channel published and subscribed to. */
record AllocationProbe(ProbeBus probeBus) {
    private static final Duration CYCLE = Duration.ofMillis(10);

    record Sample(
            float level,

            @Field(scale = 0.01, bits = 16, min = 0, max = 100)
            double opening,

            Handle.State state,
            boolean open) {}

    private static final Sample SAMPLE = new Sample(497.5f, 42.17, Handle.State.READY, true);

    Map<String, Double> run(Duration length) throws IOException, InterruptedException {
        VirtualBus wire = ProbeBus.wire();
        AtomicLong frames = new AtomicLong();
        wire.tap((frame, endNs) -> frames.incrementAndGet());
        EventChannels channels = probeBus.start(wire, Map.of(), CYCLE.toMillis() + "ms", "1ms");
        Publisher[] publishers = {
            channels.hardRealTime("periodic").announce(Periodic.every(CYCLE), ProbeBus.IGNORED),
            channels.hardRealTime("sporadic").announce(Sporadic.atMostEvery(CYCLE.multipliedBy(3)), ProbeBus.IGNORED),
            channels.softRealTime("soft")
                    .announce(Soft.within(CYCLE.multipliedBy(5)).queue(8), ProbeBus.IGNORED),
            channels.nonRealTime("bulk").announce(Bulk.upTo(Long.BYTES).queue(8), ProbeBus.IGNORED)
        };
        var typed =
                ProbeBus.ready(channels.typed("typed", Sample.class).announce(Periodic.every(CYCLE), ProbeBus.IGNORED));
        Set<String> delivered = ConcurrentHashMap.newKeySet();
        for (Publisher publisher : publishers) {
            ProbeBus.ready(channels.any(ProbeBus.ready(publisher).subject())
                    .subscribe(event -> delivered.add(event.subject()), ProbeBus.IGNORED));
        }
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        long busThread = ProbeBus.sumOver("cantus-bus-.*", id -> id);
        byte[] payload = new byte[Long.BYTES];
        publish(publishers, payload, length.toNanos());

        publish(typed, length.toNanos() / 10);
        delivered.clear();
        long lengthNs = length.toNanos();
        long framesBefore = frames.get();
        long onBus = -threads.getThreadAllocatedBytes(busThread);
        long inPublish = -threads.getCurrentThreadAllocatedBytes();
        long calls = publish(publishers, payload, lengthNs);
        inPublish += threads.getCurrentThreadAllocatedBytes();
        onBus += threads.getThreadAllocatedBytes(busThread);
        long inTypedPublish = -threads.getCurrentThreadAllocatedBytes();
        long typedCalls = publish(typed, lengthNs / 10);
        inTypedPublish += threads.getCurrentThreadAllocatedBytes();
        if (delivered.size() < publishers.length) {
            throw new IllegalStateException("only these were delivered: " + delivered);
        }
        return Map.of(
                "frames",
                (double) (frames.get() - framesBefore),
                "calls",
                (double) calls,
                "bus thread",
                (double) onBus,
                "publish",
                (double) inPublish,
                "typed calls",
                (double) typedCalls,
                "typed publish",
                (double) inTypedPublish);
    }

    /** Returns how many events were taken. */
    private static long publish(Publisher[] publishers, byte[] payload, long lengthNs) {
        long calls = 0;
        for (long endNs = System.nanoTime() + lengthNs; System.nanoTime() < endNs; LockSupport.parkNanos(2_000_000)) {
            for (Publisher publisher : publishers) {
                calls += publisher.publish(payload).taken() ? 1 : 0;
            }
        }
        return calls;
    }

    /** It reuses one record, so that what is counted is all that Cantus adds to that. */
    private static long publish(TypedPublisher<Sample> publisher, long lengthNs) {
        long calls = 0;
        for (long endNs = System.nanoTime() + lengthNs; System.nanoTime() < endNs; LockSupport.parkNanos(50_000)) {
            calls += publisher.publish(SAMPLE).taken() ? 1 : 0;
        }
        return calls;
    }
}

package dev.cantus.probes;

import static java.util.Objects.requireNonNull;

import dev.cantus.api.Bulk;
import dev.cantus.api.EventChannels;
import dev.cantus.api.Periodic;
import dev.cantus.api.Publisher;
import dev.cantus.can.BitTiming;
import dev.cantus.transport.virtual.VirtualBus;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/**
 * How long after its deadline the handler of a periodic event starts, with a real-time priority. An event of 16 MiB fills the
 * bus meanwhile, and the probe goes on until that has arrived. The bus is CAN FD, so this takes about a minute.
 */
record HandlerProbe(ProbeBus probeBus) {
    private static final Duration CYCLE = Duration.ofMillis(10);
    private static final Duration WARM_UP = Duration.ofSeconds(3);
    private static final Duration LONGEST = Duration.ofMinutes(5);

    Map<String, Double> run() throws IOException, InterruptedException {
        EventChannels channels = probeBus.start(
                new VirtualBus(new BitTiming(1_000_000, 8_000_000), false),
                Map.of("priority", "80"),
                CYCLE.toMillis() + "ms",
                "1ms");
        byte[] value = new byte[Long.BYTES];
        Publisher speed =
                ProbeBus.ready(channels.hardRealTime("speed").announce(Periodic.every(CYCLE), ProbeBus.IGNORED));
        speed.publish(value);
        CompletableFuture<Long> cycleStart = new CompletableFuture<>();
        probeBus.bus()
                .facade()
                .execute(node -> cycleStart.complete(requireNonNull(node.clock())
                        .startNs(requireNonNull(node.clock()).cycle())));
        long cycleStartNs = cycleStart.join();
        LatenessRecorder lateness = new LatenessRecorder((int) LONGEST.dividedBy(CYCLE));
        long fromNs = System.nanoTime() + WARM_UP.toNanos();
        ProbeBus.ready(channels.hardRealTime("speed")
                .subscribe(
                        event -> {
                            long nowNs = System.nanoTime();
                            long arrivedNs = System.nanoTime() - event.age().toNanos();
                            if (nowNs > fromNs) {
                                // Its deadline is the end of the cycle in which it has arrived.
                                lateness.record(
                                        nowNs - arrivedNs - Math.floorMod(cycleStartNs - arrivedNs, CYCLE.toNanos()));
                            }
                            speed.publish(value);
                        },
                        ProbeBus.IGNORED));

        CountDownLatch arrived = new CountDownLatch(1);
        ProbeBus.ready(channels.nonRealTime("large").subscribe(event -> arrived.countDown(), ProbeBus.IGNORED));
        Publisher large =
                ProbeBus.ready(channels.nonRealTime("large").announce(Bulk.upTo(Bulk.MAX_BYTES), ProbeBus.IGNORED));
        large.publish(new byte[Bulk.MAX_BYTES]);
        if (!arrived.await(LONGEST.toSeconds(), TimeUnit.SECONDS)) {
            throw new IllegalStateException("the large event has not arrived");
        }
        Thread.sleep(10 * CYCLE.toMillis());
        return lateness.figures();
    }
}

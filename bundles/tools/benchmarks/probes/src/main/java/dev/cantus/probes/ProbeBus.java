package dev.cantus.probes;

import static java.util.Objects.requireNonNull;

import dev.cantus.api.Bulk;
import dev.cantus.api.EventChannels;
import dev.cantus.api.FaultHandler;
import dev.cantus.api.Handle;
import dev.cantus.api.Periodic;
import dev.cantus.api.PeriodicPublisher;
import dev.cantus.api.Publisher;
import dev.cantus.can.BitTiming;
import dev.cantus.can.CanTransport;
import dev.cantus.management.ManagedBus;
import dev.cantus.management.Management;
import dev.cantus.transport.virtual.VirtualBus;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.LongUnaryOperator;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.service.cm.ConfigurationAdmin;

/** A virtual bus of 1 Mbit/s that cannot abort, in the gateway, with the gateway as its master. */
record ProbeBus(BundleContext context, ConfigurationAdmin admin, Management management) {
    static final String BUS = "bench";
    static final FaultHandler IGNORED = fault -> {};

    private static final Duration PATIENCE = Duration.ofSeconds(30);

    static VirtualBus wire() {
        return new VirtualBus(BitTiming.classic(1_000_000), false);
    }

    /** Starts the bus, and returns its channels once it runs. The node has the shipped settings, apart from those that are given. */
    EventChannels start(CanTransport transport, Map<String, String> node, String cycle, String hostLatency)
            throws IOException, InterruptedException {
        Map<String, String> settings = new HashMap<>(node);
        settings.put("name", BUS);
        admin.getConfiguration("dev.cantus.node", "?").update(FrameworkUtil.asDictionary(settings));
        context.registerService(
                CanTransport.class, transport, FrameworkUtil.asDictionary(Map.of(CanTransport.BUS, BUS)));
        admin.getFactoryConfiguration("dev.cantus.master", BUS, "?")
                .update(FrameworkUtil.asDictionary(Map.of("bus", BUS, "cycle", cycle, "host-latency", hostLatency)));
        await(
                "the bus to run",
                () -> management.buses().stream()
                        .anyMatch(bus -> bus.facade().name().equals(BUS)
                                && bus.facade().membership().joined()));
        return service(EventChannels.class);
    }

    ManagedBus bus() {
        return management.bus(BUS);
    }

    <S> S service(Class<S> type) throws InterruptedException {
        await(type.getName(), () -> context.getServiceReference(type) != null);
        return requireNonNull(context.getService(requireNonNull(context.getServiceReference(type))));
    }

    static <H extends Handle> H ready(H handle) throws InterruptedException {
        await(handle.subject(), () -> handle.state() == Handle.State.READY);
        return handle;
    }

    /** Announces a periodic stream that samples at each release. */
    static PeriodicPublisher sampling(EventChannels channels, String subject, Duration period)
            throws InterruptedException {
        PeriodicPublisher publisher = channels.hardRealTime(subject).announce(Periodic.every(period), IGNORED);
        byte[] value = new byte[Long.BYTES];
        publisher.onRelease(() -> publisher.publish(value));
        return ready(publisher);
    }

    /** Keeps the bus full of bulk events, from a thread that ends with the gateway. */
    static void flood(EventChannels channels) throws InterruptedException {
        byte[] payload = new byte[4096];
        new Random(1).nextBytes(payload);
        Publisher publisher = ready(
                channels.nonRealTime("flood").announce(Bulk.upTo(payload.length).queue(8), IGNORED));
        every(Duration.ofMillis(50), () -> {
            while (publisher.publish(payload).taken()) {}
        });
    }

    static void every(Duration pause, Runnable action) {
        Thread thread = new Thread(
                () -> {
                    for (long nextNs = System.nanoTime(); true; nextNs += pause.toNanos()) {
                        LockSupport.parkNanos(nextNs - System.nanoTime());
                        action.run();
                    }
                },
                "bench-load");
        thread.setDaemon(true);
        thread.start();
    }

    /** Returns the sum of a figure over the threads whose names match. */
    static long sumOver(String threadNames, LongUnaryOperator ofThreadId) {
        return Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getName().matches(threadNames))
                .mapToLong(Thread::getId)
                .map(ofThreadId)
                .sum();
    }

    static void await(String what, BooleanSupplier condition) throws InterruptedException {
        for (long endNs = System.nanoTime() + PATIENCE.toNanos(); !condition.getAsBoolean(); Thread.sleep(10)) {
            if (System.nanoTime() > endNs) {
                throw new IllegalStateException("waited in vain for " + what);
            }
        }
    }
}

package dev.cantus.probes;

import dev.cantus.api.EventChannels;
import dev.cantus.api.Interest;
import dev.cantus.api.Publisher;
import dev.cantus.api.Soft;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.osgi.framework.FrameworkUtil;
import org.osgi.service.event.EventAdmin;
import org.osgi.service.event.EventConstants;

/**
 * How many events of 8 bytes reach one handler in a second. The publisher waits while many are on their way, so that
 * none is dropped, and only those that the handler has had are counted.
 */
record DeliveryProbe(ProbeBus probeBus) {
    private static final int ON_THEIR_WAY = 8192;
    private static final int BETWEEN_LOOKS = 256;
    private static final int ROUNDS = 4;

    Map<String, Double> run(Duration length) throws IOException, InterruptedException {
        EventChannels channels = probeBus.start(ProbeBus.wire(), Map.of(), "10ms", "1ms");
        byte[] payload = new byte[Long.BYTES];
        Soft terms = Soft.within(Duration.ofSeconds(10)).queue(4096);

        Run local = new Run(
                subscribe(channels, "local"),
                publishing(channels.softRealTime("local").announce(terms.local(), ProbeBus.IGNORED), payload));
        Run overTheBus = new Run(
                subscribe(channels, "bus"),
                publishing(ProbeBus.ready(channels.softRealTime("bus").announce(terms, ProbeBus.IGNORED)), payload));
        AtomicLong posted = new AtomicLong();
        probeBus.context()
                .registerService(
                        org.osgi.service.event.EventHandler.class,
                        event -> posted.lazySet(posted.get() + 1),
                        FrameworkUtil.asDictionary(Map.of(EventConstants.EVENT_TOPIC, "bench")));
        EventAdmin admin = probeBus.service(EventAdmin.class);
        Run baseline = new Run(
                posted,
                () -> admin.postEvent(new org.osgi.service.event.Event("bench", Map.of("payload", payload.clone()))));

        // They take turns, so that both see the same host. The first round only warms them up.
        Duration turn = length.dividedBy(ROUNDS);
        double[] locals = new double[ROUNDS];
        double[] baselines = new double[ROUNDS];
        for (int i = 0; i < ROUNDS; i++) {
            locals[i] = local.rate(turn);
            baselines[i] = baseline.rate(turn);
        }
        // As shipped, it passes each event through a second thread, in order to time the handler.
        probeBus.admin()
                .getConfiguration("org.apache.felix.eventadmin.impl.EventAdmin", "?")
                .update(FrameworkUtil.asDictionary(Map.of("org.apache.felix.eventadmin.Timeout", 0)));
        double wire = overTheBus.rate(turn);
        return Map.of(
                "local",
                medianAfterTheFirst(locals),
                "event admin",
                medianAfterTheFirst(baselines),
                "over the bus",
                wire,
                "untimed event admin",
                baseline.rate(turn));
    }

    private static AtomicLong subscribe(EventChannels channels, String subject) throws InterruptedException {
        AtomicLong handled = new AtomicLong();
        ProbeBus.ready(channels.softRealTime(subject)
                .subscribe(
                        Interest.all().queue(2 * ON_THEIR_WAY),
                        event -> handled.lazySet(handled.get() + 1),
                        ProbeBus.IGNORED));
        return handled;
    }

    private static Runnable publishing(Publisher publisher, byte[] payload) {
        return () -> {
            while (!publisher.publish(payload).taken()) {
                LockSupport.parkNanos(1_000_000);
            }
        };
    }

    private static double medianAfterTheFirst(double[] rates) {
        return Arrays.stream(rates).skip(1).sorted().toArray()[(rates.length - 1) / 2];
    }

    private record Run(AtomicLong handled, Runnable publish) {
        double rate(Duration length) throws InterruptedException {
            long first = handled.get();
            long startNs = System.nanoTime();
            long published = first;
            while (System.nanoTime() - startNs < length.toNanos()) {
                if (published - handled.get() > ON_THEIR_WAY) {
                    LockSupport.parkNanos(1);
                    continue;
                }
                for (int i = 0; i < BETWEEN_LOOKS; i++) {
                    publish.run();
                }
                published += BETWEEN_LOOKS;
            }
            double rate = (double) (handled.get() - first) * 1e9 / (double) (System.nanoTime() - startNs);
            long all = published;
            ProbeBus.await("every event to arrive", () -> handled.get() == all);
            return rate;
        }
    }
}

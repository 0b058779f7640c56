package dev.cantus.itests;

import static dev.cantus.itests.support.Await.PATIENCE;
import static dev.cantus.itests.support.Await.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.api.EventChannel;
import dev.cantus.api.EventChannels;
import dev.cantus.api.Fault;
import dev.cantus.api.Periodic;
import dev.cantus.api.RefusedException;
import dev.cantus.itests.fixtures.Listener;
import dev.cantus.itests.fixtures.Talker;
import dev.cantus.itests.fixtures.Whiteboarder;
import dev.cantus.itests.support.Bus;
import dev.cantus.itests.support.Container;
import dev.cantus.itests.support.TestBundle;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.osgi.framework.Bundle;

/** Application bundles inside Felix, in real time. */
class ApplicationIT {
    private static final TestBundle TALKER = TestBundle.of("talker", Talker.class);
    private static final TestBundle LISTENER = TestBundle.of("listener", Listener.class);
    private static final Map<String, String> EVERY_CLASS =
            Map.of("periodic", "in step.", "sporadic", "alarm", "soft", "soon", "bulk", "many frames ".repeat(20));

    @RegisterExtension
    final Container osgi = Container.with("core").sharing("dev.cantus.api");

    @Test
    void twoBundlesExchangeEventsOfEachClass() throws Exception {
        Bus.start(osgi);
        osgi.service(EventChannels.class);

        osgi.install(LISTENER);
        osgi.install(TALKER);

        awaitHeard("listener", EVERY_CLASS);
    }

    @Test
    void bundlesMayStartBeforeTheMaster() throws Exception {
        Bus.startTransport(osgi);
        osgi.install(TALKER);
        osgi.install(LISTENER);
        awaitHeard("listener", Map.of());

        Bus.startMaster(osgi);

        awaitHeard("listener", EVERY_CLASS);
    }

    @Test
    void bundlesMayStartBeforeTheTransport() throws Exception {
        Bus.startMaster(osgi);
        osgi.install(TALKER);
        osgi.install(LISTENER);

        Bus.startTransport(osgi);

        awaitHeard("listener", EVERY_CLASS);
    }

    @Test
    void stoppingABundleFreesItsBandwidth() throws Exception {
        Bus.start(osgi);
        Bundle talker = osgi.install(TALKER);
        osgi.install(LISTENER);
        awaitHeard("listener", EVERY_CLASS);
        assertThat(announceRival())
                .failsWithin(PATIENCE)
                .withThrowableThat()
                .withCauseInstanceOf(RefusedException.class)
                .withMessageContaining("window");

        talker.stop();

        // The master may hear the new request before the news that the old stream is gone.
        await("the rival's admission")
                .untilAsserted(() -> assertThat(announceRival()).succeedsWithin(PATIENCE));
    }

    @Test
    void aHandlerServiceIsSubscribedToItsSubjects() throws Exception {
        osgi.install(TestBundle.of("whiteboarder", Whiteboarder.class));
        osgi.install(TALKER);

        Bus.start(osgi);

        awaitHeard("whiteboarder", Map.of("periodic", "{}", "soft", "{mood=calm}"));
    }

    @Test
    void handlersThatBlockOrThrowHarmOnlyTheirOwnSubscriptions() throws Exception {
        Bus.start(osgi);
        osgi.install(TALKER);
        EventChannel channel = osgi.service(EventChannels.class).hardRealTime("periodic");
        var gate = new Semaphore(0);
        var blockedCalls = new AtomicInteger();
        var thrown = new StackOverflowError("on purpose");
        List<Fault> throwerFaults = new CopyOnWriteArrayList<>();
        List<Fault> bystanderFaults = new CopyOnWriteArrayList<>();
        try {
            channel.subscribe(
                    event -> {
                        blockedCalls.incrementAndGet();
                        gate.acquireUninterruptibly();
                    },
                    fault -> {});
            channel.subscribe(
                    event -> {
                        throw thrown;
                    },
                    throwerFaults::add);
            await("a handler to block").until(gate::hasQueuedThreads);

            var delivered = new AtomicInteger();
            channel.subscribe(event -> delivered.incrementAndGet(), bystanderFaults::add);

            await("the bystander's events").until(() -> delivered.get() >= 10);
            await("the thrower to be called again and again")
                    .until(() ->
                            Collections.frequency(throwerFaults, new Fault.HandlerFailed("periodic", thrown)) >= 3);
            assertThat(blockedCalls).hasValue(1);
            assertThat(bystanderFaults).noneMatch(Fault.HandlerFailed.class::isInstance);
            osgi.bundle("dev.cantus.channels").stop();
            assertThat(gate.hasQueuedThreads())
                    .as("still blocked, after the channels stopped without it")
                    .isTrue();
        } finally {
            gate.release(Integer.MAX_VALUE);
        }
    }

    private CompletableFuture<Void> announceRival() {
        return osgi.service(EventChannels.class)
                .hardRealTime("rival")
                .announce(Periodic.every(Bus.CYCLE), fault -> {})
                .ready();
    }

    private void awaitHeard(String fixture, Map<String, String> expected) {
        Supplier<?> heard = osgi.service(Supplier.class, "(fixture=" + fixture + ")");
        await("what the " + fixture + " hears")
                .untilAsserted(() -> assertThat(heard.get()).isEqualTo(expected));
    }
}

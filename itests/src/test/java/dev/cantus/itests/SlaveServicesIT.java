package dev.cantus.itests;

import static dev.cantus.itests.support.Await.PATIENCE;
import static dev.cantus.itests.support.Await.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.itests.support.Bus;
import dev.cantus.itests.support.Container;
import dev.cantus.node.AsynchronousMessaging;
import dev.cantus.node.AsynchronousMessaging.Inbox;
import dev.cantus.node.AsynchronousMessaging.Outbox;
import dev.cantus.node.Binding;
import dev.cantus.node.Datagram;
import dev.cantus.node.SynchronousMessaging;
import dev.cantus.node.SynchronousMessaging.Consumer;
import dev.cantus.node.SynchronousMessaging.Producer;
import dev.cantus.node.SynchronousMessaging.Sample;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The SMS and the AMS, in a gateway that has no event channels. */
class SlaveServicesIT {
    private static final Duration PERIOD = Bus.CYCLE.multipliedBy(2);
    private static final Duration AGES = Duration.ofHours(1);

    @RegisterExtension
    static final Container osgi = Container.with("core").sharing("dev.cantus.node");

    private static SynchronousMessaging sms;
    private static AsynchronousMessaging ams;

    @BeforeAll
    static void startABusWithoutChannels() throws Exception {
        osgi.bundle("dev.cantus.channels").stop();
        Bus.start(osgi);
        sms = osgi.service(SynchronousMessaging.class, "(bus=can0)");
        ams = osgi.service(AsynchronousMessaging.class, "(bus=can0)");
    }

    @Test
    void writingInStepWaitsUntilEachValueIsSent() throws Exception {
        try (Inbox everyMessage = ams.listen(List.of("counter"), 1000);
                Producer producer = sms.produce("counter", 1, PERIOD, PERIOD, AGES)) {
            awaitReady(everyMessage, producer);

            for (byte value = 1; value <= 4; value++) {
                assertThat(producer.writeInStep(new byte[] {value}, PATIENCE)).isTrue();
            }

            // Without the waiting, each value would have replaced the last. A late writer's value is sent twice.
            Set<Byte> seen = new LinkedHashSet<>();
            while (!seen.contains((byte) 4)) {
                seen.add(everyMessage.receive(PATIENCE).orElseThrow().data()[0]);
            }
            assertThat(seen).map(Byte::intValue).containsExactly(1, 2, 3, 4);
        }
    }

    @Test
    void readingInStepWaitsForTheNextMessage() throws Exception {
        try (Consumer consumer = sms.consume("level", AGES)) {
            try (Producer producer = sms.produce("level", 1, PERIOD, PERIOD, AGES)) {
                awaitReady(consumer, producer);
                assertThat(consumer.read()).isEmpty();
                producer.write(new byte[] {7});

                Sample sample = consumer.readInStep(PATIENCE).orElseThrow();

                assertThat(sample.message().data()).containsExactly(7);
                assertThat(sample).returns(true, Sample::fresh).returns(true, Sample::prompt);
            }
            await("the stream to end")
                    .until(() -> consumer.readInStep(PERIOD.multipliedBy(2)).isEmpty());
            assertThat(consumer.read().orElseThrow().message().data()).containsExactly(7);
        }
    }

    @Test
    void aValueIsFreshOnlyWhileItIsRenewed() throws Exception {
        try (Consumer consumer = sms.consume("heat", AGES);
                Producer producer = sms.produce("heat", 1, PERIOD, PERIOD, PERIOD.multipliedBy(2))) {
            producer.write(new byte[] {1});
            await("a stale sample")
                    .until(() -> !consumer.readInStep(PATIENCE).orElseThrow().fresh());

            await("a fresh sample")
                    .until(() -> producer.write(new byte[] {2})
                            && consumer.read().orElseThrow().fresh());
        }
    }

    @Test
    void aSampleIsPromptOnlyForAsLongAsItsConsumerAllows() throws Exception {
        try (Consumer strict = sms.consume("weight", PERIOD);
                Consumer lenient = sms.consume("weight", AGES)) {
            try (Producer producer = sms.produce("weight", 1, PERIOD, PERIOD, AGES)) {
                awaitReady(strict, lenient);
                producer.write(new byte[] {1});
                await("a prompt sample")
                        .until(() -> strict.readInStep(PATIENCE).orElseThrow().prompt());
            }

            await("the last sample to grow old")
                    .until(() -> !strict.read().orElseThrow().prompt());
            assertThat(lenient.read().orElseThrow().prompt()).isTrue();
        }
    }

    @Test
    void receivingOneStreamLeavesTheOthersForReceivingAny() throws Exception {
        byte[] recipe = "flour, water, salt. ".repeat(30).getBytes(UTF_8);
        try (Inbox inbox = ams.listen(List.of("alarm", "recipe"), 8);
                Outbox alarms = ams.openSporadic("alarm", 1, Duration.ofSeconds(1), Duration.ofSeconds(1), 1);
                Outbox recipes = ams.open("recipe", 1000, 3, 1)) {
            awaitReady(inbox, alarms, recipes);
            assertThat(inbox.receive(Bus.CYCLE)).isEmpty();

            assertThat(alarms.send(new byte[] {9})).isTrue();
            assertThat(recipes.send(recipe)).isTrue();

            assertThat(inbox.receive("recipe", PATIENCE).orElseThrow().data()).isEqualTo(recipe);
            assertThat(inbox.receive(PATIENCE).orElseThrow())
                    .returns("alarm", Datagram::subject)
                    .returns(new byte[] {9}, Datagram::data);
            assertThat(inbox.lost()).isZero();
        }
    }

    private static void awaitReady(Binding... bindings) throws InterruptedException {
        for (Binding binding : bindings) {
            assertThat(binding.awaitReady(PATIENCE)).isTrue();
        }
    }
}

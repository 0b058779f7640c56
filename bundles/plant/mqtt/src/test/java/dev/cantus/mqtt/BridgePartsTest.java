package dev.cantus.mqtt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.hivemq.client.mqtt.datatypes.MqttQos;
import com.hivemq.client.mqtt.mqtt5.message.publish.Mqtt5Publish;
import dev.cantus.mqtt.broker.BridgedEvent;
import dev.cantus.mqtt.broker.Mqtt5Session;
import dev.cantus.mqtt.broker.Topics;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BridgePartsTest {
    private static final long MS = 1_000_000;

    @Test
    void anExpiryKeepsItsMillisecondsAndLosesTheSecondsAtTheBroker() {
        Mqtt5Publish message = Mqtt5Session.message(
                new BridgedEvent("t", new byte[0], Map.of("unit", "mm"), false, 2300 * MS), MqttQos.AT_LEAST_ONCE, 0);

        assertThat(message.getMessageExpiryInterval()).hasValue(3);
        assertThat(Mqtt5Session.event(message, 0).expiresNs).isEqualTo(2300 * MS);
        BridgedEvent held =
                Mqtt5Session.event(message.extend().messageExpiryInterval(1).build(), 0);
        assertThat(held.expiresNs).isEqualTo(300 * MS);
        assertThat(held.attributes).isEqualTo(Map.of("unit", "mm"));
    }

    @Test
    void theBacklogDropsTheOldestAndTheExpiredAndCountsBoth() throws InterruptedException {
        BridgeCounters counts = new BridgeCounters("test");
        Backlog backlog = new Backlog(3, counts);
        Stream.of("a", "b", "c")
                .forEach(topic ->
                        backlog.add(new BridgedEvent(topic, new byte[0], Map.of(), false, BridgedEvent.NEVER)));
        backlog.add(new BridgedEvent("old", new byte[0], Map.of(), false, System.nanoTime() - 1));
        backlog.putBack(backlog.take(1, Duration.ZERO));

        assertThat(backlog.take(9, Duration.ZERO))
                .extracting(bridged -> bridged.topic)
                .containsExactly("b", "c");
        assertThat(counts.drops()).containsEntry("backlog-full", 1L).containsEntry("expired", 1L);
    }

    @Test
    void theRateLimitAllowsASecondsWorthAtOnceAndThenItsRate() {
        RateLimit limit = new RateLimit(10, 0);

        assertThat(IntStream.range(0, 100).filter(i -> limit.allows(0))).hasSize(10);
        assertThat(IntStream.rangeClosed(1, 2000).filter(ms -> limit.allows(ms * MS)))
                .hasSize(20);
    }

    @Test
    void differentSubjectsHaveDifferentTopicsWithNoWildcard() {
        assertThat(Stream.of("a/+", "a/%2B", "a/#", "grüße/\uD83D\uDE00").map(new Topics("p")::raw))
                .containsExactly("p/a/%2B", "p/a/%252B", "p/a/%23", "p/grüße/%F0%9F%98%80");
    }

    @ParameterizedTest
    @CsvSource({
        "down, key hrt 2, hard guarantees end",
        "down, key, SUBJECT CLASS BYTES",
        "down, key srt 65, down",
        "broker, http://127.0.0.1, tcp://HOST:PORT",
        "ca-file, ca.pem, needs ssl://",
        "prefix, plant/#, prefix",
        "down-signals, Fan, also goes up"
    })
    void aBadSettingIsNamed(String key, String value, String cause) {
        assertThatThrownBy(() -> BridgeSettings.of(Map.of(key, value, "up-signals", "Fan"), Path.of("")))
                .hasMessageContaining(cause);
    }
}

package dev.cantus.mqtt;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.eclipse.paho.mqttv5.client.IMqttToken;
import org.eclipse.paho.mqttv5.client.MqttAsyncClient;
import org.eclipse.paho.mqttv5.client.MqttClientException;
import org.eclipse.paho.mqttv5.common.MqttException;
import org.eclipse.paho.mqttv5.common.packet.MqttProperties;

/**
 * Empties the backlog into one connection. An event leaves it for good only once the broker has confirmed it, so after a
 * break it may come twice.
 */
final class BacklogSender {
    private static final long PATIENCE_MS = 30_000;
    private static final Duration IDLE = Duration.ofMillis(500);
    private static final int MOST_IN_FLIGHT = 64;
    private static final int FIRST_FAILURE_CODE = 0x80;

    /** A broker may hang up on a message that it dislikes, which must not then hold up all others for good. */
    private static final int MOST_BREAKS = 3;

    private final MqttAsyncClient client;
    private final Backlog backlog;
    private final BridgeCounters counts;
    private final int window;
    private final int qos;
    private final long maxBytes;
    private final Deque<BridgedEvent> events = new ArrayDeque<>();
    private final Deque<IMqttToken> tokens = new ArrayDeque<>();

    BacklogSender(MqttAsyncClient client, MqttProperties limits, Backlog backlog, BridgeCounters counts) {
        this.client = client;
        this.backlog = backlog;
        this.counts = counts;
        this.window = Math.min(MOST_IN_FLIGHT, Objects.requireNonNullElse(limits.getReceiveMaximum(), MOST_IN_FLIGHT));
        this.qos = Math.min(1, Objects.requireNonNullElse(limits.getMaximumQoS(), 1));
        this.maxBytes = Objects.requireNonNullElse(limits.getMaximumPacketSize(), Long.MAX_VALUE);
    }

    static IMqttToken await(IMqttToken token) throws MqttException {
        token.waitForCompletion(PATIENCE_MS);
        return token;
    }

    static boolean isRefused(IMqttToken token) {
        int[] codes = token.getReasonCodes();
        return codes != null && IntStream.of(codes).anyMatch(code -> code >= FIRST_FAILURE_CODE);
    }

    /** Runs until the connection ends. */
    void run() throws MqttException, InterruptedException {
        try {
            while (client.isConnected() && !Thread.currentThread().isInterrupted()) {
                // One that has seen a break goes alone, so that the next is surely its own doing.
                boolean full = tokens.size() >= window || (!events.isEmpty() && events.element().breaks > 0);
                List<BridgedEvent> next = full ? List.of() : backlog.take(1, tokens.isEmpty() ? IDLE : Duration.ZERO);
                if (!next.isEmpty()) {
                    publish(next.get(0));
                } else if (!tokens.isEmpty()) {
                    confirmOldest();
                }
            }
        } finally {
            Optional.ofNullable(events.peek()).ifPresent(oldest -> oldest.breaks++);
            backlog.putBack(List.copyOf(events));
        }
    }

    private void publish(BridgedEvent bridged) throws MqttException, InterruptedException {
        if (bridged.packetBytes() > maxBytes || bridged.breaks >= MOST_BREAKS) {
            counts.drop(DropCause.REFUSED_BY_BROKER, 1, bridged.topic + ", of " + bridged.payload.length + " bytes");
            return;
        }
        events.add(bridged);
        for (int waitedMs = 0; tokens.size() < events.size(); waitedMs++) {
            try {
                tokens.add(client.publish(bridged.topic, bridged.message(qos, System.nanoTime())));
            } catch (MqttException e) {
                if (e.getReasonCode() != MqttClientException.REASON_CODE_MAX_INFLIGHT || waitedMs > PATIENCE_MS) {
                    throw e;
                }
                Thread.sleep(1); // Paho confirms a message a moment before it frees its place.
            }
        }
    }

    private void confirmOldest() throws MqttException {
        boolean refused = isRefused(await(tokens.remove()));
        BridgedEvent bridged = events.remove();
        if (refused) {
            counts.drop(DropCause.REFUSED_BY_BROKER, 1, bridged.topic);
        } else {
            counts.up.increment();
        }
    }
}

package dev.cantus.mqtt.broker;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.hivemq.client.mqtt.MqttGlobalPublishFilter;
import com.hivemq.client.mqtt.datatypes.MqttQos;
import com.hivemq.client.mqtt.mqtt5.Mqtt5AsyncClient;
import com.hivemq.client.mqtt.mqtt5.datatypes.Mqtt5UserProperties;
import com.hivemq.client.mqtt.mqtt5.datatypes.Mqtt5UserProperty;
import com.hivemq.client.mqtt.mqtt5.exceptions.Mqtt5ConnAckException;
import com.hivemq.client.mqtt.mqtt5.exceptions.Mqtt5DisconnectException;
import com.hivemq.client.mqtt.mqtt5.exceptions.Mqtt5PubAckException;
import com.hivemq.client.mqtt.mqtt5.exceptions.Mqtt5SubAckException;
import com.hivemq.client.mqtt.mqtt5.message.auth.Mqtt5SimpleAuth;
import com.hivemq.client.mqtt.mqtt5.message.auth.Mqtt5SimpleAuthBuilder;
import com.hivemq.client.mqtt.mqtt5.message.connect.Mqtt5Connect;
import com.hivemq.client.mqtt.mqtt5.message.connect.Mqtt5ConnectBuilder;
import com.hivemq.client.mqtt.mqtt5.message.connect.connack.Mqtt5ConnAck;
import com.hivemq.client.mqtt.mqtt5.message.connect.connack.Mqtt5ConnAckReasonCode;
import com.hivemq.client.mqtt.mqtt5.message.connect.connack.Mqtt5ConnAckRestrictions;
import com.hivemq.client.mqtt.mqtt5.message.publish.Mqtt5Publish;
import com.hivemq.client.mqtt.mqtt5.message.publish.Mqtt5PublishBuilder;
import com.hivemq.client.mqtt.mqtt5.message.subscribe.Mqtt5RetainHandling;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A session in MQTT 5, where an event's attributes travel as user properties. */
public final class Mqtt5Session implements BrokerSession {
    /** The broker has answered as one that does not know MQTT 5. */
    public static final class OldBrokerException extends IOException {
        private static final long serialVersionUID = 1;

        OldBrokerException(IOException cause) {
            super("the broker does not speak MQTT 5", cause);
        }
    }

    private final Mqtt5AsyncClient client;
    private final Mqtt5ConnAckRestrictions limits;

    /** It starts clean: a command that was sent while the gateway was away must not reach the bus now. */
    public Mqtt5Session(BrokerSettings broker, int maxPacketBytes, Consumer<BridgedEvent> onMessage)
            throws IOException, InterruptedException {
        client = broker.client().useMqttVersion5().buildAsync();
        Mqtt5ConnectBuilder connect = Mqtt5Connect.builder()
                .cleanStart(true)
                .keepAlive(BrokerSettings.KEEP_ALIVE_S)
                .restrictions()
                .maximumPacketSize(maxPacketBytes)
                .sendTopicAliasMaximum(0)
                .applyRestrictions();
        if (!broker.username.isEmpty() || !broker.password.isEmpty()) {
            Mqtt5SimpleAuthBuilder.Complete login = broker.username.isEmpty()
                    ? Mqtt5SimpleAuth.builder().password(broker.password.getBytes(UTF_8))
                    : Mqtt5SimpleAuth.builder().username(broker.username);
            connect = connect.simpleAuth(
                    (broker.password.isEmpty() ? login : login.password(broker.password.getBytes(UTF_8))).build());
        }
        CompletableFuture<Mqtt5ConnAck> answer = client.connect(connect.build());
        try {
            limits = BrokerSession.await(answer).getRestrictions();
        } catch (IOException e) {
            throw isFromOldBroker(e.getCause()) ? new OldBrokerException(e) : e;
        } catch (InterruptedException e) {
            var unused = answer.thenRun(this::close);
            throw e;
        }
        client.publishes(MqttGlobalPublishFilter.ALL, message -> onMessage.accept(event(message, System.nanoTime())));
    }

    public static BridgedEvent event(Mqtt5Publish message, long nowNs) {
        Map<String, String> properties = new HashMap<>();
        message.getUserProperties()
                .asList()
                .forEach(property -> properties.put(
                        property.getName().toString(), property.getValue().toString()));
        return BridgedEvent.of(
                message.getTopic().toString(),
                message.getPayloadAsBytes(),
                properties,
                message.getMessageExpiryInterval(),
                nowNs);
    }

    public static Mqtt5Publish message(BridgedEvent bridged, MqttQos qos, long nowNs) {
        List<Mqtt5UserProperty> properties = bridged.properties(nowNs).entrySet().stream()
                .map(pair -> Mqtt5UserProperty.of(pair.getKey(), pair.getValue()))
                .toList();
        Mqtt5PublishBuilder.Complete message = Mqtt5Publish.builder()
                .topic(bridged.topic)
                .payload(bridged.payload)
                .qos(qos)
                .userProperties(Mqtt5UserProperties.of(properties))
                .contentType(bridged.json ? "application/json" : "application/octet-stream");
        return (bridged.expiresNs == BridgedEvent.NEVER
                        ? message
                        : message.messageExpiryInterval((bridged.leftMs(nowNs) + 999) / 1000))
                .build();
    }

    @Override
    public CompletableFuture<Boolean> subscribe(String topic) {
        return client.subscribeWith()
                .topicFilter(topic)
                .qos(MqttQos.AT_LEAST_ONCE)
                .noLocal(true)
                .retainHandling(Mqtt5RetainHandling.DO_NOT_SEND)
                .send()
                .thenApply(granted -> true)
                .exceptionallyCompose(e -> e.getCause() instanceof Mqtt5SubAckException
                        ? CompletableFuture.completedFuture(false)
                        : CompletableFuture.failedFuture(e));
    }

    @Override
    public CompletableFuture<Boolean> publish(BridgedEvent bridged) {
        MqttQos qos = limits.getMaximumQos() == MqttQos.AT_MOST_ONCE ? MqttQos.AT_MOST_ONCE : MqttQos.AT_LEAST_ONCE;
        return client.publish(message(bridged, qos, System.nanoTime()))
                .thenApply(result -> {
                    Throwable failure = result.getError().orElse(null);
                    if (failure != null && !(failure instanceof Mqtt5PubAckException)) {
                        throw new CompletionException(failure);
                    }
                    return failure == null;
                })
                .exceptionallyCompose(e -> e.getCause() instanceof Mqtt5PubAckException
                        ? CompletableFuture.completedFuture(false)
                        : CompletableFuture.failedFuture(e));
    }

    @Override
    public long maxPacketBytes() {
        return limits.getMaximumPacketSize();
    }

    @Override
    public boolean isConnected() {
        return client.getState().isConnected();
    }

    @Override
    public void close() {
        var unused = client.disconnect();
    }

    /** The refusal of MQTT 3.1.1 is too short to be read as one of MQTT 5, so the client hangs up on it. */
    private static boolean isFromOldBroker(@Nullable Throwable cause) {
        return cause instanceof Mqtt5DisconnectException
                || (cause instanceof Mqtt5ConnAckException refusal
                        && refusal.getMqttMessage().getReasonCode()
                                == Mqtt5ConnAckReasonCode.UNSUPPORTED_PROTOCOL_VERSION);
    }
}

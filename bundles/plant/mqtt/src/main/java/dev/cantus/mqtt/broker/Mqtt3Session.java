package dev.cantus.mqtt.broker;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.hivemq.client.mqtt.MqttGlobalPublishFilter;
import com.hivemq.client.mqtt.datatypes.MqttQos;
import com.hivemq.client.mqtt.mqtt3.Mqtt3AsyncClient;
import com.hivemq.client.mqtt.mqtt3.exceptions.Mqtt3SubAckException;
import com.hivemq.client.mqtt.mqtt3.message.auth.Mqtt3SimpleAuth;
import com.hivemq.client.mqtt.mqtt3.message.auth.Mqtt3SimpleAuthBuilder;
import com.hivemq.client.mqtt.mqtt3.message.connect.Mqtt3Connect;
import com.hivemq.client.mqtt.mqtt3.message.connect.Mqtt3ConnectBuilder;
import com.hivemq.client.mqtt.mqtt3.message.connect.connack.Mqtt3ConnAck;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/** A session in MQTT 3.1.1, which has no attributes or expiry, never refuses a message, and sends a client its own. */
public final class Mqtt3Session implements BrokerSession {
    private static final long MAX_PACKET_BYTES = (1 << 28) - 1;
    private static final int MAX_ECHOES = 1024;

    private record Echo(String topic, int length, int hash) {
        Echo(String topic, byte[] payload) {
            this(topic, payload.length, Arrays.hashCode(payload));
        }
    }

    private final Mqtt3AsyncClient client;
    private final Set<String> subscribed = ConcurrentHashMap.newKeySet();
    private final BlockingQueue<Echo> echoes = new ArrayBlockingQueue<>(MAX_ECHOES);

    public Mqtt3Session(BrokerSettings broker, Consumer<BridgedEvent> onMessage)
            throws IOException, InterruptedException {
        client = broker.client().useMqttVersion3().buildAsync();
        Mqtt3ConnectBuilder connect = Mqtt3Connect.builder().cleanSession(true).keepAlive(BrokerSettings.KEEP_ALIVE_S);
        if (!broker.username.isEmpty()) {
            Mqtt3SimpleAuthBuilder.Complete login = Mqtt3SimpleAuth.builder().username(broker.username);
            connect = connect.simpleAuth(
                    (broker.password.isEmpty() ? login : login.password(broker.password.getBytes(UTF_8))).build());
        }
        CompletableFuture<Mqtt3ConnAck> answer = client.connect(connect.build());
        try {
            BrokerSession.await(answer);
        } catch (InterruptedException e) {
            var unused = answer.thenRun(this::close);
            throw e;
        }
        client.publishes(MqttGlobalPublishFilter.ALL, message -> {
            String topic = message.getTopic().toString();
            byte[] payload = message.getPayloadAsBytes();
            if (!message.isRetain() && !echoes.remove(new Echo(topic, payload))) {
                onMessage.accept(new BridgedEvent(topic, payload, Map.of(), false, BridgedEvent.NEVER));
            }
        });
    }

    @Override
    public CompletableFuture<Boolean> subscribe(String topic) {
        subscribed.add(topic);
        return client.subscribeWith()
                .topicFilter(topic)
                .qos(MqttQos.AT_LEAST_ONCE)
                .send()
                .thenApply(granted -> true)
                .exceptionallyCompose(e -> e.getCause() instanceof Mqtt3SubAckException
                        ? CompletableFuture.completedFuture(false)
                        : CompletableFuture.failedFuture(e));
    }

    @Override
    public CompletableFuture<Boolean> publish(BridgedEvent bridged) {
        while (subscribed.contains(bridged.topic) && !echoes.offer(new Echo(bridged.topic, bridged.payload))) {
            echoes.poll();
        }
        return client.publishWith()
                .topic(bridged.topic)
                .payload(bridged.payload)
                .qos(MqttQos.AT_LEAST_ONCE)
                .send()
                .thenApply(taken -> true);
    }

    @Override
    public long maxPacketBytes() {
        return MAX_PACKET_BYTES;
    }

    @Override
    public boolean isConnected() {
        return client.getState().isConnected();
    }

    @Override
    public void close() {
        var unused = client.disconnect();
    }
}

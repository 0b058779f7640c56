package dev.cantus.mqtt;

import dev.cantus.support.thread.Threads;
import java.util.List;
import java.util.function.Consumer;
import org.eclipse.paho.mqttv5.client.IMqttToken;
import org.eclipse.paho.mqttv5.client.MqttAsyncClient;
import org.eclipse.paho.mqttv5.client.MqttCallback;
import org.eclipse.paho.mqttv5.client.MqttDisconnectResponse;
import org.eclipse.paho.mqttv5.common.MqttException;
import org.eclipse.paho.mqttv5.common.MqttMessage;
import org.eclipse.paho.mqttv5.common.MqttSubscription;
import org.eclipse.paho.mqttv5.common.packet.MqttProperties;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps a connection to the broker, on a thread of its own, and empties the backlog into it. */
final class BrokerConnection implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(BrokerConnection.class);
    private static final long FIRST_RETRY_MS = 250;
    private static final long LONGEST_RETRY_MS = 5000;
    private static final long GOODBYE_MS = 500;
    private static final int NO_RETAINED_MESSAGES = 2;

    /** Room for a topic and properties, and for the signals of any frame in JSON. */
    private static final int OVERHEAD_BYTES = 64 << 10;

    private final String name;
    private final BridgeSettings settings;
    private final Backlog backlog;
    private final BridgeCounters counts;
    private final List<String> topics;
    private final Consumer<BridgedEvent> onLetter;
    private final Thread thread;
    private volatile String problem = "connecting";
    private volatile boolean closed;

    /** Connects, and hands on what comes for these topics. */
    BrokerConnection(
            String name,
            BridgeSettings settings,
            Backlog backlog,
            BridgeCounters counts,
            List<String> topics,
            Consumer<BridgedEvent> onLetter) {
        this.name = name;
        this.settings = settings;
        this.backlog = backlog;
        this.counts = counts;
        this.topics = topics;
        this.onLetter = onLetter;
        this.thread = new Thread(this::run, "cantus-mqtt-" + name);
        thread.setDaemon(true);
        thread.start();
    }

    /** Returns why it is not connected, or an empty text. */
    String problem() {
        return problem;
    }

    @Override
    public void close() {
        closed = true;
        thread.interrupt();
        Threads.stop(thread);
    }

    private void run() {
        try {
            for (long pauseMs = FIRST_RETRY_MS; !closed; Thread.sleep(pauseMs)) {
                String why = session();
                pauseMs = problem.isEmpty() ? FIRST_RETRY_MS : Math.min(LONGEST_RETRY_MS, 2 * pauseMs);
                if (!why.equals(problem) && !closed) {
                    LOG.warn(
                            "The bridge {} is not connected to {}, and keeps trying: {}",
                            name,
                            settings.broker().uri,
                            why);
                }
                problem = why;
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** Runs one connection to its end, and returns why it ended. */
    private String session() throws InterruptedException {
        MqttAsyncClient client = null;
        try {
            // With no persistence, Paho keeps what is in flight in memory.
            client = new MqttAsyncClient(settings.broker().uri, settings.broker().clientId, null);
            client.setCallback(new Listener());
            int largest = settings.down().stream()
                    .mapToInt(BridgeSettings.Down::bytes)
                    .max()
                    .orElse(0);
            MqttProperties limits = BacklogSender.await(
                            client.connect(settings.broker().options(largest + OVERHEAD_BYTES)))
                    .getResponseProperties();
            subscribe(client);
            problem = "";
            LOG.info("The bridge {} is connected to {}", name, settings.broker().uri);
            new BacklogSender(client, limits, backlog, counts).run();
            return "the broker has closed the connection";
        } catch (MqttException | IllegalArgumentException e) {
            return e.getCause() == null || e.getCause().getMessage() == null
                    ? String.valueOf(e.getMessage())
                    : e.getMessage() + ": " + e.getCause().getMessage();
        } finally {
            hangUp(client);
        }
    }

    /** It hears nothing of its own, which would be a loop, and nothing that the broker has kept from earlier. */
    private void subscribe(MqttAsyncClient client) throws MqttException {
        for (String topic : topics) {
            MqttSubscription subscription = new MqttSubscription(topic, 1);
            subscription.setNoLocal(true);
            subscription.setRetainHandling(NO_RETAINED_MESSAGES);
            if (BacklogSender.isRefused(BacklogSender.await(client.subscribe(subscription)))) {
                LOG.error("The broker does not let the bridge {} subscribe to {}", name, topic);
            }
        }
    }

    private void hangUp(@Nullable MqttAsyncClient client) {
        if (client == null) {
            return;
        }
        try {
            try {
                client.disconnectForcibly(0, GOODBYE_MS, client.isConnected());
            } finally {
                client.close(true);
            }
        } catch (MqttException | RuntimeException e) {
            LOG.debug("The bridge {} did not hang up cleanly", name, e);
        }
    }

    private final class Listener implements MqttCallback {
        @Override
        public void messageArrived(String topic, MqttMessage message) {
            onLetter.accept(BridgedEvent.of(topic, message, System.nanoTime()));
        }

        @Override
        public void disconnected(MqttDisconnectResponse response) {}

        @Override
        public void mqttErrorOccurred(MqttException exception) {}

        @Override
        public void deliveryComplete(IMqttToken token) {}

        @Override
        public void connectComplete(boolean reconnect, String serverUri) {}

        @Override
        public void authPacketArrived(int reasonCode, MqttProperties properties) {}
    }
}

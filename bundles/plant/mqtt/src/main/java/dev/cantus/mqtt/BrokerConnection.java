package dev.cantus.mqtt;

import dev.cantus.mqtt.broker.BridgedEvent;
import dev.cantus.mqtt.broker.BrokerSession;
import dev.cantus.mqtt.broker.BrokerSettings;
import dev.cantus.mqtt.broker.Mqtt3Session;
import dev.cantus.mqtt.broker.Mqtt5Session;
import dev.cantus.support.thread.Threads;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps a connection to the broker, on a thread of its own, and empties the backlog into it. */
final class BrokerConnection implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(BrokerConnection.class);
    private static final long FIRST_RETRY_MS = 250;
    private static final long LONGEST_RETRY_MS = 5000;

    /** Room for a topic and properties, and for the signals of any frame in JSON. */
    private static final int OVERHEAD_BYTES = 64 << 10;

    private final String name;
    private final BridgeSettings settings;
    private final Backlog backlog;
    private final BridgeCounters counts;
    private final List<String> topics;
    private final Consumer<BridgedEvent> onMessage;
    private final Thread thread;
    private volatile String problem = "connecting";
    private volatile List<String> refusedTopics = List.of();
    private volatile boolean closed;

    /** Connects, and hands on what comes for these topics. */
    BrokerConnection(
            String name,
            BridgeSettings settings,
            Backlog backlog,
            BridgeCounters counts,
            List<String> topics,
            Consumer<BridgedEvent> onMessage) {
        this.name = name;
        this.settings = settings;
        this.backlog = backlog;
        this.counts = counts;
        this.topics = topics;
        this.onMessage = onMessage;
        this.thread = new Thread(this::run, "cantus-mqtt-" + name);
        thread.setDaemon(true);
        thread.start();
    }

    /** Returns why it is not connected, or an empty text. */
    String problem() {
        return problem;
    }

    /** Returns the topics that the broker has not let it subscribe to. */
    List<String> refusedTopics() {
        return refusedTopics;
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

    private String session() throws InterruptedException {
        try (BrokerSession session = connect()) {
            List<String> refused = new ArrayList<>();
            for (String topic : topics) {
                if (!BrokerSession.await(session.subscribe(topic))) {
                    refused.add(topic);
                    LOG.error("The broker does not let the bridge {} subscribe to {}", name, topic);
                }
            }
            refusedTopics = List.copyOf(refused);
            problem = "";
            LOG.info("The bridge {} is connected to {}", name, settings.broker().uri);
            new BacklogSender(session, backlog, counts).run();
            return "the broker has closed the connection";
        } catch (IOException | IllegalArgumentException e) {
            return String.valueOf(e.getMessage());
        }
    }

    private BrokerSession connect() throws IOException, InterruptedException {
        BrokerSettings broker = settings.broker();
        if (broker.version != BrokerSettings.Version.OLD) {
            int largest = settings.down().stream()
                    .mapToInt(BridgeSettings.Down::bytes)
                    .max()
                    .orElse(0);
            try {
                return new Mqtt5Session(broker, largest + OVERHEAD_BYTES, onMessage);
            } catch (Mqtt5Session.OldBrokerException e) {
                if (broker.version == BrokerSettings.Version.NEW) {
                    throw e;
                }
            }
        }
        BrokerSession session = new Mqtt3Session(broker, onMessage);
        LOG.info("The bridge {} speaks MQTT 3.1.1, which carries no attributes and no expiry", name);
        return session;
    }
}

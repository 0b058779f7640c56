package dev.cantus.mqtt;

import dev.cantus.mqtt.broker.BridgedEvent;
import dev.cantus.mqtt.broker.BrokerSession;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * Empties the backlog into one connection. An event leaves it for good only once the broker has confirmed it, so after a
 * break it may come twice.
 */
final class BacklogSender {

    private static final Duration IDLE = Duration.ofMillis(500);
    private static final int MOST_IN_FLIGHT = 64;

    /** A broker may hang up on a message that it dislikes, which must not then hold up all others for good. */
    private static final int MOST_BREAKS = 3;

    private final BrokerSession session;
    private final Backlog backlog;
    private final BridgeCounters counts;
    private final Deque<BridgedEvent> events = new ArrayDeque<>();
    private final Deque<CompletableFuture<Boolean>> answers = new ArrayDeque<>();

    BacklogSender(BrokerSession session, Backlog backlog, BridgeCounters counts) {
        this.session = session;
        this.backlog = backlog;
        this.counts = counts;
    }

    /** Runs until the connection ends. */
    void run() throws IOException, InterruptedException {
        try {
            while (session.isConnected() && !Thread.currentThread().isInterrupted()) {
                // One that has seen a break goes alone, so that the next is surely its own doing.
                boolean full = answers.size() >= MOST_IN_FLIGHT || (!events.isEmpty() && events.element().breaks > 0);
                List<BridgedEvent> next = full ? List.of() : backlog.take(1, answers.isEmpty() ? IDLE : Duration.ZERO);
                if (!next.isEmpty()) {
                    publish(next.get(0));
                } else if (!answers.isEmpty()) {
                    confirmOldest();
                }
            }
        } finally {
            Optional.ofNullable(events.peek()).ifPresent(oldest -> oldest.breaks++);
            backlog.putBack(List.copyOf(events));
        }
    }

    private void publish(BridgedEvent bridged) {
        if (bridged.packetBytes() > session.maxPacketBytes() || bridged.breaks >= MOST_BREAKS) {
            counts.drop(DropCause.REFUSED_BY_BROKER, 1, bridged.topic + ", of " + bridged.payload.length + " bytes");
            return;
        }
        events.add(bridged);
        answers.add(session.publish(bridged));
    }

    private void confirmOldest() throws IOException, InterruptedException {
        boolean refused = !BrokerSession.await(answers.remove());
        BridgedEvent bridged = events.remove();
        if (refused) {
            counts.drop(DropCause.REFUSED_BY_BROKER, 1, bridged.topic);
        } else {
            counts.up.increment();
        }
    }
}

package dev.cantus.node.delivery;

import dev.cantus.node.spi.BusEvent;
import dev.cantus.node.spi.EndpointListener;
import dev.cantus.protocol.ChannelClass;
import dev.cantus.protocol.directory.SubjectPattern;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** Who on this node subscribes to each subject, for the events that stay in the gateway. For any thread. */
public final class LocalRoutes {
    private static final Receiver[] NOBODY = {};

    private final Map<String, Receiver[]> receivers = new ConcurrentHashMap<>();
    private final Map<SubjectPattern, EndpointListener> patterns = new ConcurrentHashMap<>();

    /** Hands an event to the subscribers of its subject and class, on the calling thread. */
    public void deliver(BusEvent message, ChannelClass channelClass) {
        for (Receiver receiver : receivers.getOrDefault(message.subject(), NOBODY)) {
            if (receiver.takes(channelClass) && receiver.isListening()) {
                receiver.listener.onMessage(message);
            }
        }
        if (!patterns.isEmpty()) {
            patterns.forEach((pattern, listener) -> {
                if (pattern.matches(message.subject())) {
                    listener.onMessage(message);
                }
            });
        }
    }

    /** Each subscription has a pattern of its own, which equals no other. */
    public void add(SubjectPattern pattern, EndpointListener listener) {
        patterns.put(pattern, listener);
    }

    public void remove(SubjectPattern pattern) {
        patterns.remove(pattern);
    }

    void add(Receiver receiver) {
        receivers.merge(
                receiver.subject(),
                new Receiver[] {receiver},
                (some, one) -> Stream.concat(Stream.of(some), Stream.of(one)).toArray(Receiver[]::new));
    }

    void remove(Receiver receiver) {
        receivers.computeIfPresent(receiver.subject(), (subject, some) -> {
            Receiver[] others =
                    Stream.of(some).filter(other -> other != receiver).toArray(Receiver[]::new);
            return others.length == 0 ? null : others;
        });
    }
}

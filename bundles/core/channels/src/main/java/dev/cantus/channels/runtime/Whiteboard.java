package dev.cantus.channels.runtime;

import static java.util.Objects.requireNonNull;

import dev.cantus.api.EventChannels;
import dev.cantus.api.EventHandler;
import dev.cantus.api.Fault;
import dev.cantus.api.FaultHandler;
import dev.cantus.channels.Channels;
import dev.cantus.node.spi.BusNode;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.Constants;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps each handler service subscribed to its subjects, on each bus that it is meant for. */
final class Whiteboard {
    private static final Logger LOG = LoggerFactory.getLogger(Whiteboard.class);

    private record Registered(Bundle bundle, EventHandler handler, List<String> subjects, List<String> buses) {}

    private record Pair(Registered registered, BusNode node, Channels channels) {}

    private final Applications applications;
    private final Set<BusNode> nodes = new HashSet<>();
    private final Map<Object, Registered> byServiceId = new HashMap<>();
    private final List<Pair> pairs = new ArrayList<>();

    Whiteboard(Applications applications) {
        this.applications = applications;
    }

    synchronized void add(BusNode node) {
        nodes.add(node);
        byServiceId.values().forEach(registered -> subscribe(registered, node));
    }

    synchronized void remove(BusNode node) {
        nodes.remove(node);
        unsubscribe(pair -> pair.node().equals(node));
    }

    synchronized void add(Bundle bundle, EventHandler handler, Map<String, Object> properties) {
        Registered registered = new Registered(
                bundle, handler, texts(properties.get("subject")), texts(properties.get(EventChannels.BUS)));
        byServiceId.put(requireNonNull(properties.get(Constants.SERVICE_ID)), registered);
        nodes.forEach(node -> subscribe(registered, node));
    }

    synchronized void remove(Map<String, Object> properties) {
        Registered registered = byServiceId.remove(properties.get(Constants.SERVICE_ID));
        unsubscribe(pair -> pair.registered().equals(registered));
    }

    private void subscribe(Registered registered, BusNode node) {
        if (!registered.buses().isEmpty() && !registered.buses().contains(node.bus())) {
            return;
        }
        Channels channels = applications.open(registered.bundle(), node, () -> false);
        pairs.add(new Pair(registered, node, channels));
        FaultHandler faults = registered.handler() instanceof FaultHandler own ? own : new LoggedFaults();
        for (String subject : registered.subjects()) {
            try {
                channels.any(subject).subscribe(registered.handler(), faults);
            } catch (IllegalArgumentException e) {
                LOG.error(
                        "{} is not subscribed: {}",
                        registered.handler().getClass().getName(),
                        e.getMessage());
            }
        }
    }

    private void unsubscribe(Predicate<Pair> which) {
        pairs.stream().filter(which).forEach(pair -> applications.close(pair.channels()));
        pairs.removeIf(which);
    }

    /** A service property may hold one text or several. */
    private static List<String> texts(@Nullable Object property) {
        Stream<?> values = property instanceof Object[] array
                ? Stream.of(array)
                : property instanceof Collection<?> collection ? collection.stream() : Stream.ofNullable(property);
        return values.map(String::valueOf).distinct().toList();
    }

    /** Logs the 1st, 2nd, 4th, 8th... fault, since a publisher that has gone silent causes one in every period. */
    private static final class LoggedFaults implements FaultHandler {
        private final AtomicLong count = new AtomicLong();

        @Override
        public void onFault(Fault fault) {
            long number = count.incrementAndGet();
            if (Long.bitCount(number) == 1 || fault instanceof Fault.Refused) {
                LOG.warn("{} (fault number {})", fault, number);
            }
        }
    }
}

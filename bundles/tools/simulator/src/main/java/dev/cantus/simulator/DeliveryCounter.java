package dev.cantus.simulator;

import dev.cantus.masterless.plan.ChainTables;
import dev.cantus.node.spi.BusEvent;
import dev.cantus.node.spi.EndpointListener;
import dev.cantus.node.spi.Loss;
import dev.cantus.node.spi.NodeFacade;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Roster;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/** Counts events by stream, on the observer: a node that subscribes to everything and publishes nothing. */
public final class DeliveryCounter {
    private static final long NOT_EXCUSED = Long.MIN_VALUE;

    private record Key(String subject, int node) {}

    private static final class Count {
        final AtomicLong delivered = new AtomicLong();
        final AtomicLong missing = new AtomicLong();
        volatile long excusedAtNs = NOT_EXCUSED;
    }

    private final NodeFacade facade;
    private final Set<String> subjects = ConcurrentHashMap.newKeySet();
    private final Map<Key, Count> counts = new ConcurrentHashMap<>();

    public DeliveryCounter(NodeFacade facade) {
        this.facade = facade;
    }

    /** Subscribes to the subjects of a roster that are new to it. */
    public void follow(Roster roster) {
        roster.streams().stream()
                .map(entry -> entry.asked().subject())
                .filter(subject -> !subject.equals(ChainTables.TABLES))
                .filter(subjects::add)
                .forEach(this::subscribe);
    }

    /** A node that has crashed misses no deadline: its streams are not expected again until they are heard again. */
    void excuse(Roster roster, int node) {
        excuse(roster, node, facade.nowNs());
    }

    /** Nor does one that babbles, until it is restarted, though some of its frames may get through. */
    void excuseUntilRestart(Roster roster, int node) {
        excuse(roster, node, Long.MAX_VALUE / 2);
    }

    private void excuse(Roster roster, int node, long untilNs) {
        roster.streams().stream()
                .filter(entry -> entry.stream().node() == node)
                .forEach(entry -> count(entry.asked().subject(), node).excusedAtNs = untilNs);
    }

    public long delivered(String subject, int node) {
        return count(subject, node).delivered.get();
    }

    /** Returns how many periodic events did not come in time, or how many others came in part or damaged. */
    public long missing(String subject, int node) {
        return count(subject, node).missing.get();
    }

    private void subscribe(String subject) {
        facade.subscribe(subject, null, false, new EndpointListener() {
            @Override
            public void onMessage(BusEvent message) {
                Count count = count(subject, message.publisher());
                count.delivered.incrementAndGet();
                // An event that was under way at the crash does not show that its publisher is back.
                BusParameters bus = facade.membership().bus();
                if (count.excusedAtNs != NOT_EXCUSED
                        && bus != null
                        && message.timeNs() > count.excusedAtNs + bus.cycleNs()) {
                    count.excusedAtNs = NOT_EXCUSED;
                }
            }

            @Override
            public void onLoss(Loss loss, int publisher, long times) {
                Count count = count(subject, publisher);
                count.missing.addAndGet(count.excusedAtNs == NOT_EXCUSED ? times : 0);
            }
        });
    }

    private Count count(String subject, int node) {
        return counts.computeIfAbsent(new Key(subject, node), key -> new Count());
    }
}

package dev.cantus.node.subscription;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.node.delivery.DeliveryQueue;
import dev.cantus.node.spi.BusEvent;
import dev.cantus.node.spi.DeviceSubject;
import dev.cantus.node.spi.Loss;
import dev.cantus.node.spi.LossCounters;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The subjects of plain devices. A frame with one of their identifiers is never Cantus's. */
public final class DeviceSubjectTable {
    private static final long CHECK_INTERVAL_NS = 50_000_000;

    private final SubscriptionTable subscriptions;
    private final LossCounters losses;
    private final DeliveryQueue deliveries;
    private final Map<String, DeviceSubjectConsumer> bySubject = new LinkedHashMap<>();
    private volatile List<DeviceSubjectConsumer> sorted = List.of();
    private int[] keys = {};
    private List<DeviceSubjectConsumer> ofKeys = List.of();
    private long nextCheckNs = CanPort.NEVER;

    DeviceSubjectTable(SubscriptionTable subscriptions, LossCounters losses, DeliveryQueue deliveries) {
        this.subscriptions = subscriptions;
        this.losses = losses;
        this.deliveries = deliveries;
    }

    /** Replaces all subjects. Where subjects repeat, or the identifiers of any that are not handed in, the first counts. */
    public void set(List<DeviceSubject> subjects, long nowNs) {
        Map<String, DeviceSubjectConsumer> before = Map.copyOf(bySubject);
        bySubject.clear();
        Map<Integer, DeviceSubjectConsumer> byKey = new TreeMap<>();
        for (DeviceSubject spec : subjects) {
            DeviceSubjectConsumer kept = before.get(spec.subject());
            DeviceSubjectConsumer subject = kept != null && kept.subject().equals(spec)
                    ? kept
                    : new DeviceSubjectConsumer(losses, deliveries, spec, nowNs);
            if (!bySubject.containsKey(spec.subject())
                    && (byKey.putIfAbsent(key(spec.id(), spec.extended()), subject) == null || spec.handedIn())) {
                bySubject.put(spec.subject(), subject);
            }
        }
        ofKeys = List.copyOf(byKey.values());
        sorted = bySubject.values().stream()
                .sorted(Comparator.comparingInt(
                        subject -> key(subject.subject().id(), subject.subject().extended())))
                .toList();
        keys = byKey.keySet().stream().mapToInt(Integer::intValue).toArray();
        nextCheckNs = subjects.stream().anyMatch(spec -> spec.periodNs() > 0) ? nowNs : CanPort.NEVER;

        // Subscriptions may be older than a device's subjects, and outlast them.
        before.values().stream()
                .filter(old -> bySubject.get(old.subject().subject()) != old)
                .flatMap(old -> old.receivers().stream())
                .forEach(subscriptions::add);
        sorted.forEach(subject ->
                subscriptions.takeReceivers(subject.subject().subject()).forEach(subject::add));
    }

    /** From any thread: returns them by identifier. */
    public List<DeviceSubject.Activity> all() {
        return Collections.unmodifiableList(sorted);
    }

    public boolean isEmpty() {
        return sorted.isEmpty();
    }

    public boolean has(String subject) {
        return bySubject.containsKey(subject);
    }

    @Nullable
    DeviceSubjectConsumer find(String subject) {
        return bySubject.get(subject);
    }

    /** Returns whether the frame was a device's. */
    public boolean onFrame(CanFrame frame, long endNs) {
        int index = Arrays.binarySearch(keys, key(frame.id(), frame.extended()));
        if (index >= 0) {
            ofKeys.get(index).onFrame(frame, endNs);
        }
        return index >= 0;
    }

    public void onMessage(BusEvent message) {
        DeviceSubjectConsumer subject = bySubject.get(message.subject());
        if (subject != null) {
            subject.onMessage(message);
        }
    }

    /** Any subscriber may have lost frames. */
    void onOverrun() {
        sorted.forEach(subject -> subject.receivers().forEach(receiver -> receiver.lose(Loss.RECEIVE_OVERRUN)));
    }

    /** Returns when it must next run. */
    public long work(long nowNs) {
        if (nowNs >= nextCheckNs) {
            nextCheckNs = nowNs + CHECK_INTERVAL_NS;
            for (int i = 0; i < sorted.size(); i++) {
                sorted.get(i).check(nowNs);
            }
        }
        return nextCheckNs;
    }

    private static int key(int id, boolean extended) {
        return extended ? id | 1 << 29 : id;
    }
}

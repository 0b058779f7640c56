package dev.cantus.node.core;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The subjects that are pinned to plain devices' identifiers. A frame with such an identifier is never Cantus's. */
final class Pins {
    private static final long CHECK_INTERVAL_NS = 50_000_000;

    private final Node node;
    private final Map<String, PinnedSubject> bySubject = new HashMap<>();
    private List<PinnedSubject> sorted = List.of();
    private int[] keys = {};
    private long nextCheckNs = CanPort.NEVER;

    Pins(Node node) {
        this.node = node;
    }

    /** Replaces all pins. Where subjects or identifiers repeat, the first counts. */
    void set(List<Pin> pins, long nowNs) {
        Map<String, PinnedSubject> before = Map.copyOf(bySubject);
        bySubject.clear();
        Map<Integer, PinnedSubject> byKey = new TreeMap<>();
        for (Pin pin : pins) {
            PinnedSubject kept = before.get(pin.subject());
            PinnedSubject subject = kept != null && kept.pin().equals(pin) ? kept : new PinnedSubject(node, pin, nowNs);
            if (!bySubject.containsKey(pin.subject())
                    && byKey.putIfAbsent(key(pin.id(), pin.extended()), subject) == null) {
                bySubject.put(pin.subject(), subject);
            }
        }
        sorted = List.copyOf(byKey.values());
        keys = byKey.keySet().stream().mapToInt(Integer::intValue).toArray();
        nextCheckNs = pins.stream().anyMatch(pin -> pin.periodNs() > 0) ? nowNs : CanPort.NEVER;

        // Subscriptions may be older than the pins, and outlast them.
        before.values().stream()
                .filter(old -> bySubject.get(old.pin().subject()) != old)
                .flatMap(old -> old.receivers().stream())
                .forEach(node.directory()::add);
        sorted.forEach(subject ->
                node.directory().takeReceivers(subject.pin().subject()).forEach(subject::add));
    }

    List<PinnedSubject> all() {
        return sorted;
    }

    @Nullable
    PinnedSubject find(String subject) {
        return bySubject.get(subject);
    }

    /** Returns whether the frame was a device's. */
    boolean onFrame(CanFrame frame, long endNs) {
        int index = Arrays.binarySearch(keys, key(frame.id(), frame.extended()));
        if (index >= 0) {
            sorted.get(index).onFrame(frame, endNs);
        }
        return index >= 0;
    }

    /** Any subscriber may have lost frames. */
    void onOverrun() {
        sorted.forEach(subject -> subject.receivers().forEach(receiver -> receiver.lose(Loss.RECEIVE_OVERRUN)));
    }

    /** Returns when it must next run. */
    long work(long nowNs) {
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

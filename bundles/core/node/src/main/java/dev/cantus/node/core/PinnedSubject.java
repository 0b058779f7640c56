package dev.cantus.node.core;

import dev.cantus.can.CanFrame;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/** A device's subject on this node: its receivers, and when it was last heard. Its public methods are for any thread. */
public final class PinnedSubject {
    private final Node node;
    private final Pin pin;
    private final AtomicLong frames = new AtomicLong();
    private final AtomicLong heardNs = new AtomicLong();
    private volatile boolean silent;
    private List<Receiver> receivers = List.of();

    PinnedSubject(Node node, Pin pin, long nowNs) {
        this.node = node;
        this.pin = pin;
        heardNs.set(nowNs);
    }

    public Pin pin() {
        return pin;
    }

    public long frames() {
        return frames.get();
    }

    /** Returns when it was last heard or, if it never was, since when it has been listened for. */
    public long heardNs() {
        return heardNs.get();
    }

    public boolean isSilent() {
        return silent;
    }

    List<Receiver> receivers() {
        return receivers;
    }

    void add(Receiver receiver) {
        receivers = Stream.concat(receivers.stream(), Stream.of(receiver)).toList();
        receiver.bound(null);
        if (silent) {
            receiver.lose(Loss.MISSING);
        }
    }

    void remove(Receiver receiver) {
        receivers = receivers.stream().filter(other -> other != receiver).toList();
    }

    void onFrame(CanFrame frame, long endNs) {
        frames.lazySet(frames.get() + 1);
        heardNs.lazySet(endNs);
        if (silent) {
            silent = false;
        }
        if (!receivers.isEmpty()) {
            node.station().courier().sendDeviceFrame(node.station(), pin, receivers, frame, endNs);
        }
    }

    /** Tells the receivers once of each silence. */
    void check(long nowNs) {
        if (!silent && nowNs - heardNs.get() > pin.silenceNs()) {
            silent = true;
            receivers.forEach(receiver -> receiver.lose(Loss.MISSING));
        }
    }
}

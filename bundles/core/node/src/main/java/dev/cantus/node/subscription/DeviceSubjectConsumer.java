package dev.cantus.node.subscription;

import dev.cantus.can.CanFrame;
import dev.cantus.node.delivery.DeliveryQueue;
import dev.cantus.node.delivery.Receiver;
import dev.cantus.node.spi.BusEvent;
import dev.cantus.node.spi.DeviceSubject;
import dev.cantus.node.spi.Loss;
import dev.cantus.node.spi.LossCounters;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/** The subscribers' end of a device's subject: hands on its frames, and notices when they stop. */
public final class DeviceSubjectConsumer implements DeviceSubject.Activity {
    private final LossCounters losses;
    private final DeliveryQueue deliveries;
    private final DeviceSubject spec;
    private final AtomicLong frames = new AtomicLong();
    private final AtomicLong heardNs = new AtomicLong();
    private volatile boolean silent;
    private List<Receiver> receivers = List.of();

    DeviceSubjectConsumer(LossCounters losses, DeliveryQueue deliveries, DeviceSubject spec, long nowNs) {
        this.losses = losses;
        this.deliveries = deliveries;
        this.spec = spec;
        heardNs.set(nowNs);
    }

    @Override
    public DeviceSubject subject() {
        return spec;
    }

    @Override
    public long frames() {
        return frames.get();
    }

    @Override
    public long heardNs() {
        return heardNs.get();
    }

    @Override
    public boolean isSilent() {
        return silent;
    }

    List<Receiver> receivers() {
        return receivers;
    }

    void add(Receiver receiver) {
        receivers = Stream.concat(receivers.stream(), Stream.of(receiver)).toList();
        receiver.bound(List.of());
        if (silent) {
            receiver.lose(Loss.MISSING);
        }
    }

    void remove(Receiver receiver) {
        receivers = receivers.stream().filter(other -> other != receiver).toList();
    }

    void onFrame(CanFrame frame, long endNs) {
        if (!spec.handedIn() && hear(endNs)) {
            deliveries.sendDeviceFrame(losses, spec.subject(), receivers, frame, endNs);
        }
    }

    void onMessage(BusEvent message) {
        if (hear(message.timeNs())) {
            deliveries.sendDeviceMessage(losses, receivers, message);
        }
    }

    /** Returns whether anyone has subscribed. */
    private boolean hear(long endNs) {
        frames.lazySet(frames.get() + 1);
        heardNs.lazySet(endNs);
        if (silent) {
            silent = false;
        }
        return !receivers.isEmpty();
    }

    /** Tells the receivers once of each silence. */
    void check(long nowNs) {
        if (!silent && nowNs - heardNs.get() > spec.silenceNs()) {
            silent = true;
            receivers.forEach(receiver -> receiver.lose(Loss.MISSING));
        }
    }
}

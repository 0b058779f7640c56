package dev.cantus.simulator.firmware;

import dev.cantus.can.CanController;
import dev.cantus.can.CanFrame;
import dev.cantus.can.CanListener;
import dev.cantus.can.CanPort;
import dev.cantus.protocol.BusParameters;
import dev.cantus.simulator.time.DriftingClock;
import dev.cantus.simulator.time.VirtualNetwork;
import dev.cantus.transport.virtual.VirtualBus;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.IntConsumer;

/**
 * A {@link CNode} on a simulated bus. It reacts to each frame and timer late by a random part of its latency, and often by all of it.
 * Its clock drifts, and its counter of microseconds wraps during the first seconds.
 */
final class Microcontroller implements CanListener {
    final CNode node;
    private final VirtualNetwork network;
    private final CanPort port;
    private final DriftingClock clock;
    private final Random random;
    private final long latencyNs;
    private final CanFrame frame = new CanFrame();
    private Consumer<CNode.Call> handler = call -> {};
    private IntConsumer onSent = tag -> {};
    private long wakeNs = CanPort.NEVER;
    private long stalledUntilNs;
    private boolean up = true;

    Microcontroller(
            VirtualNetwork network,
            String name,
            Harness library,
            CanController controller,
            List<StreamSpec> streams,
            long seed) {
        this.network = network;
        this.random = new Random(seed);
        this.latencyNs = controller.latencyNs();
        this.clock = new DriftingClock(
                BusParameters.MAX_DRIFT_PPM * (random.nextInt(3) - 1),
                (1000L << Integer.SIZE) - network.nowNs() - random.nextLong(4_000_000_000L));
        this.node = new CNode(
                library, name, network.bus().timing(), controller, network.bus().abortable(), streams);
        // The gaps between its frames come from this class, so the bus need not make them.
        this.port = network.bus().open(name, CanController.BACK_TO_BACK, () -> {});
        network.tap(new VirtualBus.Tap() {
            @Override
            public void onFrame(CanFrame any, long endNs) {
                wakeAfter(endNs);
            }

            @Override
            public void onError(long startNs, long endNs) {
                wakeAfter(endNs);
            }
        });
    }

    void onCall(Consumer<CNode.Call> listener) {
        handler = listener;
    }

    /** Tells a listener the identifier of each frame that it has sent. */
    void onSent(IntConsumer listener) {
        onSent = listener;
    }

    boolean isUp() {
        return up;
    }

    boolean isStalled() {
        return network.nowNs() < stalledUntilNs;
    }

    CNode.Result publish(int stream, byte[] payload) {
        wakeAfter(network.nowNs());
        return node.publish(stream, payload, nowUs());
    }

    int nowUs() {
        return micros(network.nowNs());
    }

    void setOpen(int stream, boolean open) {
        node.setOpen(stream, open);
        wakeAfter(network.nowNs());
    }

    void stall(Duration time) {
        stalledUntilNs = network.nowNs() + time.toNanos();
    }

    void crash() {
        if (up) {
            up = false;
            port.close();
            node.close();
        }
    }

    @Override
    public void onFrame(CanFrame other, long endNs) {
        if (other.extended()) {
            node.receive(other, micros(endNs));
        }
    }

    @Override
    public void onSent(CanFrame own, int mailbox, long endNs) {
        node.sent(mailbox, micros(endNs));
        onSent.accept(own.id());
    }

    @Override
    public void onDropped(int mailbox) {
        node.unsent(mailbox);
    }

    @Override
    public void onOverrun(int frames) {
        node.overrun();
    }

    private int micros(long trueNs) {
        return (int) (clock.localNs(trueNs) / 1000);
    }

    private void wakeAfter(long eventNs) {
        if (!up || wakeNs <= eventNs) {
            return;
        }
        long atNs = Math.max(
                stalledUntilNs,
                eventNs + (latencyNs == 0 || random.nextInt(4) == 0 ? latencyNs : random.nextLong(latencyNs)));
        if (atNs < wakeNs) {
            wakeNs = atNs;
            network.after(Math.max(0, atNs - network.nowNs()), () -> work(atNs));
        }
    }

    private void work(long plannedNs) {
        if (!up || plannedNs != wakeNs) {
            return;
        }
        long nowNs = network.nowNs();
        wakeNs = CanPort.NEVER;
        if (isStalled()) {
            wakeAfter(nowNs);
            return;
        }
        int nowUs = micros(nowNs);
        port.poll(this, nowNs);
        node.takeCalls().forEach(handler);
        int withdrawn = network.bus().abortable() ? node.withdrawals(nowUs) : 0;
        for (int mailbox = 0; withdrawn >> mailbox != 0; mailbox++) {
            if ((withdrawn >> mailbox & 1) != 0 && port.abort(mailbox, nowNs)) {
                node.unsent(mailbox);
            }
        }
        for (int mailbox; (mailbox = node.transmit(nowUs, frame)) >= 0; ) {
            if (!port.offer(frame, mailbox, nowNs)) {
                node.unsent(mailbox);
                break;
            }
        }
        node.takeCalls().forEach(handler);
        wakeAfter(Math.max(nowNs + 1, clock.trueNs((clock.localNs(nowNs) / 1000 + node.waitUs(nowUs)) * 1000)));
    }
}

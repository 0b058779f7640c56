package dev.cantus.simulator.time;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanController;
import dev.cantus.can.CanFrame;
import dev.cantus.can.CanListener;
import dev.cantus.can.CanPort;
import dev.cantus.can.CanTransport;
import dev.cantus.transport.virtual.VirtualBus;
import java.util.Map;

/**
 * The bus as one host sees it: by the host's own clock, and without the wake-ups, which would let it notice things
 * sooner than its lateness allows.
 */
record HostTransport(VirtualNetwork network, VirtualBus bus, String name, DriftingClock clock, CanController controller)
        implements CanTransport {

    @Override
    public BitTiming timing() {
        return bus.timing();
    }

    @Override
    public boolean abortable() {
        return bus.abortable();
    }

    @Override
    public Map<String, String> status() {
        return bus.status();
    }

    @Override
    public CanPort open(Runnable wakeUp) {
        CanPort port = bus.open(name, controller, HostTransport::ignore);
        return clock.equals(DriftingClock.EXACT) ? port : new DriftingPort(port, network, clock);
    }

    private static void ignore() {}

    private record DriftingPort(CanPort port, VirtualNetwork network, DriftingClock clock) implements CanPort {

        @Override
        public boolean offer(CanFrame frame, int token, long nowNs) {
            return port.offer(frame, token, network.nowNs());
        }

        @Override
        public boolean abort(int token, long nowNs) {
            return port.abort(token, network.nowNs());
        }

        @Override
        public void poll(CanListener listener, long nowNs) {
            port.poll(new DriftingListener(listener, clock), network.nowNs());
        }

        @Override
        public long nextEventNs() {
            return clock.localNs(port.nextEventNs());
        }

        @Override
        public void close() {
            port.close();
        }
    }

    private record DriftingListener(CanListener listener, DriftingClock clock) implements CanListener {

        @Override
        public void onFrame(CanFrame frame, long endNs) {
            listener.onFrame(frame, clock.localNs(endNs));
        }

        @Override
        public void onSent(CanFrame frame, int token, long endNs) {
            listener.onSent(frame, token, clock.localNs(endNs));
        }

        @Override
        public void onDropped(int token) {
            listener.onDropped(token);
        }

        @Override
        public void onOverrun(int frames) {
            listener.onOverrun(frames);
        }
    }
}

package dev.cantus.simulator;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import dev.cantus.can.CanListener;
import dev.cantus.can.CanPort;
import dev.cantus.can.CanTransport;
import java.util.LinkedHashMap;
import java.util.Map;

/** One node's way to a bus. While it is cut, the controller hears nothing and keeps its frames, to send them later. */
final class Cable implements CanTransport {
    boolean cut;

    private final CanTransport bus;

    Cable(CanTransport bus) {
        this.bus = bus;
    }

    @Override
    public BitTiming timing() {
        return bus.timing();
    }

    @Override
    public boolean abortable() {
        return bus.abortable();
    }

    @Override
    public CanPort open(Runnable wakeUp) {
        return new Plug(bus.open(wakeUp));
    }

    private final class Plug implements CanPort, CanListener {
        private final CanPort port;
        private final Map<Integer, CanFrame> backlog = new LinkedHashMap<>();
        private CanListener listener;

        Plug(CanPort port) {
            this.port = port;
        }

        @Override
        public boolean offer(CanFrame frame, int token, long nowNs) {
            if (!cut && backlog.isEmpty()) {
                return port.offer(frame, token, nowNs);
            }
            return backlog.size() < MIN_QUEUE_FRAMES && backlog.put(token, new CanFrame().copyFrom(frame)) == null;
        }

        @Override
        public boolean abort(int token, long nowNs) {
            return (abortable() && backlog.remove(token) != null) || port.abort(token, nowNs);
        }

        @Override
        public void poll(CanListener to, long nowNs) {
            listener = to;
            port.poll(this, nowNs);
            backlog.entrySet().removeIf(held -> !cut && port.offer(held.getValue(), held.getKey(), nowNs));
        }

        @Override
        public long nextEventNs() {
            return port.nextEventNs();
        }

        @Override
        public void close() {
            port.close();
        }

        @Override
        public void onFrame(CanFrame frame, long endNs) {
            if (!cut) {
                listener.onFrame(frame, endNs);
            }
        }

        @Override
        public void onSent(CanFrame frame, int token, long endNs) {
            listener.onSent(frame, token, endNs);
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

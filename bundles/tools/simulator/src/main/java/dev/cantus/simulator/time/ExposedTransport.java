package dev.cantus.simulator.time;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanController;
import dev.cantus.can.CanPort;
import dev.cantus.can.CanTransport;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A transport that remembers the port which its node has opened, so that a fault can reach the controller directly. */
final class ExposedTransport implements CanTransport {
    private final CanTransport transport;
    private @Nullable CanPort port;

    ExposedTransport(CanTransport transport) {
        this.transport = transport;
    }

    CanPort port() {
        return requireNonNull(port);
    }

    @Override
    public BitTiming timing() {
        return transport.timing();
    }

    @Override
    public boolean abortable() {
        return transport.abortable();
    }

    @Override
    public CanController controller() {
        return transport.controller();
    }

    @Override
    public Map<String, String> status() {
        return transport.status();
    }

    @Override
    public CanPort open(Runnable wakeUp) {
        port = transport.open(wakeUp);
        return port;
    }
}

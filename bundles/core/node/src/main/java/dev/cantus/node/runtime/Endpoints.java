package dev.cantus.node.runtime;

import dev.cantus.node.core.Endpoint;
import dev.cantus.node.core.Station;
import dev.cantus.node.core.Status;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;

/** The endpoints that one bundle has open, so that they close when it stops. */
final class Endpoints {
    private final Station station;
    private final Set<Endpoint> open = new HashSet<>();
    private boolean closed;

    Endpoints(Station station) {
        this.station = station;
    }

    Station station() {
        return station;
    }

    synchronized <T extends Endpoint> T keep(T endpoint) {
        if (closed) {
            endpoint.close();
        } else {
            open.add(endpoint);
        }
        return endpoint;
    }

    synchronized void close(Endpoint endpoint) {
        open.remove(endpoint);
        endpoint.close();
    }

    synchronized void closeAll() {
        closed = true;
        open.forEach(Endpoint::close);
        open.clear();
    }

    /** Waits for the master's verdict on behalf of a {@link dev.cantus.node.Binding}. */
    static boolean awaitReady(Endpoint endpoint, Duration timeout) throws InterruptedException {
        Status status = endpoint.awaitVerdict(timeout);
        if (status.state() == Status.State.REFUSED) {
            throw new IllegalStateException(status.reason());
        }
        return status.state() == Status.State.READY;
    }
}

package dev.cantus.node.runtime;

import dev.cantus.node.spi.Endpoint;
import dev.cantus.node.spi.EndpointStatus;
import dev.cantus.node.spi.NodeFacade;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;

/** The endpoints that one bundle has open, so that they close when it stops. */
final class BundleEndpoints {
    private final NodeFacade facade;
    private final Set<Endpoint> open = new HashSet<>();
    private boolean closed;

    BundleEndpoints(NodeFacade facade) {
        this.facade = facade;
    }

    NodeFacade facade() {
        return facade;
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
        EndpointStatus status = endpoint.awaitVerdict(timeout);
        if (status.state() == EndpointStatus.State.REFUSED) {
            throw new IllegalStateException(status.reason());
        }
        return status.state() == EndpointStatus.State.READY;
    }
}

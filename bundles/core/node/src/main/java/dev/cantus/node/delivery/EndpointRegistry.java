package dev.cantus.node.delivery;

import dev.cantus.node.cycle.NodeState;
import dev.cantus.node.spi.Endpoint;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** A node's open endpoints, and the two queues through which they reach the bus thread and their listeners. */
public final class EndpointRegistry {
    final NodeState node;
    final CommandQueue commands;
    final DeliveryQueue deliveries;
    private final Set<Endpoint> endpoints = ConcurrentHashMap.newKeySet();
    private final Quota quota = new Quota(CommandQueue.MAX_ENDPOINTS);
    private final LocalRoutes localRoutes = new LocalRoutes();

    public EndpointRegistry(NodeState node, CommandQueue commands, DeliveryQueue deliveries) {
        this.node = node;
        this.commands = commands;
        this.deliveries = deliveries;
    }

    public List<Endpoint> all() {
        return List.copyOf(endpoints);
    }

    public LocalRoutes localRoutes() {
        return localRoutes;
    }

    public <T extends AbstractEndpoint> T open(T endpoint) {
        if (!quota.take()) {
            throw new IllegalStateException(
                    "a node has at most " + CommandQueue.MAX_ENDPOINTS + " publishers and subscribers");
        }
        commands.enqueue(endpoint::attach);
        endpoints.add(endpoint);
        if (endpoint instanceof Receiver receiver) {
            localRoutes.add(receiver);
        }
        return endpoint;
    }

    void close(AbstractEndpoint endpoint, boolean giveUp) {
        endpoints.remove(endpoint);
        if (endpoint instanceof Receiver receiver) {
            localRoutes.remove(receiver);
        }
        commands.enqueue(() -> {
            endpoint.detach(giveUp);
            quota.giveBack();
        });
    }

    /** Shows or hides a receiver that a subscription to a pattern has made, and that is not opened or closed by itself. */
    public void setListed(Receiver receiver, boolean listed) {
        if (listed) {
            endpoints.add(receiver);
        } else {
            endpoints.remove(receiver);
        }
    }
}

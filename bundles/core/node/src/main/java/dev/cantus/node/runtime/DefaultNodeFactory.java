package dev.cantus.node.runtime;

import dev.cantus.can.CanTransport;
import dev.cantus.node.core.ProtocolNode;
import dev.cantus.node.delivery.DeliveryQueue;
import dev.cantus.node.spi.Node;
import dev.cantus.node.spi.NodeFactory;
import dev.cantus.support.thread.ThreadTuning;
import java.util.function.LongSupplier;

/** The provider that {@link NodeFactory#INSTANCE} finds. */
public final class DefaultNodeFactory implements NodeFactory {
    @Override
    public Group newGroup() {
        DeliveryQueue deliveries = new DeliveryQueue();
        return new Group() {
            @Override
            public Node newNode(String name, CanTransport transport, LongSupplier time, Runnable wakeUp) {
                return new ProtocolNode(name, transport, deliveries, time, wakeUp);
            }

            @Override
            public void deliver(long nowNs) {
                deliveries.deliver(nowNs);
            }
        };
    }

    @Override
    public Running start(String bus, String name, CanTransport transport, ThreadTuning tuning) {
        return BusLoop.start(bus, name, transport, tuning);
    }
}

package dev.cantus.node.spi;

import dev.cantus.can.CanTransport;
import dev.cantus.support.thread.ThreadTuning;
import java.util.ServiceLoader;
import java.util.function.LongSupplier;

/** Makes nodes outside the gateway's own component: for the simulator, a warm-up or a benchmark. */
public interface NodeFactory {
    NodeFactory INSTANCE = ServiceLoader.load(NodeFactory.class, NodeFactory.class.getClassLoader())
            .findFirst()
            .orElseThrow();

    /** Returns a group of nodes with no thread, which the caller gives the time. */
    Group newGroup();

    /** Starts a node in real time, on threads of its own. */
    Running start(String bus, String name, CanTransport transport, ThreadTuning tuning);

    /** Nodes that share a bus thread and a delivery queue. */
    interface Group {
        /**
         * Attaches a node to a bus.
         *
         * @param time the clock that {@link Node#work} is given its time from, for other threads to read
         * @param wakeUp asks for a call of {@link Node#work}, from any thread
         */
        Node newNode(String name, CanTransport transport, LongSupplier time, Runnable wakeUp);

        /** Tells the endpoints' listeners all that the nodes have for them. Call it at least once a second. */
        void deliver(long nowNs);
    }

    /** A node that runs until it is closed. */
    interface Running extends BusNode, AutoCloseable {
        @Override
        void close();
    }
}

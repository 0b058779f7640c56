package dev.cantus.simulator;

import dev.cantus.network.ChannelSpec;
import dev.cantus.network.Network;
import dev.cantus.node.spi.EndpointStatus;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** A simulated node that runs other code than a gateway's, such as the library for microcontrollers. It is never a master. */
public interface ExternalNode {
    /** Decides which nodes of a network are external, and starts them. */
    interface Factory {
        Factory NONE = new Factory() {};

        /** Returns the network with the controllers that its external nodes will declare. */
        default Network equip(Network network) {
            return network;
        }

        default boolean runs(String node) {
            return false;
        }

        /** Powers a node up, which then joins over the bus and publishes these channels, and with {@code flood} the flood too. */
        default ExternalNode start(Simulation simulation, String node, List<ChannelSpec> channels, boolean flood) {
            throw new IllegalArgumentException(node + " is no external node");
        }
    }

    /** Returns the state of its publisher of a subject, if it has one. */
    Optional<EndpointStatus.State> state(String subject);

    /** Returns whether that publisher has sent its first frame or, if it is not periodic, may send. */
    boolean hasRun(String subject);

    /** Returns whether any of its publishers or subscribers waits for the master. */
    boolean waits();

    /** Has a hard stream given other times. */
    void change(ChannelSpec wanted);

    void stall(Duration time);

    void crash();
}

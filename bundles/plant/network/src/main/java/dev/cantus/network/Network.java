package dev.cantus.network;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanController;
import dev.cantus.network.dbc.Dbc;
import java.util.List;
import java.util.Map;

/**
 * What a network file or a DBC file describes. Nodes, masters and channels are in the order of the file.
 *
 * @param source the file's name, as messages give it
 * @param masters the first leads; there is at least one under master timing, and none under the others
 * @param scenario sorted by time; steps at one time keep their order
 * @param warnings each as {@code FILE:LINE: text}
 * @param devices the plain CAN devices that share the bus
 * @param chain what counts under chained timing alone
 * @param controllers those that the file declares, by node
 */
public record Network(
        String source,
        BusSettings bus,
        List<String> nodes,
        List<String> masters,
        List<ChannelSpec> channels,
        List<ScenarioStep> scenario,
        List<String> warnings,
        List<Dbc> devices,
        ChainSettings chain,
        Map<String, CanController> controllers) {

    /** Copies the lists. */
    public Network {
        nodes = List.copyOf(nodes);
        masters = List.copyOf(masters);
        channels = List.copyOf(channels);
        scenario = List.copyOf(scenario);
        warnings = List.copyOf(warnings);
        devices = List.copyOf(devices);
        controllers = Map.copyOf(controllers);
    }

    /** Makes a network that has its bus to itself. */
    public Network(
            String source,
            BusSettings bus,
            List<String> nodes,
            List<String> masters,
            List<ChannelSpec> channels,
            List<ScenarioStep> scenario,
            List<String> warnings) {
        this(source, bus, nodes, masters, channels, scenario, warnings, List.of(), ChainSettings.DEFAULT, Map.of());
    }

    /** Returns this network beside some plain devices. */
    public Network beside(List<Dbc> others) {
        return new Network(source, bus, nodes, masters, channels, scenario, warnings, others, chain, controllers);
    }

    /** Returns a network of one node, its master, with no channel. */
    public static Network empty(BusSettings bus, String node) {
        return new Network("the example", bus, List.of(node), List.of(node), List.of(), List.of(), List.of());
    }

    /** Returns this network with nothing happening to it. */
    public Network withoutScenario() {
        return new Network(source, bus, nodes, masters, channels, List.of(), warnings, devices, chain, controllers);
    }

    /** Returns a node's controller. */
    public CanController controllerOf(String node) {
        return controllers.getOrDefault(node, CanController.BACK_TO_BACK);
    }

    /** Returns the longest that any master's controller pauses between two frames. */
    public long triggerPauseNs(BitTiming timing) {
        return masters.stream()
                .mapToLong(master -> controllerOf(master).pauseNs(timing))
                .max()
                .orElse(0);
    }
}

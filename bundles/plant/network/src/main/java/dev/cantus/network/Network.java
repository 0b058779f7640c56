package dev.cantus.network;

import dev.cantus.network.dbc.Dbc;
import java.util.List;

/**
 * What a network file or a DBC file describes. Nodes, masters and channels are in the order of the file.
 *
 * @param source the file's name, as messages give it
 * @param masters the first leads; there is at least one under master timing, and none under the others
 * @param scenario sorted by time; steps at one time keep their order
 * @param warnings each as {@code FILE:LINE: text}
 * @param devices the plain CAN devices that share the bus
 * @param chain what counts under chained timing alone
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
        ChainSettings chain) {

    /** Copies the lists. */
    public Network {
        nodes = List.copyOf(nodes);
        masters = List.copyOf(masters);
        channels = List.copyOf(channels);
        scenario = List.copyOf(scenario);
        warnings = List.copyOf(warnings);
        devices = List.copyOf(devices);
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
        this(source, bus, nodes, masters, channels, scenario, warnings, List.of(), ChainSettings.DEFAULT);
    }

    /** Returns this network beside some plain devices. */
    public Network beside(List<Dbc> others) {
        return new Network(source, bus, nodes, masters, channels, scenario, warnings, others, chain);
    }

    /** Returns a network of one node, its master, with no channel. */
    public static Network empty(BusSettings bus, String node) {
        return new Network("the example", bus, List.of(node), List.of(node), List.of(), List.of(), List.of());
    }

    /** Returns this network with nothing happening to it. */
    public Network withoutScenario() {
        return new Network(source, bus, nodes, masters, channels, List.of(), warnings, devices, chain);
    }
}

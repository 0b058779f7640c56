package dev.cantus.network;

import java.util.List;

/**
 * What a network file or a DBC file describes. Nodes, masters and channels are in the order of the file.
 *
 * @param source the file's name, as messages give it
 * @param masters the first leads; there is at least one under master timing, and none under the others
 * @param scenario sorted by time; steps at one time keep their order
 * @param warnings each as {@code FILE:LINE: text}
 */
public record Network(
        String source,
        BusSettings bus,
        List<String> nodes,
        List<String> masters,
        List<ChannelSpec> channels,
        List<ScenarioStep> scenario,
        List<String> warnings) {

    /** Copies the lists. */
    public Network {
        nodes = List.copyOf(nodes);
        masters = List.copyOf(masters);
        channels = List.copyOf(channels);
        scenario = List.copyOf(scenario);
        warnings = List.copyOf(warnings);
    }

    /** Returns a network of one node, its master, with no channel. */
    public static Network empty(BusSettings bus, String node) {
        return new Network("the example", bus, List.of(node), List.of(node), List.of(), List.of(), List.of());
    }

    /** Returns this network with nothing happening to it. */
    public Network withoutScenario() {
        return new Network(source, bus, nodes, masters, channels, List.of(), warnings);
    }
}

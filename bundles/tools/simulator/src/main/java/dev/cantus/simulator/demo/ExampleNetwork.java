package dev.cantus.simulator.demo;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.cantus.network.BusSettings;
import dev.cantus.network.Network;
import dev.cantus.network.file.NetworkReader;
import dev.cantus.network.text.BadInputException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;

/** The network of the example applications. */
public final class ExampleNetwork {
    /** The name of its one node. */
    public static final String NODE = "gateway";

    private ExampleNetwork() {}

    /** Under a master it has no channels, since the applications announce their own. */
    public static Network network(Map<String, String> flags) throws BadInputException {
        BusSettings bus = NetworkReader.busSettings(flags);
        return bus.timing() == BusSettings.Timing.MASTER
                ? Network.empty(bus, NODE)
                : NetworkReader.parse("the example", file(), flags);
    }

    /** Returns the text of its network file. */
    public static String file() {
        try (InputStream in = requireNonNull(ExampleNetwork.class.getResourceAsStream("examples.yaml"))) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

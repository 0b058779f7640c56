package dev.cantus.simulator.analysis;

import dev.cantus.network.Network;
import dev.cantus.network.file.NetworkReader;
import dev.cantus.network.text.BadInputException;
import dev.cantus.policy.edf.EarliestDeadlineFirst;
import dev.cantus.policy.rm.RateMonotonic;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.simulator.CompiledNetwork;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Writes small network files, and admits them. */
final class Networks {
    /** So long that no result depends on the speed of the machine. */
    static final Duration PATIENCE = Duration.ofHours(1);

    private Networks() {}

    /** Returns a file whose hard channels have these keys, and are named s0, s1 and so on. */
    static String yaml(String bus, String... channels) {
        return "format: 1\nbus: {" + bus + "}\nnodes: [gateway]\nmasters: [gateway]\nchannels:\n"
                + IntStream.range(0, channels.length)
                        .mapToObj(i -> "  s" + i + ": {class: hrt, publisher: gateway, " + channels[i] + "}\n")
                        .collect(Collectors.joining());
    }

    static String[] times(int count, String channel) {
        return IntStream.range(0, count).mapToObj(i -> channel).toArray(String[]::new);
    }

    static CompiledNetwork admit(Path file, String text, Map<String, String> flags)
            throws IOException, BadInputException {
        Network network = NetworkReader.read(Files.writeString(file, text), flags);
        return CompiledNetwork.of(network, policy(network.bus().policy()), false);
    }

    static SchedulingPolicy policy(String name) throws BadInputException {
        return switch (name) {
            case "edf" -> new EarliestDeadlineFirst();
            case "rm" -> new RateMonotonic();
            default -> throw new BadInputException(name, "not installed");
        };
    }
}

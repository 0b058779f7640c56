package dev.cantus.cli.options;

import java.util.LinkedHashMap;
import java.util.Map;
import picocli.CommandLine.Option;

/** The keys under {@code bus:} that describe the wire and its controllers, as flags. The network reader checks the values. */
public class WireOptions {
    public final Map<String, String> flags = new LinkedHashMap<>();

    public Map<String, String> flags() {
        return flags;
    }

    @Option(names = "--bitrate", paramLabel = "RATE", description = "500k (default), 1M or a number.")
    public void bitrate(String value) {
        flags.put("bitrate", value);
    }

    @Option(names = "--data-bitrate", paramLabel = "RATE", description = "Makes the bus CAN FD.")
    public void dataBitrate(String value) {
        flags.put("data-bitrate", value);
    }

    @Option(
            names = "--abortable",
            paramLabel = "BOOL",
            description = "Whether a node can withdraw a pending frame. Default: true.")
    public void abortable(String value) {
        flags.put("abortable", value);
    }

    @Option(
            names = "--errors-per-cycle",
            paramLabel = "N",
            description = "The retransmissions reserved in each window. Default: 0.")
    public void errorsPerCycle(String value) {
        flags.put("errors-per-cycle", value);
    }
}

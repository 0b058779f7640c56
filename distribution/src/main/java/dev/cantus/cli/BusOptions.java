package dev.cantus.cli;

import java.util.LinkedHashMap;
import java.util.Map;
import picocli.CommandLine.Option;

/** Each key under {@code bus:} as a flag, which overrides the file. The network reader checks the values. */
final class BusOptions {
    private final Map<String, String> flags = new LinkedHashMap<>();

    Map<String, String> flags() {
        return flags;
    }

    @Option(names = "--bitrate", paramLabel = "RATE", description = "500k (default), 1M or a number.")
    void bitrate(String value) {
        flags.put("bitrate", value);
    }

    @Option(names = "--data-bitrate", paramLabel = "RATE", description = "Makes the bus CAN FD.")
    void dataBitrate(String value) {
        flags.put("data-bitrate", value);
    }

    @Option(names = "--timing", paramLabel = "KIND", description = "Who says when a frame goes. Default: master.")
    void timing(String value) {
        flags.put("timing", value);
    }

    @Option(names = "--cycle", paramLabel = "TIME", description = "The elementary cycle. Default: one that fits.")
    void cycle(String value) {
        flags.put("cycle", value);
    }

    @Option(
            names = "--hard-window",
            paramLabel = "TIME",
            description = "The most that periodic frames may take of a cycle.")
    void hardWindow(String value) {
        flags.put("hard-window", value);
    }

    @Option(
            names = "--host-latency",
            paramLabel = "TIME",
            description = "The budget for a node's lateness. Default: 200us.")
    void hostLatency(String value) {
        flags.put("host-latency", value);
    }

    @Option(
            names = "--abortable",
            paramLabel = "BOOL",
            description = "Whether a node can withdraw a pending frame. Default: true.")
    void abortable(String value) {
        flags.put("abortable", value);
    }

    @Option(
            names = "--errors-per-cycle",
            paramLabel = "N",
            description = "The retransmissions reserved in each window. Default: 0.")
    void errorsPerCycle(String value) {
        flags.put("errors-per-cycle", value);
    }

    @Option(
            names = "--policy",
            paramLabel = "NAME",
            description = "The scheduling policy: a shipped one, or one in deploy/. Default: edf.")
    void policy(String value) {
        flags.put("policy", value);
    }
}

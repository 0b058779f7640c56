package dev.cantus.cli.options;

import picocli.CommandLine.Option;

/** Each key under {@code bus:} as a flag, which overrides the file. */
public final class BusOptions extends WireOptions {
    @Option(names = "--timing", paramLabel = "KIND", description = "Who says when a frame goes. Default: master.")
    public void timing(String value) {
        flags.put("timing", value);
    }

    @Option(names = "--cycle", paramLabel = "TIME", description = "The elementary cycle. Default: one that fits.")
    public void cycle(String value) {
        flags.put("cycle", value);
    }

    @Option(
            names = "--hard-window",
            paramLabel = "TIME",
            description = "The most that periodic frames may take of a cycle.")
    public void hardWindow(String value) {
        flags.put("hard-window", value);
    }

    @Option(
            names = "--host-latency",
            paramLabel = "TIME",
            description = "The budget for a node's lateness. Default: 200us.")
    public void hostLatency(String value) {
        flags.put("host-latency", value);
    }

    @Option(
            names = "--policy",
            paramLabel = "NAME",
            description = "The scheduling policy: a shipped one, or one in deploy/. Default: edf.")
    public void policy(String value) {
        flags.put("policy", value);
    }
}

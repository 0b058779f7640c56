package dev.cantus.network;

import java.time.Duration;

/** Something that happens to a simulated network. */
public sealed interface ScenarioStep {
    /** Returns when it happens, from the start of the run. */
    Duration at();

    /** Returns where the file declares it. */
    int line();

    /** A node falls silent and forgets all that it knew. */
    record Crash(Duration at, int line, String node) implements ScenarioStep {}

    /** A node starts afresh. */
    record Restart(Duration at, int line, String node) implements ScenarioStep {}

    /** A node's host does nothing for a while, and then goes on. */
    record Stall(Duration at, int line, String node, Duration length) implements ScenarioStep {}

    /** A node offers its guardian data frames without pause, under any identifier. */
    record Babble(Duration at, int line, String node) implements ScenarioStep {}

    /** The master changes to another scheduling policy. */
    record Policy(Duration at, int line, String name) implements ScenarioStep {}

    /** From now on each bit is corrupted with this probability. */
    record BitErrorRate(Duration at, int line, double rate) implements ScenarioStep {}

    /**
     * A channel's attributes change.
     *
     * @param channel the whole channel after this change and all earlier ones
     */
    record Change(Duration at, int line, ChannelSpec channel) implements ScenarioStep {}
}

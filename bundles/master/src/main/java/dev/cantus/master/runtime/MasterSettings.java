package dev.cantus.master.runtime;

import dev.cantus.can.CanTransport;
import dev.cantus.can.Units;
import dev.cantus.can.support.Settings;
import dev.cantus.protocol.BusParameters;
import dev.cantus.scheduling.analysis.Timetable;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;

/**
 * A master's configuration, checked.
 *
 * @param values the keys and values that it was read from
 */
record MasterSettings(
        Map<String, String> values,
        String bus,
        long cycleNs,
        long hardWindowNs,
        long hostLatencyNs,
        int errorsPerCycle,
        String policy,
        int planCycles,
        Duration reclaimAfter) {
    private static final int MAX_PLAN_CYCLES = 128;
    private static final Duration SOONEST_RECLAIM = Duration.ofSeconds(2);
    private static final Duration NEVER = Duration.ofNanos(Long.MAX_VALUE);

    /** Throws IllegalArgumentException with the key and the cause. */
    static MasterSettings of(Map<String, ?> properties) {
        Settings settings = new Settings(properties, MasterConfig.class);
        return new MasterSettings(
                settings.values(),
                settings.bus(),
                settings.get("cycle", MasterSettings::nanos),
                settings.get("hard-window", MasterSettings::nanos, Timetable.Rules.NO_LIMIT),
                settings.get("host-latency", MasterSettings::nanos),
                settings.number("errors-per-cycle", 0, 255),
                settings.text("policy"),
                settings.number("plan-length", 1, MAX_PLAN_CYCLES),
                settings.get("reclaim-after", MasterSettings::reclaimAfter));
    }

    /** Returns the bus, whatever is wrong with the other keys. Throws IllegalArgumentException if it has no valid name. */
    static String busOf(Map<String, ?> properties) {
        Map<String, Object> bus = new HashMap<>(properties);
        bus.keySet().removeIf(key -> !key.equalsIgnoreCase("bus"));
        return new Settings(bus, MasterConfig.class).bus();
    }

    /** Throws IllegalArgumentException if a time is out of range. */
    Timetable.Rules rules(CanTransport transport) {
        return new Timetable.Rules(
                new BusParameters(transport.timing(), transport.abortable(), cycleNs, hostLatencyNs, errorsPerCycle),
                hardWindowNs);
    }

    private static long nanos(String text) {
        return Units.parseTime(text).toNanos();
    }

    /** A node doubts its streams after a second without triggers, and must do so before any can have been reclaimed. */
    private static Duration reclaimAfter(String text) {
        Duration time = text.equalsIgnoreCase("never") ? NEVER : Units.parseTime(text);
        if (time.compareTo(SOONEST_RECLAIM) < 0) {
            throw new IllegalArgumentException("it is at least 2s, or never");
        }
        return time;
    }
}

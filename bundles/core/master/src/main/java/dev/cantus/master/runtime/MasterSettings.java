package dev.cantus.master.runtime;

import dev.cantus.can.CanTransport;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.trigger.LeaderPage;
import dev.cantus.scheduling.analysis.budget.BusRules;
import dev.cantus.scheduling.analysis.budget.DeviceTraffic;
import dev.cantus.support.settings.Settings;
import dev.cantus.support.text.Units;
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
        Duration reclaimAfter,
        int masters,
        int rank,
        boolean failSilent,
        boolean virtualOnly) {
    private static final int MAX_PLAN_CYCLES = 128;
    private static final Duration SOONEST_RECLAIM = Duration.ofSeconds(2);
    private static final Duration NEVER = Duration.ofNanos(Long.MAX_VALUE);

    /** Throws IllegalArgumentException with the key and the cause. */
    static MasterSettings of(Map<String, ?> properties) {
        Settings settings = new Settings(properties, MasterConfig.class);
        int masters = settings.number("masters", 1, LeaderPage.MAX_MASTERS);
        boolean failSilent = settings.flag("fail-silent");
        if (failSilent && masters == 1) {
            throw new IllegalArgumentException("fail-silent: it needs a backup, so masters must be 2 or more");
        }
        return new MasterSettings(
                settings.values(),
                settings.bus(),
                settings.get("cycle", MasterSettings::nanos),
                settings.get("hard-window", MasterSettings::nanos, BusRules.NO_LIMIT),
                settings.get("host-latency", MasterSettings::nanos),
                settings.number("errors-per-cycle", 0, 255),
                settings.text("policy"),
                settings.number("plan-length", 1, MAX_PLAN_CYCLES),
                settings.get("reclaim-after", MasterSettings::reclaimAfter),
                masters,
                settings.number("rank", 0, masters - 1),
                failSilent,
                settings.flag("virtual-only"));
    }

    /** Returns the bus, whatever is wrong with the other keys. Throws IllegalArgumentException if it has no valid name. */
    static String busOf(Map<String, ?> properties) {
        Map<String, Object> bus = new HashMap<>(properties);
        bus.keySet().removeIf(key -> !key.equalsIgnoreCase("bus"));
        return new Settings(bus, MasterConfig.class).bus();
    }

    /** Throws IllegalArgumentException if a time is out of range. */
    BusRules rules(CanTransport transport) {
        return new BusRules(
                new BusParameters(transport.timing(), transport.abortable(), cycleNs, hostLatencyNs, errorsPerCycle),
                hardWindowNs,
                DeviceTraffic.NONE,
                masters - 1,
                transport.controller().pauseNs(transport.timing()));
    }

    /** Returns whether a running master can go from other settings to these, which it cannot if it must take another role. */
    boolean sameRoleAs(MasterSettings other) {
        return bus.equals(other.bus)
                && rank == other.rank
                && failSilent == other.failSilent
                && virtualOnly == other.virtualOnly;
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

package dev.cantus.master.runtime;

import dev.cantus.can.CanTransport;
import dev.cantus.can.Units;
import dev.cantus.protocol.BusParameters;
import dev.cantus.scheduling.analysis.Timetable;

/** A master's configuration, checked. */
record MasterSettings(
        String bus,
        long cycleNs,
        long hardWindowNs,
        long hostLatencyNs,
        int errorsPerCycle,
        String policy,
        int planCycles) {
    private static final int MAX_PLAN_CYCLES = 256;

    /** Throws IllegalArgumentException with the key and the cause. */
    static MasterSettings of(MasterConfig config) {
        if (config.plan$_$length() < 1 || config.plan$_$length() > MAX_PLAN_CYCLES) {
            throw new IllegalArgumentException("plan-length: a plan has from 1 to " + MAX_PLAN_CYCLES + " cycles");
        }
        return new MasterSettings(
                config.bus().strip(),
                time("cycle", config.cycle()),
                config.hard$_$window().isBlank()
                        ? Timetable.Rules.NO_LIMIT
                        : time("hard-window", config.hard$_$window()),
                time("host-latency", config.host$_$latency()),
                config.errors$_$per$_$cycle(),
                config.policy().strip(),
                config.plan$_$length());
    }

    /** Throws IllegalArgumentException if a time is out of range. */
    Timetable.Rules rules(CanTransport transport) {
        return new Timetable.Rules(
                new BusParameters(transport.timing(), transport.abortable(), cycleNs, hostLatencyNs, errorsPerCycle),
                hardWindowNs);
    }

    private static long time(String key, String value) {
        try {
            return Units.parseTime(value).toNanos();
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(key + ": " + e.getMessage(), e);
        }
    }
}

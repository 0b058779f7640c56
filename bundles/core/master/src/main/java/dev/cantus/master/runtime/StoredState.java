package dev.cantus.master.runtime;

import dev.cantus.can.BitTiming;
import dev.cantus.master.StoredTables;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.WireReader;
import dev.cantus.protocol.WireWriter;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/**
 * All that a master stores. This is format 1 of {@code master-BUS}; its fields are those of control messages.
 *
 * @param settings the last good configuration
 * @param bus the parameters under which the roster was made
 * @param policy the policy that is wanted, which {@code ctl policy use} may have made another than the configured one
 * @param cycle a cycle that had not begun when this was written
 * @param cycleZero when cycle 0 started by the wall clock, from which a later master finds the cycle that nodes are in
 * @param stray whether it has found another master leading. Release 1.0 ends before this and the additions to the roster.
 */
record StoredState(
        Map<String, String> settings,
        BusParameters bus,
        String policy,
        long cycle,
        Instant cycleZero,
        Roster roster,
        boolean stray) {
    static final int FORMAT = 1;

    byte[] encode() {
        WireWriter out = new WireWriter().attributes(settings);
        out.number(bus.timing().bitrate()).number(bus.timing().dataBitrate()).number(bus.abortable() ? 1 : 0);
        out.number(bus.cycleNs()).number(bus.hostLatencyNs()).number(bus.errorsPerCycle());
        out.text(policy).number(cycle).text(cycleZero.toString()).roster(roster);
        out.rosterAdditions(roster).number(stray ? 1 : 0);
        return out.toBytes();
    }

    /** Throws IllegalArgumentException if the bytes are no state. */
    static StoredState decode(byte[] bytes) {
        WireReader in = new WireReader(bytes);
        return new StoredState(
                in.attributes(),
                new BusParameters(
                        new BitTiming(in.integer(), in.integer()),
                        in.integer() == 1,
                        in.number(),
                        in.number(),
                        in.integer()),
                in.text(),
                in.number(),
                instant(in.text()),
                in.rosterAdditions(in.roster()),
                in.hasMore() && in.integer() == 1);
    }

    static StoredState of(StoredTables tables, Map<String, String> settings, String policy, boolean stray, long nowNs) {
        return new StoredState(
                settings,
                tables.bus(),
                policy,
                tables.cycle(),
                Instant.now().minusNanos(nowNs - tables.cycleZeroNs()),
                tables.roster(),
                stray);
    }

    /** Returns it for a master with these settings. Changing them is how an operator says that it is no stray. */
    StoredTables tables(MasterSettings current, long nowNs) {
        // A gateway with no battery may think that it is 1970.
        long sinceZeroNs = Math.max(
                0,
                Math.min(Long.MAX_VALUE / 4, TimeUnit.NANOSECONDS.convert(Duration.between(cycleZero, Instant.now()))));
        return new StoredTables(
                roster, policy, bus, cycle, nowNs - sinceZeroNs, stray && settings.equals(current.values()));
    }

    private static Instant instant(String text) {
        try {
            return Instant.parse(text);
        } catch (DateTimeParseException e) {
            throw new IllegalArgumentException("a time makes no sense", e);
        }
    }
}

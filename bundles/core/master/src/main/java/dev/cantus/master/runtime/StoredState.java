package dev.cantus.master.runtime;

import dev.cantus.can.BitTiming;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.WireReader;
import dev.cantus.protocol.WireWriter;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.Map;

/**
 * All that a master stores. This is format 1 of {@code master-BUS}; its fields are those of control messages.
 *
 * @param settings the last good configuration
 * @param bus the parameters under which the roster was made
 * @param policy the policy that is wanted, which {@code ctl policy use} may have made another than the configured one
 * @param cycle a cycle that had not begun when this was written
 * @param cycleZero when cycle 0 started by the wall clock, from which a later master finds the cycle that nodes are in
 */
record StoredState(
        Map<String, String> settings, BusParameters bus, String policy, long cycle, Instant cycleZero, Roster roster) {
    static final int FORMAT = 1;

    byte[] encode() {
        WireWriter out = new WireWriter().attributes(settings);
        out.number(bus.timing().bitrate()).number(bus.timing().dataBitrate()).number(bus.abortable() ? 1 : 0);
        out.number(bus.cycleNs()).number(bus.hostLatencyNs()).number(bus.errorsPerCycle());
        out.text(policy).number(cycle).text(cycleZero.toString()).roster(roster);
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
                in.roster());
    }

    /** Returns the next cycle to begin at a time. A wall clock that was set back cannot make that one that has been. */
    long cycleAfter(Instant now) {
        return Math.max(cycle, Duration.between(cycleZero, now).dividedBy(Duration.ofNanos(bus.cycleNs())) + 1);
    }

    private static Instant instant(String text) {
        try {
            return Instant.parse(text);
        } catch (DateTimeParseException e) {
            throw new IllegalArgumentException("a time makes no sense", e);
        }
    }
}

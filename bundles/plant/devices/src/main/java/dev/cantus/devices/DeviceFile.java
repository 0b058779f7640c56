package dev.cantus.devices;

import dev.cantus.network.dbc.Dbc;
import dev.cantus.network.dbc.DbcMessage;
import dev.cantus.network.dbc.parser.DbcReader;
import dev.cantus.network.text.BadInputException;
import dev.cantus.protocol.Names;
import dev.cantus.support.settings.Settings;
import dev.cantus.support.text.Spelling;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.Set;

/**
 * A configuration that was found good, with the contents of its file.
 *
 * @param sends names of messages and of their senders
 */
record DeviceFile(String bus, Dbc dbc, Set<String> sends, int eventsPerCycle, J1939Settings j1939) {
    private static final int MAX_EVENTS_PER_CYCLE = 1000;

    /** Exporters write the largest integer to mean never. */
    private static final Duration LONGEST_CYCLE_TIME = Duration.ofDays(1);

    static Path path(Settings settings, Path home) {
        return settings.get("dbc", text -> {
            if (text.isEmpty()) {
                throw new IllegalArgumentException("name the DBC file, as in 'dbc = etc/plant.dbc'");
            }
            return home.resolve(text);
        });
    }

    /** Throws IllegalArgumentException for a bad setting. */
    static DeviceFile read(Settings settings, Path home) throws BadInputException {
        String bus = settings.bus();
        int events = settings.number("events-per-cycle", 0, MAX_EVENTS_PER_CYCLE);
        Dbc dbc = DbcReader.read(path(settings, home));
        DeviceFile file = new DeviceFile(
                bus, dbc, settings.get("sends", text -> names(text, dbc)), events, J1939Settings.read(settings));
        for (DbcMessage message : dbc.messages()) {
            try {
                Names.check("message's name", message.name());
            } catch (IllegalArgumentException e) {
                throw new BadInputException(dbc.source(), message.line(), String.valueOf(e.getMessage()));
            }
            if (events == 0 && file.isOurs(message) && periodNs(message) == 0) {
                throw new IllegalArgumentException(
                        "events-per-cycle: 0 leaves no room for " + message.name() + ", which this gateway sends");
            }
        }
        return file;
    }

    /** Returns the cycle time, or 0 for none. */
    static long periodNs(DbcMessage message) {
        Duration cycleTime = message.cycleTime();
        return cycleTime == null || cycleTime.compareTo(LONGEST_CYCLE_TIME) > 0 ? 0 : cycleTime.toNanos();
    }

    boolean isParameterGroup(DbcMessage message) {
        return message.extended() && (j1939.always() || dbc.bus().j1939Ids().contains(message.id()));
    }

    boolean isOurs(DbcMessage message) {
        return sends.contains(message.name()) || message.senders().stream().anyMatch(sends::contains);
    }

    private static Set<String> names(String text, Dbc dbc) {
        Set<String> known = new LinkedHashSet<>(dbc.nodes());
        dbc.messages().forEach(message -> known.add(message.name()));
        Set<String> names = Set.copyOf(Settings.list(text));
        for (String name : names) {
            if (!known.contains(name)) {
                throw new IllegalArgumentException(Spelling.unknown("message or node", name, known));
            }
        }
        return names;
    }
}

package dev.cantus.devices;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import dev.cantus.network.dbc.Codec;
import dev.cantus.network.dbc.DbcMessage;
import dev.cantus.node.spi.DeviceSubject;
import dev.cantus.scheduling.analysis.budget.DeviceTraffic;
import dev.cantus.support.text.Spelling;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The device messages of one bus, from all its files. Where a name or an identifier repeats, the first counts. */
public final class MessageIndex {
    public static final MessageIndex EMPTY = new MessageIndex(List.of());

    /**
     * One message.
     *
     * @param periodNs 0 if it has no cycle time
     * @param ours whether this gateway is to send it
     */
    public record Entry(Codec codec, long periodNs, boolean ours) {
        public DbcMessage message() {
            return codec.message();
        }

        public String name() {
            return message().name();
        }

        /** Returns the identifier as candump writes it. */
        public String identifier() {
            return String.format(
                    message().extended() ? "%08X" : "%03X", message().id());
        }

        /** Returns whether it is an FD frame on this bus. Files mark short messages as FD that are sent either way. */
        boolean isFd(BitTiming bus) {
            return bus.fd() && (message().fd() || message().length() > CanFrame.CLASSIC_BYTES);
        }
    }

    private record Key(int id, boolean extended) {}

    private final Map<String, Entry> byName = new LinkedHashMap<>();
    private final Map<Key, Entry> byKey = new HashMap<>();
    private final List<String> clashes = new ArrayList<>();
    private final int eventsPerCycle;

    MessageIndex(List<DeviceFile> files) {
        files.forEach(file -> file.dbc().messages().forEach(message -> add(file, message)));
        eventsPerCycle = files.stream().mapToInt(DeviceFile::eventsPerCycle).sum();
    }

    public List<Entry> entries() {
        return List.copyOf(byName.values());
    }

    /** Returns a message, or throws IllegalArgumentException with the name that may have been meant. */
    public Entry named(String name) {
        Entry entry = byName.get(name);
        if (entry == null) {
            throw new IllegalArgumentException(Spelling.unknown("message", name, byName.keySet()));
        }
        return entry;
    }

    public Optional<Entry> of(CanFrame frame) {
        return Optional.ofNullable(byKey.get(new Key(frame.id(), frame.extended())));
    }

    int eventsPerCycle() {
        return eventsPerCycle;
    }

    /** Returns which messages were left out, and why. */
    List<String> clashes() {
        return List.copyOf(clashes);
    }

    /** What this gateway sends is not watched for silence: no device has failed when an application is not writing. */
    List<DeviceSubject> pins() {
        return byName.values().stream()
                .map(entry -> new DeviceSubject(
                        entry.name(),
                        entry.message().id(),
                        entry.message().extended(),
                        entry.ours() ? 0 : entry.periodNs()))
                .toList();
    }

    /** Returns what admission must allow for. */
    DeviceTraffic load(BitTiming bus) {
        List<DeviceTraffic.Frame> frames = new ArrayList<>();
        for (Entry entry : byName.values()) {
            DbcMessage message = entry.message();
            long costNs =
                    bus.worstCaseNs(message.extended(), entry.isFd(bus), Math.min(message.length(), bus.maxBytes()));
            frames.add(
                    new DeviceTraffic.Frame(entry.name(), message.id(), message.extended(), costNs, entry.periodNs()));
        }
        return new DeviceTraffic(frames, eventsPerCycle);
    }

    private void add(DeviceFile file, DbcMessage message) {
        Key key = new Key(message.id(), message.extended());
        Entry earlier = byKey.getOrDefault(key, byName.get(message.name()));
        if (earlier == null) {
            Entry entry = new Entry(new Codec(message), DeviceFile.periodNs(message), file.isOurs(message));
            byName.put(message.name(), entry);
            byKey.put(key, entry);
        } else {
            clashes.add("%s:%d: %s is left out, because %s %s has its %s"
                    .formatted(
                            file.dbc().source(),
                            message.line(),
                            message.name(),
                            earlier.identifier(),
                            earlier.name(),
                            byKey.containsKey(key) ? "identifier" : "name"));
        }
    }
}

package dev.cantus.devices;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import dev.cantus.network.dbc.Codec;
import dev.cantus.network.dbc.DbcMessage;
import dev.cantus.network.dbc.UnsetValues;
import dev.cantus.network.j1939.AddressClaim;
import dev.cantus.network.j1939.FrameDecoder;
import dev.cantus.network.j1939.J1939Id;
import dev.cantus.network.j1939.LongMessages;
import dev.cantus.network.j1939.UnsetGroupValues;
import dev.cantus.network.j1939.Validity;
import dev.cantus.node.spi.DeviceSubject;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.scheduling.analysis.budget.DeviceTraffic;
import dev.cantus.support.signal.Signal;
import dev.cantus.support.signal.SignalValue;
import dev.cantus.support.text.Spelling;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The device messages of one bus, from all its files. Where a name or an identifier repeats, the first counts. */
public final class MessageIndex {
    public static final MessageIndex EMPTY = new MessageIndex(List.of());

    /**
     * One message.
     *
     * @param periodNs 0 if it has no cycle time
     * @param ours whether this gateway is to send it
     * @param group null unless it is a parameter group; if it is ours, its source is the address to claim
     */
    public record Entry(
            Codec codec,
            long periodNs,
            boolean ours,
            @Nullable J1939Id group) {
        public DbcMessage message() {
            return codec.message();
        }

        /** Returns whether it is a parameter group that takes several frames. */
        boolean isLongOn(BitTiming bus) {
            return group != null
                    && message().length() > CanFrame.CLASSIC_BYTES
                    && !(message().isFdOn(bus) && !group.isNmea2000());
        }

        boolean hasPages() {
            return message().signals().stream().anyMatch(Signal::multiplexer);
        }

        /** What this gateway sends is not watched for silence: no device has failed when an application is not writing. */
        DeviceSubject asSubject(String subject) {
            return new DeviceSubject(subject, message().id(), message().extended(), ours ? 0 : periodNs, group != null);
        }

        /** Returns the value that has a label. In a parameter group, every signal can also be "not available". */
        public SignalValue labelled(Signal signal, String label) {
            return group != null
                            && label.equals(Validity.NOT_AVAILABLE.label())
                            && !signal.labels().containsValue(label)
                    ? new UnsetGroupValues(group).notAvailable(signal)
                    : SignalValue.ofLabel(signal, label);
        }

        UnsetValues unsetValues() {
            return group == null ? UnsetValues.PLAIN : new UnsetGroupValues(group);
        }

        public String name() {
            return message().name();
        }

        /** Returns the identifier as candump writes it. */
        public String identifier() {
            return String.format(
                    message().extended() ? "%08X" : "%03X", message().id());
        }
    }

    private record Key(int id, boolean extended) {}

    private final Map<String, Entry> byName = new LinkedHashMap<>();
    private final Map<Key, Entry> byKey = new HashMap<>();
    private final List<String> clashes = new ArrayList<>();
    private final int eventsPerCycle;
    private final List<J1939Settings> j1939;

    MessageIndex(List<DeviceFile> files) {
        j1939 = files.stream().map(DeviceFile::j1939).toList();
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

    /** Returns a new decoder of all these messages. */
    public FrameDecoder decoder() {
        return new FrameDecoder(
                byName.values().stream().map(Entry::codec).toList(),
                message -> named(message.name()).group() != null);
    }

    /** Returns whether a frame has an identifier that Cantus uses and no message here does. */
    public boolean mayBeCantus(CanFrame frame) {
        return frame.extended()
                && !frame.remote()
                && Priority.isOurs(Identifier.priority(frame.id()))
                && of(frame).isEmpty();
    }

    boolean hasExtended() {
        return byKey.keySet().stream().anyMatch(Key::extended);
    }

    boolean hasParameterGroups() {
        return byName.values().stream().anyMatch(entry -> entry.group() != null);
    }

    OptionalLong j1939Name() {
        return j1939.stream()
                .flatMapToLong(settings -> settings.name().stream())
                .findFirst();
    }

    /** Returns the address to send requests from. */
    int j1939Address() {
        return IntStream.concat(
                        j1939.stream().flatMapToInt(settings -> settings.address().stream()),
                        byName.values().stream()
                                .filter(Entry::ours)
                                .flatMap(entry -> Stream.ofNullable(entry.group()))
                                .mapToInt(J1939Id::source))
                .findFirst()
                .orElse(AddressClaim.FIRST_FREE_ADDRESS);
    }

    /** Returns what admission must allow for. */
    DeviceTraffic load(BitTiming bus) {
        List<DeviceTraffic.Frame> frames = new ArrayList<>();
        for (Entry entry : byName.values()) {
            DbcMessage message = entry.message();
            J1939Id group = entry.group();
            boolean isLong = entry.isLongOn(bus);
            DeviceTraffic.Frame frame = new DeviceTraffic.Frame(
                    entry.name(),
                    message.id(),
                    message.extended(),
                    message.worstCaseNs(bus, !isLong && message.isFdOn(bus)),
                    entry.periodNs());
            // The frames of a long message may all come at once. Of one with no cycle time, each counts as an event.
            frames.addAll(Collections.nCopies(
                    group != null && isLong && entry.periodNs() > 0
                            ? LongMessages.frameCount(group, message.length())
                            : 1,
                    frame));
        }
        return new DeviceTraffic(frames, eventsPerCycle);
    }

    private void add(DeviceFile file, DbcMessage message) {
        Key key = new Key(message.id(), message.extended());
        Entry earlier = byKey.getOrDefault(key, byName.get(message.name()));
        if (earlier == null) {
            Entry entry = new Entry(
                    new Codec(message), DeviceFile.periodNs(message), file.isOurs(message), group(file, message));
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

    private static @Nullable J1939Id group(DeviceFile file, DbcMessage message) {
        if (!file.isParameterGroup(message)) {
            return null;
        }
        J1939Id id = J1939Id.of(message.id());
        int inFile = id.source() < J1939Id.NO_ADDRESS ? id.source() : AddressClaim.FIRST_FREE_ADDRESS;
        return file.isOurs(message)
                ? new J1939Id(id.pgn(), file.j1939().address().orElse(inFile), id.destination())
                : id;
    }
}

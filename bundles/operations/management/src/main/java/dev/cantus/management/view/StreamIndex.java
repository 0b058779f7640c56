package dev.cantus.management.view;

import dev.cantus.can.CanFrame;
import dev.cantus.management.ManagedBus;
import dev.cantus.node.spi.DeviceSubject;
import dev.cantus.node.spi.NodeFacade;
import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.grants.Grants;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What is known of a bus's streams and nodes at one moment, by the identifiers of their frames. */
public final class StreamIndex {
    static final StreamIndex NONE = new StreamIndex(Map.of(), Map.of(), List.of());

    private final Map<Integer, Roster.Entry> entries;
    private final Map<Integer, String> names;
    private final Map<Long, String> devices = new HashMap<>();

    private StreamIndex(
            Map<Integer, Roster.Entry> entries, Map<Integer, String> names, List<DeviceSubject.Activity> pinned) {
        this.entries = entries;
        this.names = names;
        pinned.stream()
                .map(DeviceSubject.Activity::subject)
                .forEach(pin -> devices.put(deviceKey(pin.id(), pin.extended()), pin.subject()));
    }

    /** Takes all that a master or a plan has granted. */
    public static StreamIndex of(Grants grants, List<DeviceSubject.Activity> pinned) {
        return new StreamIndex(
                byKey(grants.roster().streams().stream()),
                IntStream.range(0, grants.roster().nodes().size())
                        .boxed()
                        .collect(Collectors.toMap(node -> node, grants::nameOf)),
                pinned);
    }

    /** Takes what a gateway knows: all that is granted, or else what it publishes itself. */
    static StreamIndex of(ManagedBus bus) {
        NodeFacade facade = bus.facade();
        return bus.grants()
                .map(grants -> of(grants, facade.deviceSubjects()))
                .orElseGet(() -> new StreamIndex(
                        byKey(bus.streams().stream()
                                .map(row -> new Roster.Entry(
                                        new Announcement(
                                                row.subject(), row.stream().terms()),
                                        row.stream(),
                                        false))),
                        Map.of(facade.membership().number(), facade.name()),
                        facade.deviceSubjects()));
    }

    static int key(StreamInfo stream) {
        return Identifier.of(0, stream.node(), stream.tag());
    }

    static int key(CanFrame frame) {
        return Identifier.of(0, Identifier.node(frame.id()), Identifier.tag(frame.id()));
    }

    Roster.@Nullable Entry entry(CanFrame frame) {
        boolean data = frame.extended() && Priority.isData(Identifier.priority(frame.id()));
        return data ? entries.get(key(frame)) : null;
    }

    String subject(CanFrame frame) {
        Roster.Entry entry = entry(frame);
        return entry != null ? entry.asked().subject() : "tag " + Identifier.tag(frame.id());
    }

    String nameOf(int node) {
        return names.getOrDefault(node, "node " + node);
    }

    Optional<String> device(CanFrame frame) {
        return Optional.ofNullable(devices.get(deviceKey(frame.id(), frame.extended())));
    }

    boolean has(int key) {
        return entries.containsKey(key);
    }

    private static Map<Integer, Roster.Entry> byKey(Stream<Roster.Entry> entries) {
        return entries.collect(
                Collectors.toMap(entry -> key(entry.stream()), entry -> entry, (first, second) -> first));
    }

    private static long deviceKey(int id, boolean extended) {
        return extended ? 1L << Integer.SIZE | id : id;
    }
}

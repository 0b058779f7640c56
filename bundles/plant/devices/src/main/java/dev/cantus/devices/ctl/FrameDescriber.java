package dev.cantus.devices.ctl;

import dev.cantus.can.CanFrame;
import dev.cantus.devices.MessageIndex;
import dev.cantus.management.ManagedBus;
import dev.cantus.network.j1939.DecodedMessage;
import dev.cantus.network.j1939.FrameDecoder;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.layout.FieldValue;
import dev.cantus.protocol.layout.PayloadLayout;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Says what a frame is, as far as this gateway can tell. */
final class FrameDescriber {
    /** For how long the name of a tag is trusted, since a new master hands the tags out anew. */
    private static final long NAMES_LAST_NS = 1_000_000_000;

    /**
     * What a frame is.
     *
     * @param protocol whether it only serves to run the bus
     * @param node its sender, if that is a node
     * @param name its subject or message
     */
    record Meaning(
            String kind,
            boolean protocol,
            @Nullable Integer node,
            @Nullable String name,
            @Nullable DecodedMessage message,
            List<FieldValue> values) {}

    private final ManagedBus bus;
    private final Supplier<MessageIndex> messageIndex;
    private final CantusFrames cantus;
    private MessageIndex decoded = MessageIndex.EMPTY;
    private FrameDecoder decoder = decoded.decoder();
    private final Map<Integer, Optional<String>> subjects = new HashMap<>();
    private Map<Integer, ManagedBus.StreamRow> streams = Map.of();
    private long forgottenNs = System.nanoTime() - NAMES_LAST_NS;

    FrameDescriber(ManagedBus bus, Supplier<MessageIndex> messageIndex) {
        this.bus = bus;
        this.cantus = CantusFrames.on(bus);
        this.messageIndex = messageIndex;
    }

    Meaning of(CanFrame frame, long endNs) {
        MessageIndex devices = messageIndex.get();
        // With no master on the bus there is no Cantus traffic, whatever an identifier looks like.
        if (!devices.mayBeCantus(frame) || bus.facade().membership().bus() == null) {
            return ofDevice(frame, endNs, devices);
        } else if (!cantus.includes(frame)) {
            cantus.clash(frame).ifPresent(System.err::println);
            return new Meaning("foreign", false, null, null, null, List.of());
        }
        int priority = Identifier.priority(frame.id());
        boolean data = Priority.isData(priority);
        String subject = data ? subject(Identifier.tag(frame.id())).orElse(null) : null;
        return new Meaning(
                kind(priority), !data, Identifier.node(frame.id()), subject, null, data ? values(frame) : List.of());
    }

    /** A part of a long message has no signals, unless it is the last. */
    private Meaning ofDevice(CanFrame frame, long endNs, MessageIndex devices) {
        if (devices != decoded) {
            decoded = devices;
            decoder = devices.decoder();
        }
        long unknown = decoder.unknown();
        List<DecodedMessage> messages = decoder.decode("", frame, endNs);
        if (messages.isEmpty()) {
            String kind = frame.remote() ? "remote" : decoder.unknown() > unknown ? "foreign" : "part";
            return new Meaning(
                    kind,
                    false,
                    null,
                    devices.of(frame).map(MessageIndex.Entry::name).orElse(null),
                    null,
                    List.of());
        }
        DecodedMessage last = messages.get(messages.size() - 1);
        return new Meaning("device", false, null, last.message(), last, List.of());
    }

    /** Fragments have no values of their own. */
    private List<FieldValue> values(CanFrame frame) {
        return Optional.ofNullable(
                        streams.get(Identifier.of(0, Identifier.node(frame.id()), Identifier.tag(frame.id()))))
                .map(ManagedBus.StreamRow::stream)
                .flatMap(stream -> stream.payloadOf(frame)
                        .flatMap(payload -> PayloadLayout.of(stream.contexts()).map(layout -> layout.decode(payload))))
                .orElse(List.of());
    }

    private static String kind(int priority) {
        return switch (priority) {
            case Priority.TRIGGER -> "trigger";
            case Priority.MASTER -> "master";
            case Priority.REQUEST -> "request";
            case Priority.JOIN -> "join";
            case Priority.FRESH, Priority.SUPPORT_FRESH -> "periodic";
            case Priority.STALE, Priority.SUPPORT_STALE -> "stale";
            default -> Priority.isSporadic(priority) ? "sporadic" : priority < Priority.FIRST_BULK ? "soft" : "bulk";
        };
    }

    private Optional<String> subject(int tag) {
        if (System.nanoTime() - forgottenNs > NAMES_LAST_NS) {
            forgottenNs = System.nanoTime();
            subjects.clear();
            streams = bus.whole().streams().stream()
                    .collect(Collectors.toMap(
                            entry -> Identifier.of(
                                    0, entry.stream().node(), entry.stream().tag()),
                            entry -> entry,
                            (first, second) -> first));
        }
        return subjects.computeIfAbsent(
                tag, unused -> handedOut(tag).or(() -> published(tag)).or(() -> subscribed(tag)));
    }

    /** The master knows a tag even when its stream has come and gone before the frame is read. */
    private Optional<String> handedOut(int tag) {
        return bus.overview()
                .map(overview -> overview.roster().tags())
                .filter(tags -> tag < tags.size())
                .map(tags -> tags.get(tag).subject())
                .filter(subject -> !subject.isEmpty());
    }

    private Optional<String> published(int tag) {
        return Stream.concat(streams.values().stream(), bus.streams().stream())
                .filter(row -> row.stream().tag() == tag)
                .map(ManagedBus.StreamRow::subject)
                .findFirst();
    }

    private Optional<String> subscribed(int tag) {
        CompletableFuture<Optional<String>> answer = new CompletableFuture<>();
        bus.facade().execute(node -> answer.complete(Optional.ofNullable(node.subjectOf(tag))));
        return answer.completeOnTimeout(Optional.empty(), 1, TimeUnit.SECONDS).join();
    }
}

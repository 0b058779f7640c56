package dev.cantus.network.file;

import dev.cantus.can.CanFrame;
import dev.cantus.network.BusSettings;
import dev.cantus.network.ChannelSpec;
import dev.cantus.network.Traffic;
import dev.cantus.network.Traffic.Bulk;
import dev.cantus.network.Traffic.Periodic;
import dev.cantus.network.Traffic.Soft;
import dev.cantus.network.Traffic.Sporadic;
import dev.cantus.network.file.Yaml.Entry;
import dev.cantus.network.file.Yaml.Place;
import dev.cantus.network.text.BadInputException;
import dev.cantus.protocol.Contexts;
import dev.cantus.protocol.grants.Sequences;
import dev.cantus.protocol.layout.FieldSpec;
import dev.cantus.protocol.layout.FieldText;
import dev.cantus.protocol.layout.PayloadLayout;
import dev.cantus.support.text.Spelling;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads {@code channels:}, and remembers what each was given, so that a scenario's changes obey the same rules. */
final class ChannelSection {
    static final List<String> KEYS = List.of(
            "class",
            "publisher",
            "bytes",
            "fields",
            "period",
            "min-interval",
            "deadline",
            "phase",
            "priority",
            "expiry",
            "every",
            "attributes",
            "allowing",
            "redundant",
            "fast-period",
            "after",
            "stall-tolerance");
    private static final List<String> COMMON_KEYS = List.of("class", "publisher", "bytes", "fields", "attributes");
    private static final List<String> CLASSES = List.of("hrt", "srt", "nrt");
    private static final int LEAST_URGENT = 255;

    private record Channel(KeywordMapping fields, ChannelSpec spec) {}

    private final BusSettings bus;
    private final DeclaredNodes nodes;
    private final Map<String, Channel> channels = new LinkedHashMap<>();

    ChannelSection(BusSettings bus, DeclaredNodes nodes) {
        this.bus = bus;
        this.nodes = nodes;
    }

    List<ChannelSpec> read(Yaml section) throws BadInputException {
        List<Entry> entries = section.entries("channels");
        if (entries.size() > NetworkLimits.CHANNELS) {
            throw entries.get(NetworkLimits.CHANNELS)
                    .key()
                    .place()
                    .error("a bus has at most " + NetworkLimits.CHANNELS + " channels");
        }
        List<ChannelSpec> specs = new ArrayList<>();
        for (Entry entry : entries) {
            Place place = entry.key().place();
            String subject = entry.key().value("subject").name();
            Channel earlier = channels.get(subject);
            if (earlier != null) {
                throw place.error("duplicate subject '%s', first on line %d".formatted(subject, earlier.spec.line()));
            }
            KeywordMapping fields =
                    KeywordMapping.of(subject, place, entry.value().entries(subject), KEYS);
            ChannelSpec spec = spec(subject, fields);
            channels.put(subject, new Channel(fields, spec));
            specs.add(spec);
        }
        for (Channel channel : channels.values()) {
            checkSource(channel);
        }
        return specs;
    }

    /** Applies new attributes to a channel as the changes so far have left it, and returns the whole of it. */
    ChannelSpec change(InputValue subject, Place place, List<Entry> attributes) throws BadInputException {
        String name = subject.name();
        Channel before = channels.get(name);
        if (before == null) {
            throw subject.error(Spelling.unknown("subject", name, channels.keySet()));
        }
        KeywordMapping changes = KeywordMapping.of(name, place, attributes, KEYS);
        if (changes.keys().isEmpty()) {
            throw changes.error("the change has no new attribute, such as 'period: 5ms'");
        }
        KeywordMapping fields = before.fields.overriddenBy(changes);
        ChannelSpec after = spec(name, fields);
        if (changes.has("after")) {
            sourceOf(fields);
        }
        if (after.traffic().getClass() != before.spec.traffic().getClass()
                || !after.publishers().equals(before.spec.publishers())) {
            throw changes.error("a change keeps the channel's kind and its publishers");
        }
        channels.put(name, new Channel(fields, after));
        return after;
    }

    private void checkSource(Channel follower) throws BadInputException {
        if (!follower.fields.has("after")) {
            return;
        }
        InputValue after = follower.fields.value("after");
        if (!(sourceOf(follower.fields).spec.traffic() instanceof Periodic source)) {
            throw after.error(after.text() + " is not periodic");
        }
        Duration period = ((Periodic) follower.spec.traffic()).period();
        if (!source.period().equals(period)) {
            throw after.error("%s has a period of %s, and %s of %s; they must be the same"
                    .formatted(
                            after.text(),
                            InputValue.show(source.period()),
                            follower.spec.subject(),
                            InputValue.show(period)));
        }
        Channel earlier = follower;
        for (int steps = 0; earlier.fields.has("after"); steps++) {
            earlier = sourceOf(earlier.fields);
            if (earlier.equals(follower) || steps == Sequences.MAX_LENGTH - 1) {
                throw after.error(
                        earlier.equals(follower)
                                ? follower.spec.subject() + " would come after itself"
                                : "a sequence has at most " + Sequences.MAX_LENGTH + " subjects, and no circle");
            }
        }
    }

    private Channel sourceOf(KeywordMapping follower) throws BadInputException {
        InputValue after = follower.value("after");
        Channel source = channels.get(after.name());
        if (source == null) {
            throw after.error(Spelling.unknown("subject", after.name(), channels.keySet()));
        }
        return source;
    }

    private ChannelSpec spec(String subject, KeywordMapping fields) throws BadInputException {
        Traffic traffic = switch (fields.value("class").oneOf("class", CLASSES)) {
            case "hrt" -> hard(fields);
            case "srt" -> soft(fields);
            default -> bulk(fields);
        };
        List<String> publishers = nodes.several(fields.node("publisher").values("publisher"));
        if (publishers.isEmpty()) {
            throw fields.error("publisher", "a channel needs at least one publisher");
        }
        PayloadLayout layout = layout(fields);
        return new ChannelSpec(
                subject,
                publishers,
                bytes(fields, layout, traffic),
                traffic,
                fields.line(),
                extras(fields, layout, traffic));
    }

    private static ChannelSpec.Extras extras(KeywordMapping fields, PayloadLayout layout, Traffic traffic)
            throws BadInputException {
        Duration fast = optionalTime(fields, "fast-period");
        if (fast != null
                && traffic instanceof Periodic periodic
                && periodic.period().toNanos() % fast.toNanos() != 0) {
            throw clash(fields, "fast-period", fast, "does not divide the period", periodic.period());
        }
        List<Map<String, String>> choices = new ArrayList<>();
        if (fields.has("allowing")) {
            Yaml allowed = fields.node("allowing");
            for (Yaml choice : allowed instanceof Yaml.Sequence list ? list.items() : List.of(allowed)) {
                choices.add(attributes("allowing", choice));
            }
        }
        Map<String, String> common =
                fields.has("attributes") ? attributes("attributes", fields.node("attributes")) : Map.of();
        try {
            return new ChannelSpec.Extras(
                    new Contexts(common, choices)
                            .withLayout(layout.onTheWire())
                            .withAfter(
                                    fields.has("after") ? fields.value("after").name() : "")
                            .withStallTolerance(
                                    fields.has("stall-tolerance")
                                            ? fields.value("stall-tolerance")
                                                    .time()
                                                    .toNanos()
                                            : 0),
                    fields.has("redundant") && fields.value("redundant").truth(),
                    fast);
        } catch (IllegalArgumentException e) {
            throw fields.error(fields.has("fields") ? "fields" : "attributes", String.valueOf(e.getMessage()));
        }
    }

    private static Map<String, String> attributes(String key, Yaml pairs) throws BadInputException {
        Map<String, String> attributes = new HashMap<>();
        for (Entry pair : pairs.entries(key)) {
            if (attributes.put(pair.key().text(), pair.value().value(key).text()) != null) {
                throw pair.key()
                        .place()
                        .error(key + ": duplicate attribute '" + pair.key().text() + "'");
            }
        }
        return attributes;
    }

    private static Traffic hard(KeywordMapping fields) throws BadInputException {
        if (fields.has("period") == fields.has("min-interval")) {
            throw fields.error("an hrt channel has either 'period' or 'min-interval', and this one has "
                    + (fields.has("period") ? "both" : "neither"));
        }
        return fields.has("period") ? periodic(fields) : sporadic(fields);
    }

    private static Periodic periodic(KeywordMapping fields) throws BadInputException {
        allowOnly(
                fields,
                "a periodic hrt",
                List.of(
                        "period",
                        "deadline",
                        "phase",
                        "priority",
                        "allowing",
                        "redundant",
                        "fast-period",
                        "after",
                        "stall-tolerance"));
        Duration period = fields.value("period").positiveTime();
        Duration deadline = optionalTime(fields, "deadline");
        if (deadline != null && deadline.compareTo(period) > 0) {
            throw clash(fields, "deadline", deadline, "is longer than the period", period);
        }
        Duration phase = fields.has("phase") ? fields.value("phase").time() : null;
        if (phase != null && phase.compareTo(period) >= 0) {
            throw clash(fields, "phase", phase, "is not less than the period", period);
        }
        Integer priority = fields.has("priority") ? fields.value("priority").integer(1, LEAST_URGENT) : null;
        return new Periodic(period, deadline, phase, priority);
    }

    private static Sporadic sporadic(KeywordMapping fields) throws BadInputException {
        allowOnly(fields, "a sporadic hrt", List.of("min-interval", "deadline", "allowing", "redundant"));
        return new Sporadic(fields.value("min-interval").positiveTime(), optionalTime(fields, "deadline"));
    }

    private static Soft soft(KeywordMapping fields) throws BadInputException {
        allowOnly(fields, "an srt", List.of("deadline", "expiry", "every"));
        Duration deadline = fields.value("deadline").positiveTime();
        Duration expiry = optionalTime(fields, "expiry");
        if (expiry != null && expiry.compareTo(deadline) < 0) {
            throw clash(fields, "expiry", expiry, "is shorter than the deadline", deadline);
        }
        return new Soft(deadline, expiry, optionalTime(fields, "every"));
    }

    private static Bulk bulk(KeywordMapping fields) throws BadInputException {
        allowOnly(fields, "an nrt", List.of("every"));
        return new Bulk(optionalTime(fields, "every"));
    }

    private static PayloadLayout layout(KeywordMapping channel) throws BadInputException {
        Map<String, FieldSpec> fields = new LinkedHashMap<>();
        for (Entry entry : channel.has("fields") ? channel.node("fields").entries("fields") : List.<Entry>of()) {
            String name = Spelling.trim(entry.key().text());
            if (name.contains(":")) {
                throw entry.key().place().error("fields: '" + name + "' needs a space after the colon");
            }
            try {
                if (fields.put(
                                name,
                                FieldText.read(name, entry.value().value(name).text()))
                        != null) {
                    throw entry.key().place().error("fields: duplicate field '" + name + "'");
                }
            } catch (IllegalArgumentException e) {
                throw entry.key().place().error("fields: " + e.getMessage());
            }
        }
        return new PayloadLayout(List.copyOf(fields.values()));
    }

    private int bytes(KeywordMapping fields, PayloadLayout layout, Traffic traffic) throws BadInputException {
        boolean given = fields.has("bytes") || layout.fields().isEmpty();
        int bytes = given ? fields.value("bytes").integer(0, NetworkLimits.BULK_BYTES) : layout.bytes();
        if (bytes < layout.bytes()) {
            throw fields.error(
                    "bytes",
                    "its fields take %d bytes (%s), not %d".formatted(layout.bytes(), layout.arithmetic(), bytes));
        }
        int frame = bus.bitTiming().maxBytes();
        if (bytes > frame && !(traffic instanceof Bulk)) {
            String mend = bytes <= CanFrame.FD_BYTES ? "set bus.data-bitrate for CAN FD" : "split the event";
            throw fields.error(
                    given ? "bytes" : "fields",
                    "%d bytes%s do not fit in one frame of %d; %s, or use class nrt"
                            .formatted(bytes, given ? "" : " (" + layout.arithmetic() + ")", frame, mend));
        }
        return bytes;
    }

    private static void allowOnly(KeywordMapping fields, String kind, List<String> own) throws BadInputException {
        for (String key : fields.keys()) {
            if (fields.has(key) && !COMMON_KEYS.contains(key) && !own.contains(key)) {
                throw fields.error(
                        key,
                        "'%s' makes no sense for %s channel, which takes %s"
                                .formatted(key, kind, String.join(", ", own)));
            }
        }
    }

    private static @Nullable Duration optionalTime(KeywordMapping fields, String key) throws BadInputException {
        return fields.has(key) ? fields.value(key).positiveTime() : null;
    }

    private static BadInputException clash(
            KeywordMapping fields, String key, Duration time, String relation, Duration bound) {
        return fields.error(
                key, "the %s of %s %s of %s".formatted(key, InputValue.show(time), relation, InputValue.show(bound)));
    }
}

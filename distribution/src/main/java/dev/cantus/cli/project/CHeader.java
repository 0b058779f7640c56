package dev.cantus.cli.project;

import dev.cantus.network.BusSettings;
import dev.cantus.network.ChannelSpec;
import dev.cantus.network.Network;
import dev.cantus.network.text.BadInputException;
import dev.cantus.protocol.Contexts;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.layout.PayloadLayout;
import dev.cantus.support.text.Units;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** The channels of a network as a C header: the start of a cantus_spec for each, and for one with fields a {@link CPayload}. */
final class CHeader {
    /** The library counts in 32 bits of microseconds, and compares times half that range apart. */
    private static final Duration LONGEST_TIME = Duration.ofMinutes(30);

    private final Network network;
    private final CText names = new CText();

    private CHeader(Network network) {
        this.network = network;
    }

    static String of(Network network, String fileName) throws BadInputException {
        if (network.bus().timing() != BusSettings.Timing.MASTER) {
            throw new BadInputException(
                    network.source(), "the C library needs a bus with a master, and not a calendar or a chain");
        }
        CHeader header = new CHeader(network);
        String guard = header.names.name(fileName + "_h").toUpperCase(Locale.ROOT);
        StringBuilder text = new StringBuilder(
                CText.comment("Written by `cantus header` from " + fileName + ". Change that file, and not this one."));
        text.append("\n#ifndef %1$s\n#define %1$s\n\n#include \"cantus.h\"\n".formatted(guard));
        for (ChannelSpec channel : network.channels()) {
            try {
                text.append('\n').append(header.channel(channel));
            } catch (IllegalArgumentException e) {
                throw new BadInputException(
                        network.source(), channel.line(), channel.subject() + ": " + e.getMessage());
            }
        }
        return text + "\n#endif\n";
    }

    private String channel(ChannelSpec channel) {
        Terms terms = channel.terms(network.bus().bitTiming());
        Contexts contexts = channel.extras().contexts();
        String name = names.name(channel.subject(), "_bytes", "_spec", "_value", "_pack", "_unpack")
                .toLowerCase(Locale.ROOT);
        String macro = name.toUpperCase(Locale.ROOT);
        List<String> lines = new ArrayList<>(List.of(
                ".subject = %s, .size = %s_BYTES".formatted(CText.literal(channel.subject()), macro), times(terms)));
        if (!contexts.layout().isEmpty()) {
            lines.add(".fields = " + CText.literal(contexts.layout()));
        }
        Map<String, String> attributes = new TreeMap<>(contexts.channel());
        attributes.putAll(contexts.reserved());
        attributes.remove(Contexts.LAYOUT);
        if (!attributes.isEmpty()) {
            lines.add(attributes.entrySet().stream()
                    .map(pair -> CText.literal(pair.getKey()) + ", " + CText.literal(pair.getValue()))
                    .collect(Collectors.joining(", ", ".attributes = CANTUS_ATTRIBUTES(", ")")));
        }
        return CText.comment("---- " + channel.subject() + " ----")
                + "\n\n#define %1$s_BYTES %2$dU\n#define %1$s_SPEC \\\n    %3$s\n"
                        .formatted(macro, terms.bytes(), String.join(", \\\n    ", lines))
                + PayloadLayout.of(contexts)
                        .map(layout -> new CPayload(name, layout, terms.bytes(), names).text())
                        .orElse("");
    }

    private static String times(Terms terms) {
        if (terms instanceof Terms.Periodic t) {
            return ".kind = CANTUS_PERIODIC, .period_us = %s, .deadline_us = %s"
                            .formatted(micros(t.periodNs()), micros(t.deadlineNs()))
                    + (t.phaseNs() == Terms.Periodic.OPEN_PHASE
                            ? ""
                            : ", .phase_plus_one_us = " + micros(t.phaseNs() + 1000))
                    + (t.priority() == 0 ? "" : ", .priority = " + t.priority());
        } else if (terms instanceof Terms.Sporadic t) {
            return ".kind = CANTUS_SPORADIC, .period_us = %s, .deadline_us = %s"
                    .formatted(micros(t.minIntervalNs()), micros(t.deadlineNs()));
        } else if (terms instanceof Terms.Soft t) {
            return ".kind = CANTUS_SOFT, .deadline_us = " + micros(t.deadlineNs())
                    + (t.expiryNs() == Terms.Soft.NO_EXPIRY ? "" : ", .expiry_us = " + micros(t.expiryNs()));
        }
        return ".kind = CANTUS_BULK";
    }

    private static String micros(long ns) {
        if (ns > LONGEST_TIME.toNanos()) {
            throw new IllegalArgumentException("the C library takes times of up to 30 minutes, not " + Units.time(ns));
        }
        return Long.toString(ns / 1000);
    }
}

package dev.cantus.simulator.analysis;

import static java.util.stream.Collectors.joining;

import dev.cantus.network.BusSettings;
import dev.cantus.network.ChannelSpec;
import dev.cantus.network.Traffic;
import dev.cantus.support.json.Json;
import dev.cantus.support.text.Table;
import dev.cantus.support.text.Wording;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The change that makes a network fit, if one was found, spelled as the user would type it. */
record RemedySection(Optional<NetworkVariant> found) implements Section {
    /** New values for some keys of a channel. */
    record Edit(String subject, int line, Map<String, String> keys) {}

    /** Returns the keys under {@code bus:} that differ from the file's. */
    static Map<String, String> flags(NetworkVariant variant) {
        Map<String, String> flags = keys(variant.network().bus());
        flags.entrySet().removeAll(keys(variant.original().network().bus()).entrySet());
        return flags;
    }

    static List<Edit> edits(NetworkVariant variant) {
        return variant.network().channels().stream()
                .filter(channel -> variant.edits().containsKey(channel.subject()))
                .map(channel -> new Edit(channel.subject(), channel.line(), keys(channel)))
                .toList();
    }

    @Override
    public void describe(SectionWriter out) {
        out.heading("Remedy");
        found.ifPresentOrElse(
                variant -> describe(out, variant),
                () -> out.line("None was found among other settings of the bus and slower streams."));
    }

    @Override
    public void addTo(Json analysis) {
        analysis.put("remedy", found.map(RemedySection::json).orElse(null));
    }

    private static void describe(SectionWriter out, NetworkVariant variant) {
        List<String> parts = new ArrayList<>();
        flags(variant).forEach((key, value) -> parts.add("--" + key + " " + value));
        List<Edit> edits = edits(variant);
        if (edits.isEmpty()) {
            out.line("Every stream is admitted with " + String.join(" ", parts));
            return;
        }
        out.line("Every stream is admitted with " + (parts.isEmpty() ? "" : String.join(" ", parts) + " and ")
                        + Wording.count(edits.size(), "edit") + " of the file:")
                .table(new Table(">line", "subject", "set"), edits, RemedySection::cells);
    }

    private static List<Object> cells(Edit edit) {
        return List.of(
                edit.line(),
                edit.subject(),
                edit.keys().entrySet().stream()
                        .map(key -> key.getKey() + ": " + key.getValue())
                        .collect(joining(", ")));
    }

    private static Json json(NetworkVariant variant) {
        List<Json> edits = edits(variant).stream()
                .map(edit -> new Json()
                        .put("subject", edit.subject())
                        .put("line", edit.line())
                        .put("set", edit.keys()))
                .toList();
        return new Json().put("flags", flags(variant)).put("edits", edits);
    }

    private static Map<String, String> keys(BusSettings bus) {
        Map<String, String> keys = new LinkedHashMap<>();
        keys.put("bitrate", rate(bus.bitrate()));
        keys.put("data-bitrate", rate(bus.dataBitrate()));
        putTime(keys, "cycle", bus.cycle());
        putTime(keys, "hard-window", bus.hardWindow());
        putTime(keys, "host-latency", bus.hostLatency());
        keys.put("policy", bus.policy());
        return keys;
    }

    private static Map<String, String> keys(ChannelSpec channel) {
        Map<String, String> keys = new LinkedHashMap<>();
        if (channel.traffic() instanceof Traffic.Periodic t) {
            putTime(keys, "period", t.period());
            putTime(keys, "deadline", t.deadline());
        } else if (channel.traffic() instanceof Traffic.Sporadic t) {
            putTime(keys, "min-interval", t.minInterval());
            putTime(keys, "deadline", t.deadline());
        } else {
            keys.put("class", channel.traffic().channelClass());
        }
        return keys;
    }

    /** Unlike a time in a report, this one is never rounded to a few digits. */
    private static void putTime(Map<String, String> keys, String key, @Nullable Duration time) {
        if (time != null) {
            long us = time.toNanos() / 1000;
            keys.put(key, us % 1000 == 0 ? us / 1000 + "ms" : us + "us");
        }
    }

    private static String rate(int bits) {
        if (bits % 1_000_000 == 0) {
            return bits / 1_000_000 + "M";
        }
        return bits % 1000 == 0 ? bits / 1000 + "k" : String.valueOf(bits);
    }
}

package dev.cantus.devices.ctl;

import dev.cantus.can.CanFrame;
import dev.cantus.devices.DeviceRegistry;
import dev.cantus.devices.ctl.FrameDescriber.Meaning;
import dev.cantus.management.ManagedBus;
import dev.cantus.management.view.FrameTap;
import dev.cantus.network.j1939.DecodedMessage;
import dev.cantus.support.json.Json;
import dev.cantus.support.text.Table;
import java.io.IOException;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "monitor", description = "Print the frames on a bus, until Ctrl-C, --count or --seconds.")
final class MonitorCommand extends TapCommand {
    @Parameters(
            paramLabel = "FILTER",
            description = "Only frames with this subject, message, kind or identifier in hex; * stands for any text.")
    List<String> filters = new ArrayList<>();

    @Option(names = "--all", description = "Show triggers and control frames too.")
    boolean all;

    private boolean first = true;

    @Override
    void run(ManagedBus bus, DeviceRegistry registry, PrintStream out) throws IOException, InterruptedException {
        limits.check();
        if (json && limits.endless()) {
            throw new IllegalArgumentException("--json prints one list, so it needs --count or --seconds");
        }
        if (bus.grants().isEmpty() && bus.facade().isBusRunning()) {
            bus.directory().awaitBriefly();
        }
        FrameDescriber describer = new FrameDescriber(bus, () -> messageIndex(bus, registry));
        List<Pattern> patterns = filters.stream().map(MonitorCommand::pattern).toList();
        try (FrameTap tap = new FrameTap(bus.node().transport())) {
            System.err.println("monitoring " + bus.name());
            out.print(json ? "[" : "");
            try {
                limits.requireCount(
                        follow(
                                tap,
                                heard -> show(tap, heard, describer.of(heard.frame(), heard.endNs()), patterns, out),
                                out),
                        "frames");
            } finally {
                out.print(json ? "]\n" : "");
            }
        }
    }

    /** Prints a frame if it is wanted, and returns whether it was. */
    private boolean show(FrameTap tap, FrameTap.Heard heard, Meaning meaning, List<Pattern> patterns, PrintStream out) {
        CanFrame frame = heard.frame();
        String id = HexFormat.of().withUpperCase().toHexDigits(frame.id()).substring(frame.extended() ? 0 : 5);
        List<String> words = Stream.of(id, meaning.kind(), meaning.name() == null ? id : meaning.name())
                .toList();
        boolean wanted = patterns.isEmpty()
                || patterns.stream().anyMatch(pattern -> words.stream().anyMatch(pattern.asMatchPredicate()));
        if (!wanted || (meaning.protocol() && !all && !filters.contains(meaning.kind()))) {
            return false;
        }
        String data = HexFormat.of().formatHex(frame.data(), 0, frame.length());
        if (json) {
            out.print((first ? "" : ", ") + json(tap.sinceEpochNs(heard), id, data, meaning));
        } else {
            out.println(line(Math.max(0, heard.endNs() - tap.startNs()), id, data, meaning));
        }
        first = false;
        return true;
    }

    private static String line(long timeNs, String id, String data, Meaning meaning) {
        StringBuilder line =
                new StringBuilder(String.format(Locale.ROOT, "%10.6f  %8s  %-8s", timeNs / 1e9, id, meaning.kind()));
        line.append(meaning.name() == null ? "" : "  " + meaning.name());
        line.append(meaning.node() == null ? "" : "  node " + meaning.node());
        DecodedMessage message = meaning.message();
        line.append(
                (message == null || message.values().isEmpty())
                                && meaning.values().isEmpty()
                        ? "  " + data
                        : "");
        meaning.values().forEach(value -> line.append("  ").append(value));
        line.append(message == null ? "" : message.text());
        return Table.plain(line.toString().stripTrailing());
    }

    private static Json json(long timeNs, String id, String data, Meaning meaning) {

        Json values = new Json();
        meaning.values().forEach(value -> values.put(value.field().name(), value.value()));
        Json json = new Json()
                .putMicros("time_us", timeNs)
                .put("id", id)
                .put("kind", meaning.kind())
                .put("node", meaning.node())
                .put("subject", meaning.name())
                .put("payload", data);
        DecodedMessage message = meaning.message();
        return (message == null ? json.put("signals", new Json()) : message.addTo(json)).put("values", values);
    }

    private static Pattern pattern(String filter) {
        String regex = Stream.of(filter.replaceFirst("^0[xX]", "").split("\\*+", -1))
                .map(Pattern::quote)
                .collect(Collectors.joining(".*"));
        return Pattern.compile(regex, Pattern.CASE_INSENSITIVE);
    }
}

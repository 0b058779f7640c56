package dev.cantus.mqtt;

import static java.util.Objects.requireNonNull;

import dev.cantus.api.Bulk;
import dev.cantus.api.Soft;
import dev.cantus.api.Urgency;
import dev.cantus.management.Selection;
import dev.cantus.mqtt.broker.BrokerSettings;
import dev.cantus.mqtt.broker.Topics;
import dev.cantus.protocol.Names;
import dev.cantus.support.settings.Settings;
import dev.cantus.support.text.Units;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** A configuration that was found good. */
record BridgeSettings(
        String bus,
        BrokerSettings broker,
        Topics topics,
        Selection up,
        Selection upValues,
        List<String> upSignals,
        List<Down> down,
        List<String> downValues,
        List<String> downSignals,
        int downRate,
        Duration downDeadline,
        Optional<Duration> expiry,
        int backlog) {
    private static final Pattern DOWN =
            Pattern.compile("(.+?)\\s+(srt|nrt|hrt)\\s+(\\d{1,8})", Pattern.CASE_INSENSITIVE);

    /** A subject that may come down, and the size of its events: exactly if it is soft, and otherwise at most. */
    record Down(String subject, boolean soft, int bytes) {}

    /** Throws IllegalArgumentException for a bad setting. */
    static BridgeSettings of(Map<String, ?> properties, Path home) {
        Settings settings = new Settings(properties, BridgeConfig.class);
        BridgeSettings read = new BridgeSettings(
                settings.bus(),
                BrokerSettings.of(settings, home),
                settings.get("prefix", Topics::new),
                upBytes(settings),
                settings.get("up-values", BridgeSettings::subjectsOrPatterns),
                settings.get("up-signals", BridgeSettings::subjects),
                settings.get(
                        "down",
                        text -> Settings.list(text).stream()
                                .map(BridgeSettings::down)
                                .toList()),
                settings.get("down-values", BridgeSettings::subjects),
                settings.get("down-signals", BridgeSettings::subjects),
                settings.number("down-rate", 1, 10_000),
                settings.get("down-deadline", BridgeSettings::time),
                settings.get(
                        "expiry",
                        text -> text.equalsIgnoreCase("never") ? Optional.<Duration>empty() : Optional.of(time(text)),
                        Optional.empty()),
                settings.number("backlog", 1, 1_000_000));
        if (read.down().stream().map(Down::subject).distinct().count()
                < read.down().size()) {
            throw new IllegalArgumentException("down: a subject is listed twice");
        }
        for (String message : read.downSignals()) {
            if (read.up().has(message) || read.upSignals().contains(message)) {
                throw new IllegalArgumentException("down-signals: " + message
                        + " also goes up, and a device's frame cannot show that it has come down");
            }
        }
        return read;
    }

    private static Selection upBytes(Settings settings) {
        List<String> subjects = settings.get("up", BridgeSettings::subjects);
        return settings.get("up-match", text -> new Selection(subjects, Settings.list(text)));
    }

    private static Selection subjectsOrPatterns(String text) {
        Map<Boolean, List<String>> byStar =
                Settings.list(text).stream().collect(Collectors.partitioningBy(entry -> entry.contains("*")));
        return new Selection(requireNonNull(byStar.get(false)), requireNonNull(byStar.get(true)));
    }

    private static List<String> subjects(String text) {
        return Settings.list(text).stream()
                .map(subject -> Names.check("subject", subject))
                .distinct()
                .toList();
    }

    private static Duration time(String text) {
        return Urgency.within(Units.parseTime(text)).deadline();
    }

    private static Down down(String text) {
        Matcher parts = DOWN.matcher(text);
        if (!parts.matches()) {
            throw new IllegalArgumentException("'" + text + "' is not SUBJECT CLASS BYTES, as in 'panel/key srt 2'");
        }
        if (parts.group(2).equalsIgnoreCase("hrt")) {
            throw new IllegalArgumentException(
                    "hard guarantees end at a bridge, so " + parts.group(1) + " can come down as srt or nrt only");
        }
        boolean soft = parts.group(2).equalsIgnoreCase("srt");
        int bytes = Integer.parseInt(parts.group(3));
        return new Down(
                Names.check("subject", parts.group(1)),
                soft,
                soft
                        ? Soft.within(Duration.ofSeconds(1)).bytes(bytes).bytes()
                        : Bulk.upTo(bytes).bytes());
    }
}

package dev.cantus.cli.home;

import dev.cantus.support.text.Units;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/**
 * The launcher's own settings, {@code etc/gateway.conf}.
 *
 * @param trustStore a file, or an empty text for none
 * @param startTimeout how long a bundle may take to start
 * @param trialTime how long an update must run before it counts
 */
public record GatewayConf(
        List<String> features,
        String trustStore,
        String trustStorePassword,
        Duration startTimeout,
        Duration trialTime) {
    public static final String NAME = "gateway.conf";

    private static final List<String> KEYS =
            List.of("format", "features", "trust-store", "trust-store-password", "start-timeout", "trial-time");
    private static final Pattern SEPARATOR = Pattern.compile("[,\\s]+");
    private static final Duration LONGEST = Duration.ofMinutes(10);

    /** Reads the file, given the names of the features that exist. */
    public static GatewayConf of(SettingsFile file, List<String> knownFeatures) {
        if (!file.value("format").orElse("").equals("1")) {
            throw file.problemWith("format", "this version of Cantus needs 'format = 1'");
        }
        for (String key : file.values().keySet()) {
            if (!KEYS.contains(key.toLowerCase(Locale.ROOT))) {
                throw file.problemWith(key, "unknown key '" + key + "'; the keys are " + String.join(", ", KEYS));
            }
        }
        return new GatewayConf(
                features(file, knownFeatures),
                file.value("trust-store").orElse(""),
                file.value("trust-store-password").orElse(""),
                time(file, "start-timeout", "10s", Duration.ofSeconds(1)),
                time(file, "trial-time", "500ms", Duration.ZERO));
    }

    /** Keeps the password out of logs. */
    @Override
    public String toString() {
        return NAME;
    }

    private static List<String> features(SettingsFile file, List<String> known) {
        List<String> features = SEPARATOR
                .splitAsStream(file.value("features").orElse("").toLowerCase(Locale.ROOT))
                .filter(name -> !name.isEmpty())
                .toList();
        for (String feature : features) {
            if (!known.contains(feature)) {
                throw file.problemWith(
                        "features", "unknown feature '" + feature + "'; there are " + String.join(", ", known));
            }
        }
        if (!features.contains("core")) {
            throw file.problemWith("features", "the features must include core");
        }
        return features;
    }

    private static Duration time(SettingsFile file, String key, String byDefault, Duration least) {
        Duration time;
        try {
            time = Units.parseTime(file.value(key).orElse(byDefault));
        } catch (IllegalArgumentException e) {
            throw file.problemWith(key, key + ": " + e.getMessage());
        }
        if (time.compareTo(least) < 0 || time.compareTo(LONGEST) > 0) {
            throw file.problemWith(
                    key, key + ": it is from " + least.toSeconds() + "s to " + LONGEST.toSeconds() + "s");
        }
        return time;
    }
}

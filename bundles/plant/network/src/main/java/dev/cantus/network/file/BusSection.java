package dev.cantus.network.file;

import dev.cantus.can.BitTiming;
import dev.cantus.network.BusSettings;
import dev.cantus.network.BusSettings.Timing;
import dev.cantus.network.text.BadInputException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads the keys under {@code bus:} and the flags of the same names, by the same rules. */
final class BusSection {
    static final List<String> KEYS = List.of(
            "bitrate",
            "data-bitrate",
            "timing",
            "cycle",
            "hard-window",
            "host-latency",
            "abortable",
            "errors-per-cycle",
            "policy");

    private static final List<String> TIMINGS = List.of("master", "calendar", "chained");
    private static final Duration MIN_CYCLE = Duration.ofNanos(100_000);
    private static final Duration MAX_CYCLE = Duration.ofSeconds(10);
    private static final Duration MAX_HOST_LATENCY = Duration.ofSeconds(1);
    private static final int MAX_ERRORS_PER_CYCLE = 255;

    private final Map<String, InputValue> flags;
    private final Map<String, InputValue> values;

    private BusSection(Map<String, InputValue> inFile, Map<String, InputValue> flags) {
        this.flags = flags;
        this.values = new HashMap<>(inFile);
        values.putAll(flags);
    }

    static BusSettings read(Map<String, InputValue> inFile, Map<String, String> flags) throws BadInputException {
        Map<String, InputValue> overrides = new HashMap<>();
        for (Map.Entry<String, String> flag : flags.entrySet()) {
            String place = "--" + flag.getKey() + " " + flag.getValue();
            overrides.put(
                    new InputValue(place, flag.getKey()).oneOf("flag", KEYS), new InputValue(place, flag.getValue()));
        }
        return new BusSection(inFile, overrides).settings();
    }

    private BusSettings settings() throws BadInputException {
        InputValue nominal = valueOr("bitrate", "500k");
        InputValue data = valueOr("data-bitrate", "0");
        int bitrate = bitTiming(nominal, nominal.bitrate(), 0).bitrate();
        int dataBitrate = bitTiming(data, bitrate, data.bitrate()).dataBitrate();
        String timing = valueOr("timing", "master").oneOf("timing", TIMINGS);
        Duration cycle = cycle();
        return new BusSettings(
                bitrate,
                dataBitrate,
                Timing.valueOf(timing.toUpperCase(Locale.ROOT)),
                cycle,
                hardWindow(cycle),
                valueOr("host-latency", "200us").timeWithin(Duration.ZERO, MAX_HOST_LATENCY),
                valueOr("abortable", "true").truth(),
                valueOr("errors-per-cycle", "0").integer(0, MAX_ERRORS_PER_CYCLE),
                valueOr("policy", "edf").policy());
    }

    private @Nullable Duration cycle() throws BadInputException {
        InputValue cycle = values.get("cycle");
        return cycle == null ? null : cycle.timeWithin(MIN_CYCLE, MAX_CYCLE);
    }

    private @Nullable Duration hardWindow(@Nullable Duration cycle) throws BadInputException {
        InputValue value = values.get("hard-window");
        if (value == null) {
            return null;
        }
        Duration window = value.positiveTime();
        Duration longest = cycle == null ? MAX_CYCLE : cycle;
        if (window.compareTo(longest) > 0) {
            // Of a flag and a line of the file that clash, the flag is what the user has just changed.
            InputValue blamed = flags.getOrDefault("hard-window", flags.getOrDefault("cycle", value));
            throw blamed.error("a hard window of %s does not fit in a cycle of %s"
                    .formatted(InputValue.show(window), InputValue.show(longest)));
        }
        return window;
    }

    private InputValue valueOr(String key, String fallback) {
        return values.getOrDefault(key, new InputValue(key, fallback));
    }

    private static BitTiming bitTiming(InputValue blamed, int bitrate, int dataBitrate) throws BadInputException {
        try {
            return new BitTiming(bitrate, dataBitrate);
        } catch (IllegalArgumentException e) {
            throw blamed.error(String.valueOf(e.getMessage()));
        }
    }
}

package dev.cantus.transport.slcan;

import dev.cantus.can.BitTiming;
import dev.cantus.support.text.Units;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** The two families of firmware, which differ in how a channel is opened. */
enum Dialect {
    LAWICEL(800_000, List.of()),
    CANABLE(750_000, List.of(2_000_000, 5_000_000));

    static final String CLOSE = "C\r";

    private final int rateSeven;

    @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
    private final List<Integer> dataRates;

    Dialect(int rateSeven, List<Integer> dataRates) {
        this.rateSeven = rateSeven;
        this.dataRates = dataRates;
    }

    static Dialect named(String name) {
        return switch (name.toLowerCase(Locale.ROOT)) {
            case "lawicel" -> LAWICEL;
            case "canable" -> CANABLE;
            default -> throw new IllegalArgumentException("'" + name + "' is neither lawicel nor canable");
        };
    }

    /**
     * Returns the commands that open the channel, whatever state the adapter was left in.
     *
     * @throws IllegalArgumentException if there is no command for a rate
     */
    String opening(BitTiming timing, boolean listenOnly) {
        List<Integer> rates = List.of(10_000, 20_000, 50_000, 100_000, 125_000, 250_000, 500_000, rateSeven, 1_000_000);
        check("bitrate", timing.bitrate(), rates);
        String commands = "\r" + CLOSE + "S" + rates.indexOf(timing.bitrate()) + "\r";
        if (timing.fd()) {
            if (dataRates.isEmpty()) {
                throw new IllegalArgumentException("data-bitrate: CAN FD needs dialect = canable");
            }
            check("data-bitrate", timing.dataBitrate(), dataRates);
            commands += "Y" + timing.dataBitrate() / 1_000_000 + "\r";
        }
        return commands
                + switch (this) {
                    case LAWICEL -> listenOnly ? "L\r" : "O\r";
                    case CANABLE -> listenOnly ? "M1\rO\r" : "M0\rO\r";
                };
    }

    private static void check(String key, int rate, List<Integer> rates) {
        if (!rates.contains(rate)) {
            throw new IllegalArgumentException(key + ": the adapter has no " + Units.bitrate(rate) + ", only "
                    + rates.stream().map(Units::bitrate).collect(Collectors.joining(", ")));
        }
    }
}

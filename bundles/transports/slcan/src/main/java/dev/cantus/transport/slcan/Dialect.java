package dev.cantus.transport.slcan;

import dev.cantus.can.BitTiming;
import dev.cantus.support.text.Units;
import java.util.ArrayList;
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
        // An empty line makes a CANable repeat its last command, which may be a frame. The first C ends any line that
        // was left open.
        String commands = CLOSE + CLOSE + "S" + rates.indexOf(timing.bitrate()) + "\r";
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

    /** Returns what the adapter may not do as it is told, and gives no sign of. */
    List<String> cautions(BitTiming timing, boolean listenOnly) {
        List<String> cautions = new ArrayList<>();
        if (this == CANABLE && listenOnly) {
            cautions.add(
                    "a CANable's stock firmware acknowledges frames even in its silent mode; to mend it: use the candleLight firmware with SocketCAN");
        }
        if (this == CANABLE && timing.bitrate() == rateSeven) {
            cautions.add(
                    "a CANable 2 runs at about 1.43 Mbit/s when it is told 750k; to mend it: use another bit rate, unless this is a CANable 1");
        }
        return cautions;
    }

    private static void check(String key, int rate, List<Integer> rates) {
        if (!rates.contains(rate)) {
            throw new IllegalArgumentException(key + ": the adapter has no " + Units.bitrate(rate) + ", only "
                    + rates.stream().map(Units::bitrate).collect(Collectors.joining(", ")));
        }
    }
}

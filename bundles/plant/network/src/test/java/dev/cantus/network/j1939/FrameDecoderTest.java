package dev.cantus.network.j1939;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.can.CanFrame;
import dev.cantus.network.PublicData;
import dev.cantus.network.dbc.parser.DbcReader;
import dev.cantus.network.log.LogEntry;
import dev.cantus.network.log.LogReader;
import dev.cantus.network.text.BadInputException;
import java.io.ByteArrayInputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FrameDecoderTest {
    private static final String MESSAGES = """
            VERSION ""
            BU_: Ecu
            BO_ 2566852862 Winch: 8 Ecu
             SG_ Speed : 0|16@1+ (0.125,0) [0|8000] "rpm" Ecu
            BO_ 2566852615 SpareWinch: 8 Ecu
            BO_ 2565865214 Valve: 8 Ecu
             SG_ Opening : 0|8@1+ (0.4,0) [0|100] "%" Ecu
             SG_ Lamp : 8|2@1+ (1,0) [0|3] "" Ecu
             SG_ Counter : 12|4@1+ (1,0) [0|15] "" Ecu
            BO_ 2566856707 Totals: 10 Ecu
             SG_ First : 0|16@1+ (1,0) [0|0] "" Ecu
             SG_ Last : 64|16@1+ (1,0) [0|0] "" Ecu
            BO_ 2583629827 Tank: 10 Ecu
             SG_ First : 0|16@1- (1,0) [0|0] "" Ecu
             SG_ Last : 64|16@1+ (1,0) [0|0] "" Ecu
            """;

    private static final String J1939 = MESSAGES + "BA_ \"ProtocolType\" \"J1939\";\n";

    private FrameDecoder decoder;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "BA_ \"ProtocolType\" \"J1939\";",
                "BA_ \"BusType\" \"j1939\";",
                "BA_DEF_DEF_ \"VFrameFormat\" \"J1939PG\";",
                "BA_DEF_DEF_ \"ProtocolType\" \"J1939PG\";\nBA_ \"ProtocolType\" \"\";",
                "BA_ \"ProtocolType\" \"NMEA2000\";"
            })
    void aGroupIsFoundByItsPgnWhateverItsPriorityAndAddresses(String spelling) throws BadInputException {
        assertThat(decode(
                        MESSAGES + spelling + "\n",
                        false,
                        "18FF1003#E02E 0CFF10FE#401F 18EF2103#7D 18FF1103#0000 0CFF1007#"))
                .containsExactly(
                        "Winch 3>255 Speed=1500 rpm",
                        "Winch 254>255 Speed=1000 rpm",
                        "Valve 3>33 Opening=50 %",
                        "SpareWinch 7>255");
        assertThat(decoder.unknown()).isOne();
    }

    @Test
    void aFileThatDoesNotSaySoMatchesExactlyUnlessItIsTold() throws BadInputException {
        assertThat(decode(MESSAGES, false, "18FF1003#E02E 18FF10FE#FFFF")).containsExactly("Winch Speed=8191.875 rpm");
        assertThat(decoder.knownByPgnAlone()).isOne();
        assertThat(decode(MESSAGES, true, "18FF1003#E02E")).containsExactly("Winch 3>255 Speed=1500 rpm");
    }

    @ParameterizedTest
    @CsvSource({
        "18FF1003#FFFF, Speed:NOT_AVAILABLE",
        "18FF1003#12FF, Speed:NOT_AVAILABLE",
        "18FF1003#00FE, Speed:ERROR",
        "18FF1003#FFFA, Speed:OUT_OF_RANGE",
        "18EF2103#FEF3, Opening:ERROR Lamp:NOT_AVAILABLE Counter=15",
        "18EF2103#FAE2, Opening=100 % Lamp:ERROR Counter=14",
        "19FF1003#400AFF7F00000000 19FF1003#41000000FF, First:NOT_AVAILABLE Last=65280"
    })
    void whatIsNoMeasurementIsMarked(String frames, String values) throws BadInputException {
        assertThat(decode(J1939, false, frames)).singleElement().asString().endsWith(values);
    }

    @ParameterizedTest
    @CsvSource({
        "1CECFF03#200A0002FF20FF00 1CEBFF03#01E8030000000000 1CEBFF03#0200D007FFFFFFFF, Totals 3>255",
        "1CECFF03#200A0002FF20FF00 1CEBFF03#01E8030000000000 1CEBFF03#01E8030000000000 1CEBFF04#02FFFFFFFFFFFFFF 1CEBFF03#0200D007FFFFFFFF, Totals 3>255",
        "1CEC2103#100A0002FF20FF00 1CEC0321#110201FFFF20FF00 1CEB2103#0100000000000000 1CEB2103#01E8030000000000 1CEB2103#0200D007FFFFFFFF, Totals 3>33",
        "19FF1003#400AE80300000000 19FF1003#400AE80300000000 19FF1003#410000D007FFFFFF, Tank 3>255"
    })
    void aLongMessageIsDecodedOnceItIsWhole(String frames, String message) throws BadInputException {
        assertThat(decode(J1939, false, frames)).containsExactly(message + " First=1000 Last=2000");
        assertThat(decoder.incomplete()).isZero();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "1CECFF03#200A0002FF20FF00 1CEBFF03#0200D007FFFFFFFF",
                "1CECFF03#200A0002FF20FF00 1CEBFF03#01E8030000000000 pause 1CEBFF03#0200D007FFFFFFFF",
                "1CEC2103#100A0002FF20FF00 1CEB2103#01E8030000000000 1CEC0321#FF01FFFFFF20FF00 1CEB2103#0200D007FFFFFFFF",
                "19FF1003#400AE80300000000",
                "19FF1003#400AE80300000000 19FF1003#610000D007FFFFFF",
                "19FF1003#400AE80300000000 19FF1003#4100"
            })
    void aFragmentIsNeverDecoded(String frames) throws BadInputException {
        assertThat(decode(J1939, false, frames)).isEmpty();
        assertThat(decoder.incomplete()).isOne();
    }

    @Test
    void randomFramesOfTheTransportsThrowNothing() throws BadInputException {
        decoder = new FrameDecoder(DbcReader.parse("t.dbc", J1939), false);
        Random random = new Random(1);
        int[] ids = {0x1CECFF03, 0x1CEBFF03, 0x1CEC2103, 0x1CEB2103, 0x1CEC0321, 0x19FF1003};
        byte[] firstBytes = {0, 1, 2, 3, 16, 17, 32, 33, -1};
        int whole = 0;
        for (int i = 0; i < 200_000; i++) {
            CanFrame frame = new CanFrame();
            frame.reset(ids[random.nextInt(ids.length)], true, false, random.nextInt(4) == 0 ? random.nextInt(9) : 8);
            byte[] data = {
                firstBytes[random.nextInt(firstBytes.length)],
                (byte) random.nextInt(random.nextBoolean() ? 16 : 256),
                (byte) (random.nextInt(9) / 8 * random.nextInt(256)),
                2,
                -1,
                0x20,
                -1,
                0
            };
            System.arraycopy(data, 0, frame.data(), 0, data.length);
            whole += decoder.decode("can0", frame, i).size();
        }
        assertThat(whole).isGreaterThan(1000);
    }

    /** The logs are CSS Electronics' recordings of a truck and a boat. */
    @ParameterizedTest
    @CsvSource({
        "CSS-Electronics-SAE-J1939-DEMO.dbc, truck.log, EEC1 0>, 577, EngineSpeed",
        "CSS-Electronics-SAE-J1939-DEMO.dbc, truck.log, CCVS1 71>, 184, WheelBased",
        "tp_j1939.dbc, truck.log, EC1 0>, 13, EngineSpeedAtPoint5=1566.5 rpm",
        "tp_nmea.dbc, boat.log, gnssPositionData, 13, latitude=42.6610"
    })
    void realLogsAreDecoded(String dbc, String log, String message, int count, String first) throws BadInputException {
        decoder = new FrameDecoder(DbcReader.read(PublicData.file("j1939", dbc)), false);

        assertThat(decode(LogReader.of(PublicData.file("j1939", log), false)))
                .filteredOn(line -> line.startsWith(message))
                .hasSize(count)
                .first()
                .asString()
                .contains(first);
    }

    /** The frames come 10 ms apart, and a pause is two seconds. */
    private List<String> decode(String dbc, boolean j1939, String frames) throws BadInputException {
        decoder = new FrameDecoder(DbcReader.parse("t.dbc", dbc), j1939);
        StringBuilder log = new StringBuilder();
        long ms = 0;
        for (String frame : frames.split(" ", -1)) {
            ms += frame.equals("pause") ? 2000 : 10;
            log.append(frame.equals("pause") ? "" : "(%d.%03d) can0 %s\n".formatted(ms / 1000, ms % 1000, frame));
        }
        return decode(
                LogReader.of("t.log", new ByteArrayInputStream(log.toString().getBytes(UTF_8)), false));
    }

    private List<String> decode(LogReader log) throws BadInputException {
        List<String> lines = new ArrayList<>();
        try (log) {
            for (LogEntry entry = log.next(); entry != null; entry = log.next()) {
                decoder.decode(entry.bus(), entry.frame(), entry.timeNs()).forEach(decoded -> lines.add(line(decoded)));
            }
        }
        return lines;
    }

    private static String line(DecodedMessage decoded) {
        return decoded.message()
                + (decoded.id() == null
                        ? ""
                        : " " + decoded.id().source() + ">" + decoded.id().destination())
                + decoded.values().stream()
                        .map(value -> " "
                                + (decoded.validity(value) == Validity.VALID
                                        ? value
                                        : value.signal().name() + ":" + decoded.validity(value)))
                        .collect(Collectors.joining());
    }
}

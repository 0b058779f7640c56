package dev.cantus.network.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.cantus.can.BitTiming;
import dev.cantus.network.Network;
import dev.cantus.network.dbc.Codec;
import dev.cantus.network.dbc.DbcMessage;
import dev.cantus.network.dbc.parser.DbcReader;
import dev.cantus.network.text.BadInputException;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DbcBusTest {
    private static final String DOOR = """
            VERSION ""
            BU_: Ecu
            BO_ 518 Door: 2 Ecu
             SG_ Temp : 0|8@1+ (1,0) [0|255] "" Ecu
             SG_ Temp : 8|8@1+ (1,0) [0|255] "" Ecu
            BA_DEF_ BO_ "GenMsgSendType" ENUM "Cyclic","Event","CyclicAndSpontan","NoMsgSendType";
            """;

    @Test
    void theFilesBitRatesCountUnlessAFlagOverridesThem() throws BadInputException {
        String file = DOOR + "BA_ \"Baudrate\" 125000;\nBA_ \"BusType\" \"CAN FD\";\n";
        Network own = NetworkReader.parse("t.dbc", file, Map.of());
        Network overridden = NetworkReader.parse("t.dbc", file, Map.of("bitrate", "250k", "data-bitrate", "0"));

        assertThat(own.bus().bitTiming()).isEqualTo(new BitTiming(125_000, 2_000_000));
        assertThat(own.warnings())
                .contains("t.dbc:7: the bitrate is the file's, 125 kbit/s; --bitrate overrides it")
                .anyMatch(line -> line.startsWith("t.dbc:8: the file says CAN FD"));
        assertThat(overridden.bus().bitTiming()).isEqualTo(BitTiming.classic(250_000));
    }

    @Test
    void aBitRateThatCanDoesNotHaveIsLeftOut() throws BadInputException {
        Network network = NetworkReader.parse("t.dbc", DOOR + "BA_ \"Baudrate\" 500;\n", Map.of());

        assertThat(network.bus().bitrate()).isEqualTo(500_000);
        assertThat(network.warnings()).anyMatch(line -> line.contains("'500' is no bit rate"));
    }

    @ParameterizedTest
    @CsvSource({"0, true", "1, false", "2, true", "3, true"})
    void aMessageThatIsSentOnEventsHasNoPeriod(int sendType, boolean periodic) throws BadInputException {
        String file = DOOR + "BA_DEF_DEF_ \"GenMsgCycleTime\" 200;\nBA_ \"GenMsgSendType\" BO_ 518 " + sendType + ";\n";

        assertThat(DbcReader.parse("t.dbc", file).messages().get(0).cycleTime() != null)
                .isEqualTo(periodic);
    }

    @Test
    void theSecondOfTwoSignalsWithOneNameIsKeptUnderAnother() throws BadInputException {
        Codec codec = new Codec(DbcReader.parse("t.dbc", DOOR).messages().get(0));

        assertThat(codec.decode(new byte[] {10, 20}, 2)).map(String::valueOf).containsExactly("Temp=10", "Temp_2=20");
    }

    @ParameterizedTest
    @CsvSource({"0, 500000, 1424000", "1, 2000000, 406000"})
    void aMessageThatDoesNotSwitchItsRateIsTakenAtTheNominalOne(int rateSwitch, int dataBitrate, long frameNs)
            throws BadInputException {
        String file = "BU_: Ecu\nBO_ 256 Wide: 64 Ecu\nBA_ \"BusType\" \"CAN FD\";\nBA_ \"CANFD_BRS\" BO_ 256 "
                + rateSwitch + ";\n";
        DbcMessage wide = DbcReader.parse("t.dbc", file).messages().get(0);

        assertThat(NetworkReader.parse("t.dbc", file, Map.of()).bus().bitTiming())
                .isEqualTo(new BitTiming(500_000, dataBitrate));
        assertThat(wide.worstCaseNs(new BitTiming(500_000, 2_000_000), true)).isCloseTo(frameNs, within(500L));
    }
}

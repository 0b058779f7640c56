package dev.cantus.devices.ctl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cantus.devices.MessageIndex;
import dev.cantus.network.dbc.Codec;
import dev.cantus.network.dbc.parser.DbcReader;
import dev.cantus.network.j1939.J1939Id;
import dev.cantus.network.text.BadInputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WriteCommandTest {
    private static final String DBC = """
        BU_: Gw
        BO_ 519 Shift: 1 Gw
         SG_ Gear : 0|8@1+ (1,0) [0|255] "" Gw
        VAL_ 519 Gear 1 "Reverse" 2 "Neutral" 3 "1" 4 "2" 5 "5";
        """;

    @ParameterizedTest
    @CsvSource({"label:1, 3", "raw:1, 1", "Reverse, 1", "5, 5", "3, 3", "not available, 255"})
    void aValueIsANumberALabelOrRaw(String text, int raw) throws BadInputException {
        assertThat(WriteCommand.value(shift(), "Gear=" + text).raw()).isEqualTo(raw);
    }

    @Test
    void aNumberThatIsAlsoTheLabelOfAnotherValueIsRefused() {
        assertThatThrownBy(() -> WriteCommand.value(shift(), "Gear=1"))
                .hasMessageContainingAll("Gear=label:1", "Gear=raw:1");
    }

    private static MessageIndex.Entry shift() throws BadInputException {
        return new MessageIndex.Entry(
                new Codec(DbcReader.parse("t.dbc", DBC).messages().get(0)), 0, true, new J1939Id(0xFF00, 0, 0xFF));
    }
}

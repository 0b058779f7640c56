package dev.cantus.protocol.layout;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PayloadLayoutTest {
    private static final PayloadLayout TANK =
            PayloadLayout.parse("opening: uint16 *0.01 0..100 %, heat: int7 -40 °C, on: bool, state: enum(LOW|HIGH)");

    @ParameterizedTest
    @CsvSource({
        "UInt16  * 0.01  %, uint16 *0.01 %",
        "uint16*1e-2 +-40, uint16 *0.01 -40",
        "int8 -40..85 °C, int8 -40..85 °C",
        "int8 -4 -40..85, int8 -4 -40..85",
        "uint8 + 5 ..9 1/min, uint8 +5 ..9 1/min",
        "enum2( A | B ), enum2(A|B)",
        "f32 m / s, float32 m / s",
        "bool8, bool8",
        "uint8 -, uint8 -"
    })
    void aFieldReadsAsPeopleWriteIt(String text, String plain) {
        assertThat(FieldText.read("a", text)).hasToString("a: " + plain).isEqualTo(FieldText.read("a", plain));
    }

    @ParameterizedTest
    @CsvSource({
        "a: float, start with a type",
        "a: integer8, start with a type",
        "a: float16, 32 or 64",
        "a: uint65, 1 to 64",
        "a: uint8 0.1 l, is no unit",
        "a: uint8 V b: uint8, is no unit",
        "a: int8 0-100, is no unit",
        "a: uint8 /10 V, is no unit",
        "a: uint8 x0.1 V, is no unit",
        "a: uint8 *0.1 0..300, which is from 0 to 25.5",
        "a: int8 300..400, which is from -128 to 127",
        "a: uint8 l *2, is no unit",
        "a: uint8 +1 *2, is no unit",
        "a: uint8 *0, not 0",
        "a: uint8 5..1, range",
        "a: enum, constants",
        "a: enum1(A|B|C), do not fit",
        "a: bool *2, only a number",
        "a b: bool, name",
        "a, NAME:",
        "'a: bool, a: bool', two fields"
    })
    void aBadFieldIsRefusedWithTheCause(String text, String cause) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> PayloadLayout.parse(text))
                .withMessageContaining(cause);
    }

    @Test
    void valuesGoInAndOutInPhysicalUnits() {
        byte[] payload = TANK.encode(Map.of("opening", "42.17%", "heat", -39.0, "on", "ON", "state", "high"), 0);

        assertThat(HexFormat.of().formatHex(payload)).isEqualTo("10790301");
        assertThat(TANK.describe(payload)).isEqualTo("opening=42.17 %  heat=-39 °C  on=true  state=HIGH");
    }

    @ParameterizedTest
    @CsvSource({
        "opening, 101, from 0 to 100 %",
        "opening, much, is a number in %",
        "heat, 24, from -104 to 23",
        "state, LO, did you mean 'LOW'",
        "on, 2, true or false",
        "openin, 1, did you mean 'opening'"
    })
    void aBadValueIsRefusedWithTheCause(String name, String value, String cause) {
        Map<String, String> values = new HashMap<>(Map.of("opening", "1", "heat", "1", "on", "0", "state", "LOW"));
        values.put(name, value);

        assertThatIllegalArgumentException()
                .isThrownBy(() -> TANK.encode(values, 0))
                .withMessageContaining(cause);
    }

    @Test
    void aLayoutThatThisReleaseCannotReadLeavesThePayloadRaw() {
        assertThat(PayloadLayout.fromTheWire(TANK.onTheWire())).get().hasToString(TANK.toString());
        assertThat(PayloadLayout.fromTheWire("name:text12")).isEmpty();
    }
}

package dev.cantus.support.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JsonReaderTest {

    @Test
    void numbersAreDoublesAndANullIsAbsent() {
        assertThat(read("{\"n\": 3, \"gone\": null, \"in\": {\"list\": [true, \"°C\"]}}"))
                .isEqualTo(Map.of("n", 3.0, "in", Map.of("list", List.of(true, "°C"))));
    }

    @Test
    void aWideIntegerStaysExactEvenWithAPoint() {
        assertThat(read("{\"n\": 9007199254740993.0}")).containsEntry("n", new BigInteger("9007199254740993"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "[]", "7", "{} {}"})
    void anythingButOneObjectIsRefused(String text) {
        assertThatIllegalArgumentException().isThrownBy(() -> read(text)).withMessage("expected one JSON object");
    }

    @ParameterizedTest
    @ValueSource(strings = {"{\"a\": [1", "{\"a\": 1, \"a\": 2}", "{\"a\": [[[[[[[[1]]]]]]]]}"})
    void anObjectThatIsCutOffRepeatsAKeyOrIsTooDeepIsRefused(String text) {
        assertThatIllegalArgumentException().isThrownBy(() -> read(text)).withMessageStartingWith("not valid JSON: ");
    }

    private static Map<String, Object> read(String text) {
        return JsonReader.object(text.getBytes(UTF_8));
    }
}

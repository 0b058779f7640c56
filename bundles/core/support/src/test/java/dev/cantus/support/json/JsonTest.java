package dev.cantus.support.json;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class JsonTest {

    @Test
    void fieldsKeepTheirOrderAndValuesNest() {
        Json json = new Json()
                .put("z", 1)
                .put("a", List.of(new Json().put("on", true), Map.of(7, "seven")))
                .put("none", null);

        assertThat(Json.compact(json)).isEqualTo("{\"z\":1,\"a\":[{\"on\":true},{\"7\":\"seven\"}],\"none\":null}");
    }

    @Test
    void aTimeIsRoundedUpSoThatABoundStaysABound() {
        Json json =
                new Json().putMicros("exact", 2_000L).putMicros("over", 2_001L).putMicros("unknown", null);

        assertThat(Json.compact(json)).isEqualTo("{\"exact\":2,\"over\":3,\"unknown\":null}");
    }

    @Test
    void quotesAndControlCharactersAreEscaped() {
        assertThat(Json.compact("a\"b\\\n\033")).isEqualTo("\"a\\\"b\\\\\\n\\u001B\"");
    }
}

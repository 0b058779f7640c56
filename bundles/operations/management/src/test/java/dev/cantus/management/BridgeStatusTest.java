package dev.cantus.management;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.support.json.Json;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class BridgeStatusTest {

    @Test
    void theTextLeavesOutLossesThatNeverHappenedAndTheJsonKeepsThem() {
        var status = new Bridge.Status("cloud", "can0", "", List.of(), List.of(), 5, 2, 1, Map.of("expired", 0L));

        assertThat(status.text()).isEqualTo("cloud: connected; 5 up, 2 down, 1 waiting");
        assertThat(Json.compact(status.json())).contains("\"connected\":true,\"problem\":null", "\"expired\":0");
    }

    @Test
    void aBridgeThatIsDownSaysWhyAndWhatItHasLost() {
        var status =
                new Bridge.Status("cloud", "can0", "no route", List.of(), List.of(), 5, 2, 9, Map.of("expired", 3L));

        assertThat(status.text()).isEqualTo("cloud: no route; 5 up, 2 down, 9 waiting, 3 expired");
        assertThat(Json.compact(status.json())).contains("\"connected\":false,\"problem\":\"no route\"");
    }
}

package dev.cantus.itests;

import static dev.cantus.itests.support.Reports.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.cantus.itests.support.Distribution;
import dev.cantus.itests.support.Launch;
import dev.cantus.itests.support.Launch.Outcome;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code demo} with the example applications, from the unpacked distribution. */
class DemoIT {
    private final Distribution cantus;

    DemoIT(@TempDir Path folder) throws IOException {
        cantus = Distribution.unpackIn(folder);
    }

    @AfterEach
    void stop() {
        cantus.close();
    }

    @ParameterizedTest(name = "on JDK 25: {0}")
    @ValueSource(booleans = {false, true})
    void everyClassIsDeliveredAndReportedAsOneJsonDocument(boolean jdk25) throws IOException {
        if (jdk25) {
            cantus.on(Distribution.jdk25());
        }

        Outcome outcome = cantus.cantus("demo", "--seconds", "8", "--json", "--waiting", "sleep");

        JsonNode report = json(outcome);
        assertThat(report.fieldNames())
                .toIterable()
                .contains("schedulable", "timing", "policy", "bitrate", "data_bitrate", "cycle_us", "hard_window_us")
                .contains("host_latency_us", "channels", "cycles", "lost_cycles");
        assertThat(report.get("channels").findValuesAsText("class"))
                .containsExactlyInAnyOrder("hrt", "hrt", "hrt", "srt", "nrt");
        assertThat(report.get("channels")).allSatisfy(channel -> {
            assertThat(channel.fieldNames())
                    .toIterable()
                    .contains("subject", "class", "publisher", "bytes", "admitted", "period_us", "deadline_us")
                    .contains("worst_case_us", "node", "tag", "published", "missed", "expired", "max_latency_us");
            assertThat(channel.get("delivered").asLong()).as("%s", channel).isPositive();
        });
        assertThat(outcome.err().lines()).as("only progress").allMatch(line -> line.contains("delivered"));
    }

    @Test
    void ctrlCEndsItWithASummary() throws IOException {
        // A build that runs in the background passes SIGINT on as ignored, which no terminal does.
        String launcher = cantus.root().resolve("bin/cantus").toString();
        Launch demo = cantus.launch(Path.of("env"), "--default-signal=INT", launcher, "demo", "--waiting", "sleep");

        Outcome outcome = demo.awaitOut("delivered").interrupt();

        assertThat(outcome).returns(0, Outcome::status).returns("", Outcome::err);
        assertThat(outcome.out()).contains("max latency", "This host woke");
        assertThat(outcome.out().lines().filter(line -> line.startsWith("tank/level")))
                .singleElement()
                .matches(row -> row.length() <= 80, "fits a terminal");
    }
}

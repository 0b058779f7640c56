package dev.cantus.itests;

import static dev.cantus.itests.support.Reports.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.cantus.itests.support.Distribution;
import dev.cantus.itests.support.Launch.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The measuring commands work. Only figures that do not depend on the host's speed are judged. */
class BenchIT {
    private Distribution cantus;

    @BeforeEach
    void unpack(@TempDir Path scratch) throws IOException {
        cantus = Distribution.unpackIn(scratch);
    }

    @AfterEach
    void stop() {
        cantus.close();
    }

    @Test
    void bulkKeepsItsShareOfTheWireAndAProbeRunsInAGateway() throws IOException {
        JsonNode figures = json(cantus.cantus("bench", "--quick", "--only", "bulk,allocation", "--json"));

        assertThat(figures.findValuesAsText("name"))
                .containsExactly(
                        "allocation on the bus thread",
                        "allocation in publish",
                        "allocation in typed publish, beyond the record",
                        "bulk payload, in virtual time",
                        "the same, abortable and with hosts never late");
        assertThat(figures.get(3).get("met").asBoolean()).isTrue();
        assertThat(figures.get(4).get("met").asBoolean()).isTrue();
    }

    @Test
    void jmhIsOnTheClassPathOfBenchAloneAndTheHelpStillListsIt() throws IOException {
        Path lib = Path.of(System.getProperty("cantus.install"), "lib");

        assertThat(lib).isDirectoryNotContaining("glob:**/{jmh,cantus-benchmarks}-*.jar");
        assertThat(lib.resolve("bench")).isDirectoryContaining("glob:**/jmh-core-*.jar");
        assertThat(cantus.cantus("--help").out()).containsPattern("bench +Measure Cantus on this host");
    }

    @Test
    void aMisspeltBenchmarkIsNamed() throws IOException {
        Outcome outcome = cantus.cantus("bench", "--only", "triger");

        assertThat(outcome.status()).isEqualTo(2);
        assertThat(outcome.err()).contains("did you mean 'trigger'");
    }

    @Test
    void calibrateProposesWhatAnalyzeAccepts() throws IOException {
        JsonNode proposal = json(cantus.cantus("calibrate", "--seconds", "0.5", "--json"));

        assertThat(proposal.get("wake_ups").asInt()).isEqualTo(500);
        Path file = Files.writeString(cantus.root().resolve("proposed.yaml"), """
                format: 1
                bus: {cycle: %1$sus, host-latency: %2$sus}
                nodes: [a]
                channels:
                  speed: {class: hrt, publisher: a, bytes: 8, period: %1$sus}
                """.formatted(
                        proposal.get("shortest_cycle_us"), proposal.get("host_latency_us")));
        assertThat(cantus.cantus("analyze", file.toString()).status()).isZero();
    }
}

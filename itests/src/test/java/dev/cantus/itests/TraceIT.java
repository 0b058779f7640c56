package dev.cantus.itests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.cantus.itests.support.Distribution;
import dev.cantus.itests.support.Launch.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Flooded simulations of public networks, judged by a checker that has none of Cantus's code. */
@Execution(ExecutionMode.CONCURRENT)
class TraceIT {
    private static final Path SHARED = Path.of(System.getenv().getOrDefault("CANTUS_SHARED", "../../shared"))
            .toAbsolutePath();
    private static final Path CHECKER = SHARED.resolve("tools/check-trace");
    private static final String CELL = "networks/packaging-cell.yaml";

    @TempDir
    static Path folder;

    private static Distribution cantus;

    @BeforeAll
    static void unpack() throws IOException {
        cantus = Distribution.unpackIn(folder);
    }

    @BeforeEach
    void needsTheDataAndPython() throws IOException {
        assumeTrue(Files.exists(CHECKER), "there is no " + CHECKER + "; set CANTUS_SHARED");
        assumeTrue(
                cantus.launch(Path.of("sh"), "-c", "command -v python3")
                                .awaitExit()
                                .status()
                        == 0,
                "there is no python3");
    }

    @AfterAll
    static void stop() {
        cantus.close();
    }

    @ParameterizedTest
    @ValueSource(strings = {"true", "false"})
    void thePackagingCellHasNoFault(String abortable) throws IOException {
        judge(simulate(CELL, "--abortable " + abortable), 0);
    }

    @ParameterizedTest
    @CsvSource({
        "cm200-inverter, ''",
        "ev-29bit-gbk, ''",
        "ford-powertrain, --data-bitrate 2M",
        "foxbms, ''",
        "tesla-model3, ''"
    })
    void aRealMessageSetHasNoFault(String name, String flags) throws IOException {
        judge(simulate(dbc(name), "--bitrate 500k --host-latency 50us " + flags), 0);
    }

    @ParameterizedTest
    @CsvSource({"calendar, 0", "calendar, 100", "chained, 0", "chained, 100"})
    void aBusWithNoMasterHasNoFault(String timing, int driftPpm) throws IOException {
        judge(simulate("networks/" + timing + ".yaml", "--drift-ppm " + driftPpm), 99);
    }

    @Test
    void punctualHostsKeepTheBusBusy() throws IOException {
        judge(simulate(dbc("tesla-model3"), "--bitrate 500k --cycle 10ms --host-latency 0us"), 88);
    }

    @Test
    void manyNodesThatCannotAbortStillUseMostOfTheBus() throws IOException {
        String flags = "--bitrate 500k --data-bitrate 2M --host-latency 50us --abortable false --cycle 10ms";

        judge(simulate(dbc("ford-powertrain"), flags), 55);
    }

    /** The babbler has no periodic stream, since the checker would find that one stopped. */
    @ParameterizedTest
    @ValueSource(strings = {"true", "false"})
    void aBabblerPutsNoFrameInAWrongWindow(String abortable) throws IOException {
        Path network = Files.writeString(folder.resolve("babble.yaml"), """
                format: 1
                bus: {bitrate: 500k, cycle: 10ms, hard-window: 3ms}
                nodes: [gateway, drive, panel]
                masters: [gateway]
                channels:
                  speed: {class: hrt, publisher: drive, bytes: 4, period: 10ms}
                  stop:  {class: hrt, publisher: panel, bytes: 1, min-interval: 50ms, deadline: 30ms}
                  key:   {class: srt, publisher: panel, bytes: 2, every: 20ms, deadline: 50ms}
                scenario:
                  - {at: 1003ms, babble: panel}
                """);

        Trace trace = simulate(network.toString(), "--abortable " + abortable);

        judge(trace, 0);
        assertThat(trace.report()).content().contains("panel was isolated by its bus guardian");
    }

    @ParameterizedTest
    @ValueSource(strings = {"true", "false"})
    void threeMastersFailInTurnAndNoCycleIsLost(String abortable) throws IOException {
        Trace trace = simulate("networks/failover.yaml", 10, "--abortable " + abortable);

        judge(trace, "--slack-us=2000");
        JsonNode report = new ObjectMapper().readTree(trace.report().toFile());
        assertThat(report.get("lost_cycles").asLong()).isZero();
        assertThat(report.get("policy").asText()).isEqualTo("dm");
    }

    @Test
    void theSeedDecidesTheLog() throws IOException {
        Path log = simulate(CELL, "--seed 7").log();

        assertThat(simulate(CELL, "--seed 7").log()).isNotEmptyFile().hasSameBinaryContentAs(log);
        assertThat(Files.mismatch(simulate(CELL, "--seed 8").log(), log)).isNotNegative();
    }

    private record Trace(Path report, Path log) {}

    private static String dbc(String name) {
        return "data/dbc/net-" + name + ".dbc";
    }

    private static Trace simulate(String network, String flags) throws IOException {
        return simulate(network, 5, flags);
    }

    private static Trace simulate(String network, int seconds, String flags) throws IOException {
        Path run = Files.createTempDirectory(folder, "run");
        Path log = run.resolve("bus.log");
        Stream<String> fixed = Stream.of(
                "simulate",
                SHARED.resolve(network).toString(),
                "--seconds",
                "" + seconds,
                "--flood",
                "--json",
                "--log",
                log.toString());
        Outcome outcome =
                cantus.cantus(Stream.concat(fixed, Stream.of(flags.split(" "))).toArray(String[]::new));
        assertThat(outcome.status()).as(outcome.err()).isZero();
        return new Trace(Files.writeString(run.resolve("report.json"), outcome.out()), log);
    }

    private static void judge(Trace trace, int minBusyPercent) throws IOException {
        judge(trace, "--min-busy=" + minBusyPercent);
    }

    private static void judge(Trace trace, String flag) throws IOException {
        Outcome verdict = cantus.launch(
                        Path.of("python3"),
                        CHECKER.toString(),
                        trace.report().toString(),
                        trace.log().toString(),
                        flag)
                .awaitExit();
        assertThat(verdict.status()).as(verdict.out() + verdict.err()).isZero();
        assertThat(verdict.out()).contains(" 0 faults");
    }
}

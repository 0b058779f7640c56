package dev.cantus.simulator.firmware;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.cantus.network.Network;
import dev.cantus.network.file.NetworkReader;
import dev.cantus.scheduling.analysis.packing.FallbackPolicy;
import dev.cantus.simulator.CompiledNetwork;
import dev.cantus.simulator.Masters;
import dev.cantus.simulator.Simulation;
import dev.cantus.simulator.report.JsonReport;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Flooded networks of gateways and C nodes, judged by a checker that has none of Cantus's code. */
class CTraceTest {
    private static final Path SHARED = Path.of(System.getenv().getOrDefault("CANTUS_SHARED", "../../../../shared"))
            .toAbsolutePath();

    @ParameterizedTest
    @CsvSource({"false, 0, 1", "false, 0, 2", "true, 0, 3", "true, 0, 4", "false, 2M, 5", "true, 2M, 6"})
    void thePackagingCellHasNoFault(String abortable, String dataBitrate, long seed, @TempDir Path folder)
            throws Exception {
        Path checker = SHARED.resolve("tools/check-trace");
        assumeTrue(Files.exists(checker), "there is no " + checker + "; set CANTUS_SHARED");
        Harness.load(false);
        CNodes nodes = new CNodes(seed, false);
        Network network = nodes.equip(NetworkReader.read(
                        SHARED.resolve("networks/packaging-cell.yaml"),
                        Map.of("abortable", abortable, "data-bitrate", dataBitrate))
                .withoutScenario());
        CompiledNetwork compiled = CompiledNetwork.of(network, FallbackPolicy.POLICY, true);
        assertThat(compiled.fits()).isTrue();
        Simulation simulation = new Simulation(
                compiled,
                seed,
                true,
                name -> FallbackPolicy.POLICY,
                new Simulation.Equipment(0, Masters.Outfitter.PLAIN, false, nodes));
        Path log = folder.resolve("bus.log");
        try (Writer out = Files.newBufferedWriter(log)) {
            simulation.log(out);
            simulation.runUntil(8_000_000_000L);
        }
        Path report = Files.writeString(
                folder.resolve("report.json"),
                JsonReport.of(simulation.report()).toString());
        nodes.close();

        assertThat(Compiler.run(List.of("python3", checker.toString(), report.toString(), log.toString())))
                .contains(" 0 faults");
        assertThat(nodes.counts.get("periodic frames")).isGreaterThan(100);
        assertThat(nodes.counts.get("bulk frames")).isGreaterThan(100);
        assertThat(nodes.faults).isEmpty();
    }
}

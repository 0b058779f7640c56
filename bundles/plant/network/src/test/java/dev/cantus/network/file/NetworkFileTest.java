package dev.cantus.network.file;

import static dev.cantus.network.file.Samples.network;
import static dev.cantus.network.file.Samples.parse;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofNanos;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.network.BusSettings;
import dev.cantus.network.BusSettings.Timing;
import dev.cantus.network.ChannelSpec;
import dev.cantus.network.Network;
import dev.cantus.network.ScenarioStep;
import dev.cantus.network.ScenarioStep.Change;
import dev.cantus.network.Traffic;
import dev.cantus.network.Traffic.Bulk;
import dev.cantus.network.Traffic.Periodic;
import dev.cantus.network.Traffic.Soft;
import dev.cantus.network.Traffic.Sporadic;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NetworkFileTest {
    private static final String ONE_CHANNEL = """
            format: 1
            nodes: [a, b]
            channels:
              x: &hard {class: hrt, publisher: a, bytes: 4, period: 10ms, deadline: 4ms}
            """;

    @Test
    void readsEveryClassOfChannel() throws Exception {
        Network cell = parse(network("packaging-cell"));

        assertThat(cell.bus())
                .isEqualTo(new BusSettings(
                        500_000, 0, Timing.MASTER, ofMillis(10), ofMillis(4), ofNanos(200_000), true, 0, "edf"));
        assertThat(cell.nodes()).containsExactly("gateway", "drive", "scale", "sealer", "panel");
        assertThat(cell.channels())
                .hasSize(10)
                .containsSubsequence(
                        new ChannelSpec(
                                "sealer/heat",
                                List.of("sealer"),
                                2,
                                new Periodic(ofMillis(100), null, ofMillis(30), null),
                                16),
                        new ChannelSpec(
                                "cell/door-open",
                                List.of("sealer", "panel"),
                                1,
                                new Sporadic(ofMillis(100), ofMillis(20)),
                                17),
                        new ChannelSpec(
                                "scale/pack-done",
                                List.of("scale"),
                                8,
                                new Soft(ofMillis(20), ofMillis(100), ofMillis(15)),
                                18),
                        new ChannelSpec("sealer/recipe-log", List.of("sealer"), 2048, new Bulk(ofSeconds(1)), 20));
        assertThat(cell.warnings()).isEmpty();
    }

    @Test
    void theFirstNodeIsMasterUnlessTheFileSaysOtherwise() throws Exception {
        assertThat(parse(ONE_CHANNEL).masters()).containsExactly("a");
        assertThat(parse(network("failover")).masters()).containsExactly("gateway", "standby", "spare");
        assertThat(parse(network("calendar")).masters()).isEmpty();
        assertThat(parse(network("chained")).masters()).isEmpty();
    }

    @Test
    void flagsOverrideTheFile() throws Exception {
        Network cell = NetworkFile.parse(
                "n.yaml",
                network("packaging-cell"),
                Map.of("timing", "calendar", "data-bitrate", "2M", "cycle", "20ms"));

        assertThat(cell.bus())
                .isEqualTo(new BusSettings(
                        500_000,
                        2_000_000,
                        Timing.CALENDAR,
                        ofMillis(20),
                        ofMillis(4),
                        ofNanos(200_000),
                        true,
                        0,
                        "edf"));
        assertThat(cell.masters()).isEmpty();
        assertThat(cell.warnings()).containsExactly("n.yaml:9: 'masters' has no effect under calendar timing");
    }

    @Test
    void keywordsReadInAnyCaseButNamesKeepTheirs() throws Exception {
        Network loose = parse("""
                Format : 1
                BUS: {Timing: ' Chained ', Host_Latency: 50 US, policy: RM, abortable: No}
                Nodes: [Drive, ' drive ']
                channels:
                  Speed:\t{CLASS:\tHRT\t, publisher: Drive, bytes: "4", period: 10 ms, priority: 3}\t# fast
                """);

        assertThat(loose.bus())
                .isEqualTo(new BusSettings(500_000, 0, Timing.CHAINED, null, null, ofNanos(50_000), false, 0, "rm"));
        assertThat(loose.nodes()).containsExactly("Drive", "drive");
        assertThat(loose.channels())
                .containsExactly(
                        new ChannelSpec("Speed", List.of("Drive"), 4, new Periodic(ofMillis(10), null, null, 3), 5));
    }

    @Test
    void channelsShareAttributesThroughAliases() throws Exception {
        Network shared = parse(ONE_CHANNEL + "  y: *hard\n  z: {<<: *hard, publisher: b}\n");

        Traffic traffic = new Periodic(ofMillis(10), ofMillis(4), null, null);
        assertThat(shared.channels())
                .endsWith(
                        new ChannelSpec("y", List.of("a"), 4, traffic, 5),
                        new ChannelSpec("z", List.of("b"), 4, traffic, 6));
    }

    @Test
    void stepsAreSortedByTimeAndOtherwiseKeepTheirOrder() throws Exception {
        Network network = parse(ONE_CHANNEL + """
                        scenario:
                          - {at: 2s, restart: a}
                          - {at: 1s, policy: Mine}
                          - {at: 1s, crash: a}
                          - {at: 0, bit-error-rate: 1e-5}
                          - {at: 3s, babble: b}
                        """);

        assertThat(network.scenario())
                .containsExactly(
                        new ScenarioStep.BitErrorRate(ofSeconds(0), 9, 1e-5),
                        new ScenarioStep.Policy(ofSeconds(1), 7, "Mine"),
                        new ScenarioStep.Crash(ofSeconds(1), 8, "a"),
                        new ScenarioStep.Restart(ofSeconds(2), 6, "a"),
                        new ScenarioStep.Babble(ofSeconds(3), 10, "b"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"x, period: 5ms", "{subject: x, period: 5ms}", "{x: {period: 5ms}}"})
    void aChangeGivesTheWholeChannel(String change) throws Exception {
        Network network = parse(ONE_CHANNEL + "scenario: [{at: 1s, change: " + change + "}]");

        Traffic faster = new Periodic(ofMillis(5), ofMillis(4), null, null);
        assertThat(network.scenario())
                .containsExactly(new Change(ofSeconds(1), 5, new ChannelSpec("x", List.of("a"), 4, faster, 5)));
    }

    @Test
    void aChangeBuildsOnThoseBeforeItInTime() throws Exception {
        Network network = parse(ONE_CHANNEL + """
                        scenario:
                          - {at: 2s, change: x, period: 2ms}
                          - {at: 1s, change: x, bytes: 8, deadline: null}
                        """);

        assertThat(((Change) network.scenario().get(1)).channel())
                .isEqualTo(new ChannelSpec("x", List.of("a"), 8, new Periodic(ofMillis(2), null, null, null), 6));
        assertThat(network.channels().get(0).bytes()).isEqualTo(4);
    }
}

package dev.cantus.simulator.analysis;

import static dev.cantus.simulator.analysis.Networks.times;
import static dev.cantus.simulator.analysis.Networks.yaml;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.argumentSet;

import dev.cantus.simulator.CompiledNetwork;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class RemedyTest {
    private static final String FULL = "bytes: 8, period: 10ms";

    @TempDir
    Path folder;

    static Stream<Arguments> buses() {
        return Stream.of(
                argumentSet(
                        "window", yaml("cycle: 10ms, hard-window: 400us", FULL, FULL), Map.of("hard-window", "700us")),
                argumentSet(
                        "policy",
                        yaml(
                                "bitrate: 125k, cycle: 4ms, host-latency: 0us, policy: rm",
                                "bytes: 8, period: 8ms, phase: 0ms",
                                "bytes: 8, period: 16ms, phase: 0ms, deadline: 4ms"),
                        Map.of("policy", "edf")),
                argumentSet("cycle", yaml("cycle: 20ms", FULL), Map.of("cycle", "10ms")),
                argumentSet("a bus that cannot run", yaml("cycle: 500us", FULL), Map.of("cycle", "2ms")),
                argumentSet("latency", yaml("cycle: 10ms, host-latency: 5ms", FULL), Map.of("host-latency", "2ms")),
                argumentSet("large frame", dbc(20), Map.of("data-bitrate", "2M", "cycle", "10ms")),
                argumentSet("bit rate", yaml("bitrate: 125k, cycle: 10ms", times(20, FULL)), Map.of("bitrate", "500k")),
                argumentSet(
                        "bit rate and window",
                        yaml("cycle: 10ms, hard-window: 1ms", times(40, FULL)),
                        Map.of("bitrate", "1M", "hard-window", "6400us")));
    }

    @ParameterizedTest
    @MethodSource("buses")
    void theCheapestFlagsAreNamedAndMakeTheWholeFileFit(String file, Map<String, String> expected) throws Exception {
        NetworkVariant remedy = remedy(file);

        assertThat(RemedySection.flags(remedy)).isEqualTo(expected);
        assertThat(RemedySection.edits(remedy)).isEmpty();
        assertThat(admit(file, RemedySection.flags(remedy)).fits()).isTrue();
    }

    @Test
    void onTheFastestBusAsFewStreamsAsNeededAreSlowedByTheLeastFactor() throws Exception {
        String bus = "bitrate: 1M, cycle: 10ms";
        String[] channels = times(70, FULL);

        NetworkVariant remedy = remedy(yaml(bus, channels));

        assertThat(RemedySection.flags(remedy)).isEmpty();
        assertThat(RemedySection.edits(remedy)).hasSizeBetween(16, 40);
        for (RemedySection.Edit edit : RemedySection.edits(remedy)) {
            assertThat(edit.keys()).isEqualTo(Map.of("period", "20ms"));
            channels[Integer.parseInt(edit.subject().substring(1))] = "bytes: 8, period: 20ms";
        }
        assertThat(admit(yaml(bus, channels), Map.of()).fits()).isTrue();
    }

    @Test
    void aLightStreamWithAnImpossibleDeadlineIsSlowedAlone() throws Exception {
        NetworkVariant remedy =
                remedy(yaml("bitrate: 1M, cycle: 10ms", FULL, FULL, "bytes: 1, min-interval: 1s, deadline: 400us"));

        assertThat(RemedySection.edits(remedy)).singleElement().satisfies(edit -> {
            assertThat(edit.subject()).isEqualTo("s2");
            assertThat(edit.keys()).containsOnlyKeys("min-interval", "deadline");
        });
    }

    @Test
    void anEventThatNoFrameHoldsBecomesBulk() throws Exception {
        assertThat(RemedySection.edits(remedy(dbc(100))))
                .containsExactly(new RemedySection.Edit("Large", 3, Map.of("class", "nrt")));
    }

    @Test
    void theSearchEndsWithItsTime() throws Exception {
        CompiledNetwork unfit = admit(yaml("cycle: 20ms", FULL), Map.of());

        assertThat(new RemedySearch(unfit, Networks::policy, Duration.ZERO).find())
                .isEmpty();
    }

    /** Only a DBC file gets this far with a message that is too large. */
    private static String dbc(int bytes) {
        return "VERSION \"\"\nBU_: ecu\nBO_ 1 Large: " + bytes + " ecu\n";
    }

    private NetworkVariant remedy(String file) throws Exception {
        CompiledNetwork unfit = admit(file, Map.of());
        assertThat(unfit.fits()).isFalse();
        return new RemedySearch(unfit, Networks::policy, Networks.PATIENCE)
                .find()
                .orElseThrow();
    }

    private CompiledNetwork admit(String file, Map<String, String> flags) throws Exception {
        return Networks.admit(folder.resolve("network.yaml"), file, flags);
    }
}

package dev.cantus.simulator.firmware;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.can.CanController;
import dev.cantus.protocol.Terms;
import dev.cantus.simulator.fixtures.TextBus;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Ten million random and mutated frames, under AddressSanitizer and UndefinedBehaviorSanitizer. */
class CFuzzTest {
    private static final long MS = 1_000_000;
    private static final int FRAMES = 5_000_000;

    @ParameterizedTest
    @ValueSource(strings = {"abortable: false", "abortable: true, data-bitrate: 2M"})
    void noFrameMakesItMisbehave(String settings, @TempDir Path folder) throws Exception {
        Path fuzz = Compiler.build(
                "fuzz", "-O2", "-fsanitize=address,undefined", "-fno-sanitize-recover=all", "test/fuzz.c");
        TextBus bus = new TextBus("""
        bus: {bitrate: 500k, cycle: 10ms, %s}
        nodes: [g, backup]
        masters: [g, backup]
        channels:
          p: {class: hrt, publisher: g, period: 20ms, fields: {a: uint8, b: uint8}}
          s: {class: hrt, publisher: g, bytes: 1, min-interval: 100ms}
          k: {class: srt, publisher: g, bytes: 2, deadline: 50ms, every: 50ms}
          cantus/call/c: {class: nrt, publisher: g, bytes: 30, every: 50ms}
        scenario:
          - {at: 2s, change: p, period: 30ms}
          - {at: 2500ms, crash: g}
        """.formatted(settings));
        List<Terms> terms = List.of(
                new Terms.Periodic(2, 20 * MS, 20 * MS, Terms.Periodic.OPEN_PHASE, 0),
                new Terms.Sporadic(1, 100 * MS, 100 * MS),
                new Terms.Soft(2, 50 * MS, 80 * MS),
                new Terms.Bulk(30, 3));
        List<StreamSpec> streams = new ArrayList<>();
        for (int i = 0; i < terms.size(); i++) {
            streams.add(StreamSpec.subscriber(
                            List.of("p", "s", "k", "cantus/call/c").get(i), terms.get(i))
                    .with(i == 0 ? "a:u8;b:u8" : "-", Map.of()));
            streams.add(StreamSpec.publisher("own" + i, terms.get(i)));
        }
        Microcontroller device = new Microcontroller(
                bus.simulation.network(),
                "door",
                Harness.load(false),
                new CanController(50_000, 3, 50_000),
                streams,
                1);
        Path log = folder.resolve("bus.log");
        try (Writer out = Files.newBufferedWriter(log)) {
            bus.simulation.log(out);
            bus.run(3000);
        }
        device.crash();

        String result =
                Compiler.run(List.of(fuzz.toString(), device.node.description, log.toString(), "" + FRAMES, "1"));

        List<Long> counts = Pattern.compile("\\d+")
                .matcher(result)
                .results()
                .map(number -> Long.valueOf(number.group()))
                .toList();
        assertThat(counts.get(0)).as(result).isGreaterThanOrEqualTo(FRAMES);
        assertThat(counts.subList(1, 3))
                .as("it gets as far as delivering and sending: " + result)
                .allMatch(count -> count > FRAMES / 1000);
    }
}

package dev.cantus.simulator.scenarios.timings;

import static dev.cantus.simulator.fixtures.SingleMasterBus.MS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.protocol.Priority;
import dev.cantus.simulator.Report;
import dev.cantus.simulator.fixtures.Recorder;
import dev.cantus.simulator.fixtures.TextBus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Measures the table of docs/learn/timings.md. */
class TimingsComparedTest {
    private static final int SECONDS = 5;

    @ParameterizedTest
    @CsvSource({"master, true", "calendar, true", "chained, true", "master, false", "calendar, false", "chained, false"
    })
    void theManualHasWhatIsMeasured(String timing, boolean abortable) throws IOException {
        String cell = Files.readString(Path.of("../../../networks/packaging-cell.yaml"))
                .replace("format: 1", "")
                .replace("bus:", "bus:\n  timing: " + timing + "\n  abortable: " + abortable);
        TextBus bus = new TextBus(cell, true, 100).run(1000);
        Recorder position = bus.subscribe("panel", "drive/position");
        bus.run(100);
        position.timesNs.clear();

        bus.run(1000 * SECONDS);

        Report report = bus.simulation.report();
        long otherNs = bus.frames.stream()
                .filter(frame -> frame.priority() >= Priority.FIRST_SOFT)
                .mapToLong(frame -> frame.endNs() - frame.startNs())
                .sum();
        long jitterNs = TextBus.steps(position.timesNs).stream()
                .mapToLong(ns -> Math.abs(ns - 10 * MS))
                .max()
                .orElseThrow();
        String row = String.format(
                Locale.ROOT,
                "| %s | %s | %.0f%% | %.2f ms | %s | %s |",
                timing,
                abortable ? "yes" : "no",
                otherNs / (SECONDS * 1e7),
                jitterNs / 1e6,
                latency(report, "drive/position"),
                latency(report, "cell/door-open"));
        bus.assertEveryBoundHeld();
        assertThat(Files.readAllLines(Path.of("../../../docs/learn/timings.md")).stream()
                        .filter(line -> line.startsWith("| " + timing)))
                .contains(row);
    }

    private static String latency(Report report, String subject) {
        Report.Row row = report.rows().stream()
                .filter(candidate -> candidate.subject().equals(subject))
                .findFirst()
                .orElseThrow();
        return String.format(
                Locale.ROOT, "%.1f (%.1f) ms", row.measured().maxLatencyNs() / 1e6, row.worstCaseNs() / 1e6);
    }
}

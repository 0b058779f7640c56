package dev.cantus.simulator.analysis;

import static dev.cantus.simulator.analysis.Networks.times;
import static dev.cantus.simulator.analysis.Networks.yaml;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.cantus.can.BitTiming;
import dev.cantus.network.dbc.parser.DbcReader;
import dev.cantus.protocol.BusParameters;
import dev.cantus.simulator.Report;
import dev.cantus.simulator.report.TextReport;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AnalysisTest {
    private static final long US = 1000;

    @TempDir
    Path folder;

    @Test
    void everyAnalysisIsToldAndTheVerdictStaysLast() throws Exception {
        Report report = report(
                yaml("cycle: 10ms, hard-window: 4ms", "bytes: 8, period: 10ms", "bytes: 1, min-interval: 100ms"));

        String text = TextReport.of(report, analysis(report).text());

        assertThat(text)
                .contains("C2 (edf) holds: load 3.2%, bound 40.0%", "C3 holds", "C4 holds", "equations 9 and 10")
                .doesNotContain("Remedy", "plain CAN", "\n\n\n")
                .endsWith("by exact analysis.\n");
        assertThat(analysis(report).json().toString())
                .contains("\"c1\"", "\"c2\"", "\"c3\"", "\"c4\"", "\"first_cycles\"", "\"trigger\"", "\"changes\"");
    }

    @Test
    void theConditionsSayWhyTheyDoNotApply() throws Exception {
        assertThat(analysis(report(yaml("cycle: 10ms", "bytes: 8, period: 20ms, deadline: 10ms")))
                        .text())
                .contains("C1 (rm) does not apply, as s0 has a deadline shorter than its period");
    }

    @Test
    void theConditionsJudgeTheRefusedStreamsToo() throws Exception {
        Report report = report(yaml("cycle: 10ms, hard-window: 400us", times(2, "bytes: 8, period: 10ms")));

        assertThat(analysis(report).text())
                .contains("C2 (edf) does not hold: load 6.4%", "C3 does not hold", "admitted with --hard-window 700us");
    }

    @Test
    void theFirstCyclesAreThoseOfTheRealPhases() throws Exception {
        Report report = report(
                yaml("cycle: 10ms", "bytes: 8, period: 20ms, phase: 0ms", "bytes: 0, period: 40ms, phase: 10ms"));

        assertThat(FirstCyclesSection.of(report.proven()).windows())
                .startsWith(
                        new FirstCyclesSection.Window(4, 320 * US, List.of("s0")),
                        new FirstCyclesSection.Window(5, 160 * US, List.of("s1")),
                        new FirstCyclesSection.Window(6, 320 * US, List.of("s0")),
                        new FirstCyclesSection.Window(7, 0, List.of()));
    }

    @Test
    void threeHundredStreamsStillTakeOneScreen() throws Exception {
        String text = analysis(report(yaml("cycle: 10ms", times(300, "bytes: 8, period: 200ms"))))
                .text();

        assertThat(text.lines()).hasSizeLessThan(45).allMatch(line -> line.length() <= 120);
    }

    @Test
    void changeRequestsFollowEquations9And10AndTheControlBudget() {
        BusParameters bus = new BusParameters(BitTiming.classic(500_000), true, 10_000 * US, 200 * US, 0);

        assertThat(new ChangeCapacitySection(bus, 2880 * US, 7))
                .returns(4L, ChangeCapacitySection::byEquation9)
                .returns(2500 * US, ChangeCapacitySection::byEquation10Ns)
                .returns(3L, ChangeCapacitySection::cyclesPerChange);
        assertThat(new ChangeCapacitySection(bus, 959 * US, 7))
                .returns(0L, ChangeCapacitySection::byEquation9)
                .returns(null, ChangeCapacitySection::byEquation10Ns)
                .returns(7L, ChangeCapacitySection::cyclesPerChange);
    }

    /** The extended identifier is the largest number, but starts with the lowest 11 bits. */
    @Test
    void aDbcFileIsComparedWithPlainCanByItsOwnIdentifiersAndFormats() throws Exception {
        Path file = folder.resolve("car.dbc");
        Report report = Report.of(Networks.admit(file, """
                VERSION ""
                BU_: ecu
                BO_ 256 M: 8 ecu
                BO_ 2147487744 M: 1 ecu
                BO_ 512 Event: 4 ecu
                BA_DEF_ BO_ "GenMsgCycleTime" INT 0 1000;
                BA_ "GenMsgCycleTime" BO_ 256 10;
                BA_ "GenMsgCycleTime" BO_ 2147487744 20;
                """, Map.of("cycle", "10ms")));

        PlainCanSection plain = PlainCanSection.of(DbcReader.read(file), report);

        assertThat(plain.pairs())
                .extracting(
                        PlainCanSection.Pair::subject, PlainCanSection.Pair::plainNs, PlainCanSection.Pair::cantusNs)
                .containsExactly(
                        tuple("M", (95 + 90 + 135) * 2 * US, 10_000 * US),
                        tuple("M-2", (135 + 90) * 2 * US, 10_000 * US));
        assertThat(plain.unrated()).isOne();
    }

    private Report report(String file) throws Exception {
        return Report.of(Networks.admit(folder.resolve("network.yaml"), file, Map.of()));
    }

    private static Analysis analysis(Report report) {
        return new Analysis(report, Optional.empty(), Networks::policy, Networks.PATIENCE);
    }
}

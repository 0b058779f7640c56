package dev.cantus.scheduling.analysis.comparison;

import static dev.cantus.scheduling.analysis.comparison.PlainCanAnalysis.rank;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.cantus.can.BitTiming;
import dev.cantus.scheduling.analysis.comparison.PlainCanAnalysis.Frame;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlainCanAnalysisTest {
    @ParameterizedTest
    @CsvSource({"davis2007-example.csv, wcrt_revised_computed_ms, 3", "psa-12.csv, wcrt_davis2007_computed_ms, 12"})
    void aPublishedSetHasItsPublishedResponseTimes(String file, String column, int messages) throws IOException {
        List<Map<String, String>> rows = read(file);
        BitTiming timing = BitTiming.classic(Integer.parseInt(rows.get(0).get("bitrate")));
        List<Frame> frames = rows.stream()
                .map(row -> new Frame(
                        rank(Integer.parseInt(row.get("priority")), false),
                        timing.worstCaseNs(false, false, Integer.parseInt(row.get("bytes"))),
                        nanos(row.get("period_ms"))))
                .toList();
        PlainCanAnalysis analysis = new PlainCanAnalysis(frames, timing.bitsNs(1));

        assertThat(IntStream.range(0, rows.size())
                        .mapToObj(i -> analysis.responseNs(i).orElseThrow()))
                .hasSize(messages)
                .isEqualTo(rows.stream().map(row -> nanos(row.get(column))).toList());
    }

    @Test
    void onlyTheLevelsThatAreOverloadedHaveNoBound() {
        PlainCanAnalysis analysis = new PlainCanAnalysis(List.of(new Frame(1, 600, 1000), new Frame(2, 500, 1000)), 1);

        assertThat(analysis.responseNs(0)).hasValue(1100);
        assertThat(analysis.responseNs(1)).isEmpty();
    }

    @Test
    void aFrameOfUnknownRateBlocksThoseAboveIt() {
        PlainCanAnalysis analysis = new PlainCanAnalysis(
                List.of(new Frame(1, 100, 1000), new Frame(2, 300, Frame.NO_PERIOD), new Frame(3, 100, 1000)), 1);

        assertThat(analysis.responseNs(0)).hasValue(400);
        assertThat(analysis.responseNs(2)).hasValue(200);
    }

    @Test
    void identifiersOfBothLengthsRankAsInArbitration() {
        assertThat(List.of(rank(0x7FF, true), rank(1, false), rank(1 << 18, true), rank(2, false)))
                .isSorted()
                .doesNotHaveDuplicates();
    }

    private static long nanos(String millis) {
        return new BigDecimal(millis).movePointRight(6).longValueExact();
    }

    private static List<Map<String, String>> read(String name) throws IOException {
        Path file = Path.of(System.getenv().getOrDefault("CANTUS_SHARED", "../../../../shared"), "data", "sets", name);
        assumeTrue(Files.exists(file), "no " + file + "; set CANTUS_SHARED");
        List<String[]> lines = Files.readAllLines(file).stream()
                .map(line -> line.split(",", -1))
                .toList();
        String[] columns = lines.get(0);
        return lines.stream()
                .skip(1)
                .map(cells -> IntStream.range(0, columns.length)
                        .boxed()
                        .collect(Collectors.toMap(i -> columns[i], i -> cells[i])))
                .toList();
    }
}

package dev.cantus.network.dbc.parser;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.cantus.can.BitTiming;
import dev.cantus.network.PublicData;
import dev.cantus.network.dbc.Dbc;
import dev.cantus.network.dbc.DbcMessage;
import dev.cantus.network.file.NetworkReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Real files, against what cantools and canmatrix count in them. */
class PublicFilesTest {
    private static final BitTiming BUS = BitTiming.classic(500_000);

    @TestFactory
    Stream<DynamicTest> eachFileHasTheCountsThatOtherParsersFind() throws Exception {
        Path folder = PublicData.file("dbc");
        List<String> lines = Files.readAllLines(folder.resolve("expected.tsv"));
        String[] columns = lines.get(0).split("\t", -1);
        return lines.stream().skip(1).map(line -> {
            String[] cells = line.split("\t", -1);
            Map<String, String> row = new HashMap<>();
            for (int i = 1; i < columns.length; i++) {
                row.put(columns[i], cells[i]);
            }
            return dynamicTest(cells[0], () -> check(folder.resolve(cells[0]), row));
        });
    }

    private static void check(Path file, Map<String, String> expected) throws Exception {
        Dbc dbc = DbcReader.read(file);
        List<DbcMessage> all = dbc.messages();
        List<DbcMessage> periodic =
                all.stream().filter(m -> m.cycleTime() != null).toList();
        List<Long> periodsMs = periodic.stream()
                .map(m -> m.cycleTime().toMillis())
                .distinct()
                .sorted()
                .toList();
        Map<String, Object> found = new HashMap<>();
        found.put("messages", all.size());
        found.put("signals", all.stream().mapToInt(m -> m.signals().size()).sum());
        found.put("periodic", periodic.size());
        found.put("distinct_periods", periodsMs.size());
        found.put(
                "senders",
                all.stream().flatMap(m -> m.senders().stream()).distinct().count());
        found.put("ext_messages", count(all, DbcMessage::extended));
        found.put("fd_messages", count(all, DbcMessage::fd));
        found.put("ext_periodic", count(periodic, DbcMessage::extended));
        found.put("fd_periodic", count(periodic, DbcMessage::fd));
        found.put("periodic_without_sender", count(periodic, m -> m.senders().isEmpty()));
        found.put("periods_ms", periodsMs.stream().map(String::valueOf).collect(joining(",")));
        found.replaceAll((column, value) -> value.toString());
        double loadPercent = Double.parseDouble(expected.remove("load_500k_pct"));

        assertThat(found).isEqualTo(expected);
        assertThat(periodic.stream().mapToDouble(PublicFilesTest::loadPercent).sum())
                .isCloseTo(loadPercent, within(1e-4));
        assertThat(dbc.warnings()).noneMatch(warning -> warning.contains("skipped"));
        assertThat(NetworkReader.read(file, Map.of()).channels()).hasSameSizeAs(all);
    }

    private static double loadPercent(DbcMessage m) {
        return 100.0
                * BUS.worstCaseNs(m.extended(), m.fd(), m.length())
                / m.cycleTime().toNanos();
    }

    private static long count(List<DbcMessage> messages, Predicate<DbcMessage> test) {
        return messages.stream().filter(test).count();
    }
}

package dev.cantus.simulator.analysis;

import dev.cantus.protocol.Terms;
import dev.cantus.simulator.Report;
import dev.cantus.support.json.Json;
import dev.cantus.support.text.Table;
import dev.cantus.support.text.Units;
import java.util.Comparator;
import java.util.List;

/** Condition C4: the response times by which admission has judged the sporadic streams. */
record SporadicResponsesSection(List<Report.Row> rows) implements Section {
    static SporadicResponsesSection of(Report report) {
        return new SporadicResponsesSection(report.rows().stream()
                .filter(row -> row.terms() instanceof Terms.Sporadic)
                .toList());
    }

    boolean holds() {
        return rows.stream().allMatch(row -> row.worstCaseNs() != null);
    }

    @Override
    public void describe(SectionWriter out) {
        if (rows.isEmpty()) {
            return;
        }
        out.heading("Sporadic streams, beside a full hard window")
                .line("C4 " + (holds() ? "holds." : "does not hold."))
                .table(
                        new Table("tightest first", "publisher", ">deadline", ">response"),
                        rows.stream()
                                .sorted(Comparator.comparingLong(SporadicResponsesSection::slackNs))
                                .toList(),
                        SporadicResponsesSection::cells);
    }

    @Override
    public void addTo(Json analysis) {
        List<Json> streams = rows.stream()
                .map(row -> new Json()
                        .put("subject", row.subject())
                        .put("publisher", row.publisher())
                        .putMicros("deadline_us", deadlineNs(row))
                        .putMicros("response_us", row.worstCaseNs()))
                .toList();
        analysis.put("c4", new Json().put("holds", holds()).put("streams", streams));
    }

    private static List<Object> cells(Report.Row row) {
        Long responseNs = row.worstCaseNs();
        return List.of(
                row.subject(),
                row.publisher(),
                Units.time(deadlineNs(row)),
                responseNs == null ? "refused" : Units.time(responseNs));
    }

    private static long slackNs(Report.Row row) {
        Long responseNs = row.worstCaseNs();
        return responseNs == null ? Long.MIN_VALUE : deadlineNs(row) - responseNs;
    }

    private static long deadlineNs(Report.Row row) {
        return ((Terms.Sporadic) row.terms()).deadlineNs();
    }
}

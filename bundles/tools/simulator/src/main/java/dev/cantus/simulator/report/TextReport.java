package dev.cantus.simulator.report;

import static java.util.Objects.requireNonNull;

import dev.cantus.management.TermsText;
import dev.cantus.masterless.plan.Plan;
import dev.cantus.masterless.plan.PlanText;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.ChannelClass;
import dev.cantus.protocol.Terms;
import dev.cantus.scheduling.analysis.admission.ProvenRequirements;
import dev.cantus.simulator.ControlTimes;
import dev.cantus.simulator.Report;
import dev.cantus.support.text.Table;
import dev.cantus.support.text.Units;
import dev.cantus.support.text.Wording;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** A report for people: the bus, a table of its streams, remarks, and last the verdict. */
public final class TextReport {
    private final Report report;
    private final StringBuilder text = new StringBuilder();

    private TextReport(Report report) {
        this.report = report;
    }

    public static String of(Report report) {
        return of(report, "");
    }

    /** As above, with further paragraphs before the verdict. */
    public static String of(Report report, String paragraphs) {
        TextReport page = new TextReport(report).heading().table(report.rows()).remarks();
        boolean runsOn = !paragraphs.isEmpty() && !page.text.toString().endsWith("\n\n");
        page.text.append(runsOn ? "\n" : "").append(paragraphs);
        return page.verdict().text.toString();
    }

    /** Returns what fits a screen: the busiest streams and the totals so far, with what matters least on the right. */
    public static String live(Report report, int maxRows) {
        List<Report.Row> shown = report.rows().size() <= maxRows
                ? report.rows()
                : report.rows().stream()
                        .sorted(Comparator.comparingLong(
                                row -> -requireNonNull(row.measured()).published()))
                        .limit(maxRows)
                        .toList();
        Table table = new Table("subject", "class", ">timing", ">delivered", ">missed", ">max latency", "publisher");
        for (Report.Row row : shown) {
            Report.Measured measured = requireNonNull(row.measured());
            table.row(
                    row.subject(),
                    row.terms().channelClass().label(),
                    TermsText.timing(row.terms()),
                    measured.delivered(),
                    measured.missed(),
                    measured.maxLatencyNs() == 0 ? null : Units.time(measured.maxLatencyNs()),
                    row.publisher());
        }
        TextReport live = new TextReport(report).heading();
        live.text.append(table);
        if (shown.size() < report.rows().size()) {
            live.line("... and " + (report.rows().size() - shown.size()) + " more");
        }
        return live.line("").line(progress(report)).text.toString();
    }

    /** Returns the totals of a run in one line. */
    public static String progress(Report report) {
        Report.Run run = requireNonNull(report.run());
        return String.format(
                Locale.ROOT,
                "%.1f s, %s: delivered %d hrt, %d srt, %d nrt; missed %d hrt",
                run.durationNs() / 1e9,
                Wording.count(run.cycles(), report.compiled().plan().isPresent() ? "round" : "cycle"),
                report.total(ChannelClass.HRT, Report.Measured::delivered),
                report.total(ChannelClass.SRT, Report.Measured::delivered),
                report.total(ChannelClass.NRT, Report.Measured::delivered),
                report.total(ChannelClass.HRT, Report.Measured::missed));
    }

    private TextReport heading() {
        BusParameters bus = report.compiled().bus();
        Optional<Plan> plan = report.compiled().plan();
        line("%s, %s %s, host latency %s, %s%s"
                .formatted(
                        Wording.bus(bus.timing()),
                        plan.isPresent() ? "round" : "cycle",
                        Units.time(bus.cycleNs()),
                        Units.time(bus.hostLatencyNs()),
                        plan.map(given -> given.timing() + " timing").orElse("policy " + report.policy()),
                        bus.abortable() ? "" : ", not abortable"));
        plan.ifPresent(given -> line(new PlanText(given).summary()));
        boolean someRefused = report.compiled().refusals() > 0;
        if (someRefused) {
            line(String.format(
                    Locale.ROOT, "The file's periodic streams ask for %.1f%% of the bus", 100 * report.askedLoad()));
        }
        ProvenRequirements proven = report.proven();
        if (proven != null) {
            line(String.format(
                    Locale.ROOT,
                    "%s take %.1f%% of the bus, and %.1f%% of the hard window of %s",
                    someRefused ? "Those that are admitted" : "Periodic streams",
                    100 * proven.periodicLoadNs() / bus.cycleNs(),
                    100 * proven.periodicLoadNs() / Math.max(1, proven.hardWindowNs()),
                    Units.time(proven.hardWindowNs())));
        }
        return line("");
    }

    private TextReport table(List<Report.Row> rows) {
        Table table = report.run() == null
                ? new Table(
                        "subject",
                        "class",
                        "publisher",
                        ">bytes",
                        ">timing",
                        ">deadline",
                        ">worst case",
                        ">slack",
                        ">stall tolerance")
                : new Table(
                        "subject",
                        "class",
                        "publisher",
                        ">timing",
                        ">worst case",
                        ">max latency",
                        ">delivered",
                        ">missed");
        for (Report.Row row : rows) {
            Terms terms = row.terms();
            Long deadlineNs = TermsText.deadlineNs(terms);
            Long worstNs = row.worstCaseNs();
            String worst = row.stream() == null ? "refused" : Wording.time(worstNs);
            Report.Measured measured = row.measured();
            if (measured == null) {
                table.row(
                        row.subject(),
                        terms.channelClass().label(),
                        row.publisher(),
                        terms.bytes(),
                        TermsText.timing(terms),
                        Wording.time(deadlineNs),
                        worst,
                        deadlineNs == null || worstNs == null ? null : Units.time(deadlineNs - worstNs),
                        TermsText.stallTolerance(row.bounds()));
            } else {
                table.row(
                        row.subject(),
                        terms.channelClass().label(),
                        row.publisher(),
                        TermsText.timing(terms),
                        worst,
                        measured.maxLatencyNs() == 0 ? null : Units.time(measured.maxLatencyNs()),
                        measured.delivered(),
                        measured.missed() + (measured.expired() == 0 ? "" : ", " + measured.expired() + " expired"));
            }
        }
        // With one publisher the column says nothing, and without it a demo's summary fits 80 columns.
        boolean onePublisher =
                rows.stream().map(Report.Row::publisher).distinct().count() == 1;
        text.append(report.run() != null && onePublisher ? table.without("publisher") : table);
        return this;
    }

    private TextReport remarks() {
        line("");
        report.rows().stream()
                .filter(row -> !row.note().isEmpty())
                .map(row -> row.subject() + ": " + row.note() + ".")
                .distinct()
                .forEach(this::line);
        report.rows().stream()
                .flatMap(row -> TermsText.sequence(row.subject(), row.stream(), row.bounds()).stream())
                .distinct()
                .forEach(this::line);
        if (report.compiled().plan().isPresent() && report.run() == null) {
            line(
                    "With no master, a frame has no second chance: a host that is later than the host latency loses the instance.");
        }
        if (report.compiled().grants().fits()) {
            report.rows().stream()
                    .filter(row -> row.stream() == null)
                    .forEach(row ->
                            line(row.subject() + " from " + row.publisher() + " is refused: " + row.reason() + "."));
        }
        Report.Run run = report.run();
        if (run != null) {
            run.events().forEach(event -> line(event + "."));
        }
        return this;
    }

    private TextReport verdict() {
        ProvenRequirements proven = report.proven();
        Report.Run run = report.run();
        if (run == null && report.schedulable()) {
            ControlTimes.of(report.compiled())
                    .ifPresent(times -> line("From power-on with empty stores, every stream runs within "
                            + Units.time(times.powerOnNs()) + "."));
        }
        if (!report.compiled().grants().fits()) {
            line("It does not fit: " + report.compiled().grants().reason() + ".");
        } else if (!report.schedulable()) {
            line("It does not fit: " + report.compiled().refusals() + " of "
                    + Wording.count(report.rows().size(), "stream") + " cannot be admitted.");
        } else if (run == null && proven == null) {
            line("It fits: every hard deadline holds.");
        } else if (run == null && proven != null) {
            line("It fits: every hard deadline holds, "
                    + (proven.proof().exact()
                            ? "by exact analysis."
                            : "by a bound, since the schedule takes too long to repeat."));
        }
        return run == null ? this : totals(run);
    }

    private TextReport totals(Report.Run run) {
        line(progress(report) + ".");
        long recovered = report.total(ChannelClass.HRT, Report.Measured::recovered);
        if (recovered > 0) {
            line("A second chance saved " + Wording.count(recovered, "periodic event") + ".");
        }
        if (run.busy() != null) {
            line(String.format(
                    Locale.ROOT,
                    "The bus was busy %.1f%% of the time, and lost %s.",
                    100 * run.busy(),
                    Wording.count(run.lostCycles(), "cycle")));
        }
        if (run.coldStart() != null) {
            Long readyNs = run.coldStart().readyNs();
            line(
                    readyNs == null
                            ? "After the cold start, some streams have yet to run."
                            : "After the cold start, every admitted stream had run by " + Units.time(readyNs) + ".");
        }
        Report.HostFigures host = run.host();
        if (host != null) {
            line("This host woke later than its budget %d of %d times, at worst by %s, which cost %s and %s."
                    .formatted(
                            host.lateWakeUps(),
                            host.wakeUps(),
                            Units.time(host.worstLatenessNs()),
                            Wording.count(host.missed(), "periodic event"),
                            Wording.count(run.lostCycles(), "cycle")));
        }
        return this;
    }

    private TextReport line(String line) {
        text.append(Table.plain(line)).append('\n');
        return this;
    }
}

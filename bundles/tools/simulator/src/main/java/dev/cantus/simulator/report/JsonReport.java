package dev.cantus.simulator.report;

import dev.cantus.management.TermsText;
import dev.cantus.masterless.plan.Plan;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import dev.cantus.scheduling.analysis.admission.ProvenRequirements;
import dev.cantus.simulator.ControlTimes;
import dev.cantus.simulator.Report;
import dev.cantus.support.json.Json;

/** A report as JSON. Other programs rely on these names. */
public final class JsonReport {
    private static final int FORMAT = 1;

    private JsonReport() {}

    public static Json of(Report report) {
        BusParameters bus = report.compiled().bus();
        ProvenRequirements proven = report.proven();
        Plan plan = report.compiled().plan().orElse(null);
        Json json = new Json()
                .put("format", FORMAT)
                .put("schedulable", report.schedulable())
                .put("timing", plan == null ? "master" : plan.timing())
                .put("policy", plan == null ? report.policy() : null)
                .put("bitrate", bus.timing().bitrate())
                .put(
                        "data_bitrate",
                        bus.timing().fd() ? Integer.valueOf(bus.timing().dataBitrate()) : null)
                .put("abortable", bus.abortable())
                .putMicros("cycle_us", bus.cycleNs())
                .putMicros(
                        "hard_window_us", proven != null ? proven.hardWindowNs() : plan != null ? plan.reservedNs() : 0)
                .putMicros("host_latency_us", bus.hostLatencyNs())
                .put("exact", proven != null ? proven.proof().exact() : plan == null || plan.isCalendar())
                .put(
                        "periodic_load",
                        (proven != null ? proven.periodicLoadNs() : plan != null ? (double) plan.periodicNs() : 0)
                                / bus.cycleNs())
                .put("asked_load", report.askedLoad());
        ControlTimes.of(report.compiled())
                .ifPresent(times ->
                        json.putMicros("power_on_us", times.powerOnNs()).putMicros("answer_us", times.answerNs()));
        Report.Run run = report.run();
        if (run != null) {
            json.put("seconds", run.durationNs() / 1e9)
                    .put("cycles", run.cycles())
                    .put("lost_cycles", run.lostCycles())
                    .put("busy", run.busy())
                    .put("events", run.events());
            if (run.coldStart() != null) {
                json.putMicros("ready_us", run.coldStart().readyNs());
            }
            Report.HostFigures host = run.host();
            if (host != null) {
                json.put(
                        "host",
                        new Json()
                                .put("wake_ups", host.wakeUps())
                                .put("late_wake_ups", host.lateWakeUps())
                                .putMicros("max_lateness_us", host.worstLatenessNs())
                                .put("missed", host.missed()));
            }
        }
        return json.put("warnings", report.compiled().network().warnings())
                .put("channels", report.rows().stream().map(JsonReport::channel).toList());
    }

    private static Json channel(Report.Row row) {
        Terms terms = row.terms();
        StreamInfo stream = row.stream();
        Json json = new Json()
                .put("subject", row.subject())
                .put("class", terms.channelClass().label())
                .put("publisher", row.publisher())
                .put("bytes", terms.bytes())
                .put("admitted", stream != null);
        if (stream == null) {
            json.put("reason", row.reason());
        }
        if (!row.note().isEmpty()) {
            json.put("note", row.note());
        }
        json.putMicros("period_us", TermsText.periodNs(terms))
                .putMicros("deadline_us", TermsText.deadlineNs(terms))
                .putMicros("worst_case_us", row.worstCaseNs());
        TermsText.putPeriodic(json, stream, row.bounds());
        Report.Measured measured = row.measured();
        if (measured != null) {
            json.put("node", stream == null ? null : Integer.valueOf(stream.node()))
                    .put("tag", stream == null ? null : Integer.valueOf(stream.tag()))
                    .put("published", measured.published())
                    .put("delivered", measured.delivered())
                    .put("missed", measured.missed())
                    .put("expired", measured.expired())
                    .put("recovered", measured.recovered())
                    .putMicros("max_latency_us", measured.maxLatencyNs());
        }
        return json;
    }
}

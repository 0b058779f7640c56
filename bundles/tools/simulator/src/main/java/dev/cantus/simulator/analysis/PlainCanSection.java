package dev.cantus.simulator.analysis;

import static dev.cantus.simulator.analysis.SectionWriter.percent;
import static dev.cantus.support.text.Wording.count;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import dev.cantus.network.dbc.Dbc;
import dev.cantus.network.dbc.DbcMessage;
import dev.cantus.protocol.Terms;
import dev.cantus.scheduling.analysis.admission.ProvenRequirements;
import dev.cantus.scheduling.analysis.comparison.PlainCanAnalysis;
import dev.cantus.scheduling.analysis.comparison.PlainCanAnalysis.Frame;
import dev.cantus.simulator.Report;
import dev.cantus.support.json.Json;
import dev.cantus.support.text.Table;
import dev.cantus.support.text.Units;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The periodic messages of a DBC file on plain CAN, with their own identifiers and formats, beside the same on Cantus.
 *
 * @param cantusLoad the admitted periodic frames and the trigger
 * @param unrated how many messages have no cycle time or need a transport protocol, and so count only as blocking
 */
record PlainCanSection(List<Pair> pairs, double plainLoad, double cantusLoad, int unrated) implements Section {
    /** A time is null if it has no bound on plain CAN, or if Cantus has refused the stream. */
    record Pair(
            String subject,
            DbcMessage message,
            long periodNs,
            @Nullable Long plainNs,
            @Nullable Long cantusNs) {
        boolean lateOnPlainCan() {
            return tightness() > 1;
        }

        boolean soonerOnCantus() {
            return cantusNs != null && (plainNs == null || cantusNs < plainNs);
        }

        boolean soonerOnPlainCan() {
            return plainNs != null && (cantusNs == null || plainNs < cantusNs);
        }

        double tightness() {
            return plainNs == null ? Double.POSITIVE_INFINITY : (double) plainNs / periodNs;
        }
    }

    /** Each message has become one channel with one publisher, so the report's rows are in the order of the file. */
    static PlainCanSection of(Dbc dbc, Report report) {
        BitTiming timing = report.compiled().bus().timing();
        List<Frame> frames = IntStream.range(0, dbc.messages().size())
                .mapToObj(i -> frame(dbc.messages().get(i), report.rows().get(i), timing))
                .toList();
        PlainCanAnalysis analysis = new PlainCanAnalysis(frames, timing.bitsNs(1));
        List<Pair> pairs = new ArrayList<>();
        for (int i = 0; i < frames.size(); i++) {
            if (frames.get(i).periodNs() != Frame.NO_PERIOD) {
                OptionalLong plainNs = analysis.responseNs(i);
                Report.Row row = report.rows().get(i);
                pairs.add(new Pair(
                        row.subject(),
                        dbc.messages().get(i),
                        frames.get(i).periodNs(),
                        plainNs.isPresent() ? Long.valueOf(plainNs.getAsLong()) : null,
                        row.worstCaseNs()));
            }
        }
        ProvenRequirements proven = report.proven();
        double cantusNs = proven == null
                ? 0
                : proven.periodicLoadNs() + (double) proven.budget().triggerNs();
        return new PlainCanSection(
                pairs,
                frames.stream().mapToDouble(Frame::load).sum(),
                cantusNs / report.compiled().bus().cycleNs(),
                frames.size() - pairs.size());
    }

    @Override
    public void describe(SectionWriter out) {
        if (pairs.isEmpty()) {
            return;
        }
        out.heading("The same messages on plain CAN, with no jitter and no errors")
                .table(
                        new Table("tightest first", ">id", ">period", ">plain CAN", ">Cantus"),
                        pairs.stream()
                                .sorted(Comparator.comparingDouble(Pair::tightness)
                                        .reversed())
                                .toList(),
                        PlainCanSection::cells)
                .line("Of %s, %d can overrun the period on plain CAN, and Cantus refuses %d."
                        .formatted(count(pairs.size(), "periodic message"), number(Pair::lateOnPlainCan), refused()))
                .line("Gains: a shorter worst case for %d, and bounds that hold whatever else is sent."
                        .formatted(number(Pair::soonerOnCantus)))
                .line("Costs: a longer worst case or none for %d, and a load of %s with the trigger%s, against %s."
                        .formatted(
                                number(Pair::soonerOnPlainCan),
                                percent(cantusLoad),
                                refused() > 0 ? " and without the refused" : "",
                                percent(plainLoad)));
        if (unrated > 0) {
            out.line("Plain CAN is flattered: it counts " + count(unrated, "message")
                    + " of unknown rate only as one blocking frame.");
        }
    }

    @Override
    public void addTo(Json analysis) {
        analysis.put(
                "plain_can",
                new Json()
                        .put("load", plainLoad)
                        .put("cantus_load", cantusLoad)
                        .put("late", number(Pair::lateOnPlainCan))
                        .put("refused", refused())
                        .put("sooner_on_cantus", number(Pair::soonerOnCantus))
                        .put("sooner_on_plain_can", number(Pair::soonerOnPlainCan))
                        .put("unrated", unrated)
                        .put(
                                "messages",
                                pairs.stream().map(PlainCanSection::json).toList()));
    }

    private long refused() {
        return number(pair -> pair.cantusNs() == null);
    }

    private long number(Predicate<Pair> which) {
        return pairs.stream().filter(which).count();
    }

    private static Frame frame(DbcMessage message, Report.Row row, BitTiming timing) {
        int bytes = Math.min(message.length(), message.fd() ? CanFrame.FD_BYTES : CanFrame.CLASSIC_BYTES);
        return new Frame(
                PlainCanAnalysis.rank(message.id(), message.extended()),
                message.worstCaseNs(timing, message.fd()),
                bytes == message.length() && row.asked() instanceof Terms.Periodic terms
                        ? terms.periodNs()
                        : Frame.NO_PERIOD);
    }

    private static List<Object> cells(Pair pair) {
        Long plainNs = pair.plainNs();
        Long cantusNs = pair.cantusNs();
        int id = pair.message().id();
        return List.of(
                pair.subject(),
                pair.message().extended() ? "%08X".formatted(id) : "%03X".formatted(id),
                Units.time(pair.periodNs()),
                plainNs == null ? "unbounded" : Units.time(plainNs),
                cantusNs == null ? "refused" : Units.time(cantusNs));
    }

    private static Json json(Pair pair) {
        return new Json()
                .put("subject", pair.subject())
                .put("id", pair.message().id())
                .put("extended", pair.message().extended())
                .put("fd", pair.message().fd())
                .putMicros("period_us", pair.periodNs())
                .putMicros("response_us", pair.plainNs())
                .putMicros("cantus_us", pair.cantusNs());
    }
}

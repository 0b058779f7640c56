package dev.cantus.simulator;

import dev.cantus.can.CanFrame;
import dev.cantus.master.admission.InitialTables;
import dev.cantus.masterless.plan.ChainTables;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.ChannelClass;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.directory.CallSubjects;
import dev.cantus.protocol.grants.Grants;
import dev.cantus.protocol.grants.PeriodicBounds;
import dev.cantus.protocol.grants.Sequences;
import dev.cantus.scheduling.analysis.admission.ProvenRequirements;
import dev.cantus.scheduling.service.MasterState;
import dev.cantus.support.text.Units;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.function.ToLongFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * What {@code analyze}, {@code simulate} and {@code demo} have to say of a network.
 *
 * @param proven the one in force at the end; null if the bus has no master, or could not even run empty
 * @param run null for an analysis
 */
public record Report(
        CompiledNetwork compiled,
        @Nullable ProvenRequirements proven,
        List<Row> rows,
        @Nullable Run run) {
    /**
     * One publisher of one subject.
     *
     * @param stream null if it was refused
     * @param note how it differs from what the file asked for, or an empty text
     */
    public record Row(
            String subject,
            String publisher,
            Terms asked,
            @Nullable StreamInfo stream,
            String reason,
            String note,
            @Nullable Long worstCaseNs,
            @Nullable PeriodicBounds bounds,
            @Nullable Measured measured) {
        /** Returns the terms as scheduled, or as asked for if it was refused. */
        public Terms terms() {
            return stream != null ? stream.terms() : asked;
        }

        Row measured(@Nullable StreamInfo lastKnown, @Nullable Long highestWorstCaseNs, Measured figures) {
            boolean removed = stream == null && lastKnown != null;
            return new Row(
                    subject,
                    publisher,
                    asked,
                    lastKnown,
                    reason,
                    removed ? reason : note,
                    highestWorstCaseNs,
                    bounds,
                    figures);
        }
    }

    /** A stream's figures. Its latency is measured between the same two points as its worst case. */
    public record Measured(
            long published, long delivered, long missed, long expired, long recovered, long maxLatencyNs) {}

    /**
     * The figures of a whole run.
     *
     * @param busy the share of the time that the bus carried frames, where that was measured
     * @param host null in virtual time
     * @param events what became of the scenario's requests
     */
    public record Run(
            long durationNs,
            long cycles,
            long lostCycles,
            @Nullable Double busy,
            @Nullable HostFigures host,
            List<String> events,
            @Nullable ColdStart coldStart) {
        public Run(
                long durationNs,
                long cycles,
                long lostCycles,
                @Nullable Double busy,
                @Nullable HostFigures host,
                List<String> events) {
            this(durationNs, cycles, lostCycles, busy, host, events, null);
        }

        Run afterColdStart(@Nullable Long readyNs) {
            return new Run(durationNs, cycles, lostCycles, busy, host, events, new ColdStart(readyNs));
        }
    }

    /** When the last stream first ran, or null if one has yet to. */
    public record ColdStart(@Nullable Long readyNs) {}

    /** How a real host kept its budget, and how many periodic frames it cost where it did not. */
    public record HostFigures(long wakeUps, long lateWakeUps, long worstLatenessNs, long missed) {}

    /** Returns the analysis of a compiled network. */
    public static Report of(CompiledNetwork compiled) {
        if (compiled.grants().fits()) {
            Grants grants = compiled.grants().get();
            return of(compiled, grants instanceof InitialTables commission ? commission.state() : grants);
        }
        return new Report(
                compiled,
                null,
                compiled.streams().stream()
                        .map(requested -> refused(compiled, requested))
                        .toList(),
                null);
    }

    /** Returns the streams of the file as they are granted now, and after them those that applications have added. */
    public static Report of(CompiledNetwork compiled, Grants grants) {
        Map<List<String>, Roster.Entry> entries = new LinkedHashMap<>();
        grants.roster().streams().stream()
                .filter(entry ->
                        !entry.asked().equals(Workload.FLOOD) && !entry.asked().equals(ChainTables.DOWNLOAD))
                .forEach(entry -> entries.putIfAbsent(
                        List.of(
                                entry.asked().subject(),
                                grants.nameOf(entry.stream().node())),
                        entry));
        Map<StreamInfo, PeriodicBounds> bounds = grants.periodicBounds();
        Sequences sequences = new Sequences(grants.roster().streams());
        List<Row> rows = new ArrayList<>();
        for (CompiledNetwork.RequestedStream requested : compiled.streams()) {
            Roster.Entry entry = entries.remove(
                    List.of(requested.channel().subject(), requested.wish().node()));
            rows.add(
                    entry == null
                            ? refused(compiled, requested)
                            : admitted(
                                    grants,
                                    bounds,
                                    sequences,
                                    entry,
                                    requested.channel().bytes()));
        }
        entries.values().stream()
                .filter(entry -> !CallSubjects.carriesCalls(entry.asked().subject()))
                .sorted(Comparator.comparing(entry -> entry.asked().subject()))
                .forEach(entry -> rows.add(admitted(
                        grants, bounds, sequences, entry, entry.asked().terms().bytes())));
        return new Report(compiled, grants instanceof MasterState masters ? masters.proven() : null, rows, null);
    }

    /** Returns this report with the figures of a run. */
    public Report after(Run figures, UnaryOperator<Row> measure) {
        return new Report(compiled, proven, rows.stream().map(measure).toList(), figures);
    }

    public boolean schedulable() {
        return compiled.fits();
    }

    public String policy() {
        return (proven != null ? proven.policy() : compiled.policy()).name();
    }

    /** Returns the sum of one figure over the streams of a class. */
    public long total(ChannelClass channelClass, ToLongFunction<Measured> figure) {
        return rows.stream()
                .filter(row -> row.terms().channelClass() == channelClass)
                .map(Row::measured)
                .filter(Objects::nonNull)
                .mapToLong(figure)
                .sum();
    }

    private static Row refused(CompiledNetwork compiled, CompiledNetwork.RequestedStream requested) {
        return new Row(
                requested.channel().subject(),
                requested.wish().node(),
                requested.wish().announcement().terms(),
                null,
                compiled.refusal(requested).orElse("it was removed during the run, or is yet to be announced"),
                "",
                null,
                null,
                null);
    }

    private static Row admitted(
            Grants grants,
            Map<StreamInfo, PeriodicBounds> bounds,
            Sequences sequences,
            Roster.Entry entry,
            int bytesInFile) {
        Terms asked = entry.asked().terms();
        StreamInfo stream = entry.stream();
        StringJoiner note = new StringJoiner(", and ");
        if (asked instanceof Terms.Periodic wish && stream.terms() instanceof Terms.Periodic got) {
            if (wish.periodNs() != got.periodNs()) {
                note.add("its period of " + Units.time(wish.periodNs()) + " is rounded down to "
                        + Units.time(got.periodNs()));
            }
            if (wish.deadlineNs() != got.deadlineNs() && wish.deadlineNs() != wish.periodNs()) {
                note.add("its deadline of " + Units.time(wish.deadlineNs()) + " is rounded down to "
                        + Units.time(got.deadlineNs()));
            }
            if (wish.phaseNs() != Terms.Periodic.OPEN_PHASE && wish.phaseNs() != got.phaseNs()) {
                note.add("its phase of " + Units.time(wish.phaseNs()) + " is rounded down to "
                        + Units.time(got.phaseNs()));
            }
        }
        if (grants instanceof MasterState) {
            sequences.whyUnplaced(entry).ifPresent(note::add);
        }
        if (bytesInFile != asked.bytes() && CanFrame.paddedLength(bytesInFile) == asked.bytes()) {
            note.add("its " + bytesInFile + " bytes are padded to " + asked.bytes());
        }
        return new Row(
                entry.asked().subject(),
                grants.nameOf(stream.node()),
                asked,
                stream,
                "",
                note.toString(),
                grants.worstCaseNs(stream),
                bounds.get(stream),
                null);
    }

    /** Returns the largest share of the bus that the periodic streams would take, if all ran as they were asked for. */
    public double askedLoad() {
        BusParameters bus = compiled.bus();
        return rows.stream()
                .mapToDouble(row -> row.asked() instanceof Terms.Periodic terms
                        ? (double) bus.frameNs(
                                        Math.min(terms.bytes(), bus.timing().maxBytes()))
                                / terms.periodNs()
                        : 0)
                .sum();
    }
}

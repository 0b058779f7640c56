package dev.cantus.master.admission;

import static java.util.Objects.requireNonNull;

import dev.cantus.master.tables.CandidateStream;
import dev.cantus.master.tables.MutableRoster;
import dev.cantus.master.tables.Update;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.Terms;
import dev.cantus.scheduling.analysis.Verdict;
import dev.cantus.scheduling.analysis.admission.ProvenRequirements;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntConsumer;

/** Admits many streams at once, before the bus starts.  */
final class BatchAdmission {

    private static final int SLOW_CYCLES = 1000;

    private final Admission admission;
    private final BusParameters bus;
    private final MutableRoster rows;
    private final Map<CandidateStream, InitialTables.WantedStream> hard = new LinkedHashMap<>();
    private final Map<InitialTables.WantedStream, String> refusals = new LinkedHashMap<>();
    private final Map<String, Integer> numbers = new HashMap<>();
    private ProvenRequirements proven;

    BatchAdmission(Admission admission, ProvenRequirements empty, Roster start, List<String> nodes) {
        this.admission = admission;
        this.bus = admission.rules().bus();
        this.proven = empty;
        this.rows = new MutableRoster(start);
        nodes.forEach(rows::enrol);
        rows.withhold(admission.rules().devices().takenTags());
    }

    InitialTables admit(List<InitialTables.WantedStream> wishes, IntConsumer progress) {
        wishes.forEach(this::bind);
        return admitBound(progress);
    }

    /** Takes a stream that already has its node and its tags. */
    void add(CandidateStream candidate, InitialTables.WantedStream wish) {
        Optional<String> misfit = candidate.misfit(bus);
        if (misfit.isPresent()) {
            refusals.put(wish, misfit.get());
        } else if (candidate.isHard()) {
            hard.put(candidate, wish);
        } else {
            rows.put(candidate.unreserved());
        }
    }

    InitialTables admitBound(IntConsumer progress) {
        // Very slow streams go last, because each proof that includes one has a long hyperperiod to play.
        HalvingSearch found = search(
                hard.keySet().stream()
                        .sorted(Comparator.comparing(a -> HalvingSearch.freedom(a) / bus.cycleNs() > SLOW_CYCLES))
                        .toList(),
                progress);
        found.admitted.forEach(rows::put);
        found.refusals.forEach((candidate, why) -> refusals.put(requireNonNull(hard.get(candidate)), why));
        placeSequences();
        return new InitialTables(rows.roster(), proven, Collections.unmodifiableMap(refusals));
    }

    boolean fitsWhole(List<InitialTables.WantedStream> wishes) {
        wishes.stream()
                .filter(wish -> wish.announcement().frameBytes() <= bus.timing().maxBytes())
                .forEach(this::bind);
        return refusals.isEmpty()
                && new HalvingSearch(admission, proven, decided -> {}).admitTogether(List.copyOf(hard.keySet()));
    }

    private void bind(InitialTables.WantedStream wish) {
        int node = numbers.computeIfAbsent(wish.node(), name -> rows.enrol(name, wish.controller()));
        Verdict<CandidateStream> applied = node == MutableRoster.NONE_LEFT
                ? new Verdict.Unfit<>("all " + Identifier.NODES + " node numbers are taken")
                : rows.apply(node, wish.announcement(), true);
        if (applied.fits()) {
            add(applied.get(), wish);
        } else {
            refusals.put(wish, applied.reason());
        }
    }

    /** Halving takes many proofs, so it is tried with quick ones first. Their result stands if the policy itself then meets it. */
    private HalvingSearch search(List<CandidateStream> all, IntConsumer progress) {
        HalvingSearch exact = new HalvingSearch(admission, proven, progress);
        if (all.size() <= 1) {
            exact.admitOrSplit(all);
        } else if (!exact.admitTogether(all)) {
            HalvingSearch quick =
                    new HalvingSearch(new Admission(admission.rules(), admission.policy(), true), proven, progress);
            quick.split(all);
            Verdict<ProvenRequirements> confirmed =
                    admission.prove(quick.proven().requirements());
            if (confirmed.fits()) {
                proven = confirmed.get();
                return quick;
            }
            exact.split(all);
        }
        proven = exact.proven();
        return exact;
    }

    private void placeSequences() {
        SequencePlacer placer = new SequencePlacer(rows, bus);
        for (Update.Place place = placer.next(); place != null; place = placer.next()) {
            Roster.Entry running = rows.find(place.node(), place.tag()).orElseThrow();
            CandidateStream candidate = CandidateStream.of(running, rows.controllerOf(place.node()))
                    .on(place.applyTo((Terms.Periodic) running.stream().terms()));
            Verdict<Admission.Admitted> verdict = admission.admit(
                    proven.requirements().without(running.stream()), candidate, HalvingSearch.START_UP_CYCLES);
            if (verdict.fits()) {
                proven = verdict.get().proven();
                rows.put(new Roster.Entry(running.asked(), verdict.get().entry().stream(), running.changed()));
            }
        }
    }
}

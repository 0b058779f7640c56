package dev.cantus.master.admission;

import static java.util.Objects.requireNonNull;

import dev.cantus.master.tables.CandidateStream;
import dev.cantus.master.tables.MutableRoster;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.trigger.Trigger;
import dev.cantus.scheduling.analysis.Verdict;
import dev.cantus.scheduling.analysis.admission.ProvenRequirements;
import dev.cantus.scheduling.analysis.admission.Requirements;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Admits many streams at once, before the bus starts. If they do not all fit, it finds which do by halving. */
final class BatchAdmission {
    /** Nodes hear the beacon in the first cycles, and nothing is released before they have. */
    private static final int START_UP_CYCLES = 4;

    /** Finding a remedy costs several admissions, so a batch gets one only for its first few refusals. */
    private static final int REMEDIES = 3;

    private static final int SLOW_CYCLES = 1000;

    private final Admission admission;
    private final BusParameters bus;
    private final MutableRoster rows;
    private final Map<CandidateStream, InitialTables.WantedStream> hard = new LinkedHashMap<>();
    private final Map<InitialTables.WantedStream, String> refusals = new LinkedHashMap<>();
    private ProvenRequirements proven;
    private int remedies;

    BatchAdmission(Admission admission, ProvenRequirements empty, Roster start, List<String> nodes) {
        this.admission = admission;
        this.bus = admission.rules().bus();
        this.proven = empty;
        this.rows = new MutableRoster(start);
        nodes.forEach(rows::enrol);
        rows.withhold(admission.rules().devices().takenTags());
    }

    InitialTables admit(List<InitialTables.WantedStream> wishes) {
        wishes.forEach(this::bind);
        return admitBound();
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

    InitialTables admitBound() {
        // Very slow streams go last, because each proof that includes one has a long hyperperiod to play.
        admitOrSplit(hard.keySet().stream()
                .sorted(Comparator.comparing(a -> freedom(a) / bus.cycleNs() > SLOW_CYCLES))
                .toList());
        return new InitialTables(rows.roster(), proven, Collections.unmodifiableMap(refusals));
    }

    boolean fitsWhole(List<InitialTables.WantedStream> wishes) {
        wishes.stream()
                .filter(wish -> wish.announcement().frameBytes() <= bus.timing().maxBytes())
                .forEach(this::bind);
        return refusals.isEmpty() && admitTogether(List.copyOf(hard.keySet()));
    }

    private void bind(InitialTables.WantedStream wish) {
        int node = rows.enrol(wish.node());
        Verdict<CandidateStream> applied = node == MutableRoster.NONE_LEFT
                ? new Verdict.Unfit<>("all " + Identifier.NODES + " node numbers are taken")
                : rows.apply(node, wish.announcement(), true);
        if (applied.fits()) {
            add(applied.get(), wish);
        } else {
            refusals.put(wish, applied.reason());
        }
    }

    private void admitOrSplit(List<CandidateStream> group) {
        if (group.size() == 1) {
            admitAlone(group.get(0));
        } else if (!admitTogether(group) && !group.isEmpty()) {
            admitOrSplit(group.subList(0, group.size() / 2));
            admitOrSplit(group.subList(group.size() / 2, group.size()));
        }
    }

    /** Open phases are either spread, which suits tight deadlines, or all alike, which packs fullest. */
    private boolean admitTogether(List<CandidateStream> group) {
        return admitTogether(group, true) || admitTogether(group, false);
    }

    private boolean admitTogether(List<CandidateStream> group, boolean spread) {
        Requirements requirements = proven.requirements();
        List<Roster.Entry> entries = new ArrayList<>();
        for (CandidateStream candidate : group.stream()
                .sorted(Comparator.comparingLong(BatchAdmission::freedom)
                        .thenComparing(a -> -a.terms().bytes()))
                .toList()) {
            long[] starts = candidate.starts(bus, requirements, START_UP_CYCLES);
            CandidateStream.Placed placed = candidate.place(
                    bus,
                    requirements,
                    spread ? starts[0] : Arrays.stream(starts).min().orElseThrow());
            requirements = placed.requirements();
            entries.add(placed.entry());
            if (requirements.periodic().size() > Trigger.maxSlots(bus)) {
                return false;
            }
        }
        Verdict<ProvenRequirements> verdict = admission.prove(requirements);
        if (verdict.fits()) {
            proven = verdict.get();
            entries.forEach(rows::put);
        }
        return verdict.fits();
    }

    private void admitAlone(CandidateStream candidate) {
        Verdict<Admission.Admitted> verdict = admission.admit(proven.requirements(), candidate, START_UP_CYCLES);
        if (verdict.fits()) {
            proven = verdict.get().proven();
            rows.put(verdict.get().entry());
        } else {
            refusals.put(
                    requireNonNull(hard.get(candidate)),
                    remedies++ < REMEDIES
                            ? admission.withRemedy(verdict.reason(), proven.requirements(), candidate, START_UP_CYCLES)
                            : verdict.reason());
        }
    }

    /** Streams with the least choice are placed first: fixed phases, and then short periods. */
    private static long freedom(CandidateStream candidate) {
        return candidate.terms() instanceof Terms.Periodic periodic && periodic.phaseNs() == Terms.Periodic.OPEN_PHASE
                ? periodic.periodNs()
                : 0;
    }
}

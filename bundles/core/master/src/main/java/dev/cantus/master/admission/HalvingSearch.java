package dev.cantus.master.admission;

import dev.cantus.master.tables.CandidateStream;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.trigger.Trigger;
import dev.cantus.scheduling.analysis.Verdict;
import dev.cantus.scheduling.analysis.admission.ProvenRequirements;
import dev.cantus.scheduling.analysis.admission.Requirements;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntConsumer;

/** Finds which of many hard streams fit, the earlier ones first, by trying them together and halving those that do not. */
final class HalvingSearch {
    /** Nodes hear the beacon in the first cycles, and nothing is released before they have. */
    static final int START_UP_CYCLES = 4;

    /** Finding a remedy costs several admissions, so only the first few refusals get one. */
    private static final int REMEDIES = 3;

    final List<Roster.Entry> admitted = new ArrayList<>();
    final Map<CandidateStream, String> refusals = new LinkedHashMap<>();

    private final Admission admission;
    private final BusParameters bus;
    private final IntConsumer progress;
    private ProvenRequirements proven;

    /** The last hears how many streams have been decided. */
    HalvingSearch(Admission admission, ProvenRequirements empty, IntConsumer progress) {
        this.admission = admission;
        this.bus = admission.rules().bus();
        this.proven = empty;
        this.progress = progress;
    }

    ProvenRequirements proven() {
        return proven;
    }

    void admitOrSplit(List<CandidateStream> group) {
        if (group.size() == 1) {
            admitAlone(group.get(0));
        } else if (!admitTogether(group) && !group.isEmpty()) {
            split(group);
        }
        progress.accept(admitted.size() + refusals.size());
    }

    void split(List<CandidateStream> group) {
        admitOrSplit(group.subList(0, group.size() / 2));
        admitOrSplit(group.subList(group.size() / 2, group.size()));
    }
    /** Open phases are either spread, which suits tight deadlines, or all alike, which packs fullest. */
    boolean admitTogether(List<CandidateStream> group) {
        return admitTogether(group, true) || admitTogether(group, false);
    }

    private boolean admitTogether(List<CandidateStream> group, boolean spread) {
        Requirements requirements = proven.requirements();
        List<Roster.Entry> entries = new ArrayList<>();
        for (CandidateStream candidate : group.stream()
                .sorted(Comparator.comparingLong(HalvingSearch::freedom)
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
            admitted.addAll(entries);
        }
        return verdict.fits();
    }

    private void admitAlone(CandidateStream candidate) {
        Verdict<Admission.Admitted> verdict = admission.admit(proven.requirements(), candidate, START_UP_CYCLES);
        if (verdict.fits()) {
            proven = verdict.get().proven();
            admitted.add(verdict.get().entry());
        } else {
            refusals.put(
                    candidate,
                    refusals.size() < REMEDIES
                            ? new Admission(admission.rules(), admission.policy())
                                    .withRemedy(verdict.reason(), proven.requirements(), candidate, START_UP_CYCLES)
                            : verdict.reason());
        }
    }
    /** Streams with the least choice are placed first: fixed phases, and then short periods. */
    static long freedom(CandidateStream candidate) {
        return candidate.terms() instanceof Terms.Periodic periodic && periodic.phaseNs() == Terms.Periodic.OPEN_PHASE
                ? periodic.periodNs()
                : 0;
    }
}

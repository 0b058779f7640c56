package dev.cantus.master;

import static java.util.Objects.requireNonNull;

import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.Trigger;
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
final class Batch {
    /** Nodes hear the beacon in the first cycles, and nothing is released before they have. */
    private static final int START_UP_CYCLES = 4;

    /** Finding a remedy costs several admissions, so a batch gets one only for its first few refusals. */
    private static final int REMEDIES = 3;

    private static final int SLOW_CYCLES = 1000;

    private final Admission admission;
    private final BusParameters bus;
    private final Registry registry;
    private final Map<Applicant, Commission.Wish> hard = new LinkedHashMap<>();
    private final Map<Commission.Wish, String> refusals = new LinkedHashMap<>();
    private ProvenRequirements timetable;
    private int remedies;

    Batch(Admission admission, ProvenRequirements empty, Roster start, List<String> nodes) {
        this.admission = admission;
        this.bus = admission.rules().bus();
        this.timetable = empty;
        this.registry = new Registry(start);
        nodes.forEach(registry::enrol);
        registry.withhold(admission.rules().devices().takenTags());
    }

    Commission admit(List<Commission.Wish> wishes) {
        wishes.forEach(this::bind);
        return admitBound();
    }

    /** Takes a stream that already has its node and its tags. */
    void add(Applicant applicant, Commission.Wish wish) {
        Optional<String> misfit = applicant.misfit(bus);
        if (misfit.isPresent()) {
            refusals.put(wish, misfit.get());
        } else if (applicant.isHard()) {
            hard.put(applicant, wish);
        } else {
            registry.put(applicant.unreserved());
        }
    }

    Commission admitBound() {
        // Very slow streams go last, because each proof that includes one has a long hyperperiod to play.
        admitOrSplit(hard.keySet().stream()
                .sorted(Comparator.comparing(a -> freedom(a) / bus.cycleNs() > SLOW_CYCLES))
                .toList());
        return new Commission(registry.roster(), timetable, Collections.unmodifiableMap(refusals));
    }

    boolean fitsWhole(List<Commission.Wish> wishes) {
        wishes.stream()
                .filter(wish -> wish.announcement().frameBytes() <= bus.timing().maxBytes())
                .forEach(this::bind);
        return refusals.isEmpty() && admitTogether(List.copyOf(hard.keySet()));
    }

    private void bind(Commission.Wish wish) {
        int node = registry.enrol(wish.node());
        Verdict<Applicant> applied = node == Registry.NONE_LEFT
                ? new Verdict.Unfit<>("all " + Identifier.NODES + " node numbers are taken")
                : registry.apply(node, wish.announcement());
        if (applied.fits()) {
            add(applied.get(), wish);
        } else {
            refusals.put(wish, applied.reason());
        }
    }

    private void admitOrSplit(List<Applicant> group) {
        if (group.size() == 1) {
            admitAlone(group.get(0));
        } else if (!admitTogether(group) && !group.isEmpty()) {
            admitOrSplit(group.subList(0, group.size() / 2));
            admitOrSplit(group.subList(group.size() / 2, group.size()));
        }
    }

    /** Open phases are either spread, which suits tight deadlines, or all alike, which packs fullest. */
    private boolean admitTogether(List<Applicant> group) {
        return admitTogether(group, true) || admitTogether(group, false);
    }

    private boolean admitTogether(List<Applicant> group, boolean spread) {
        Requirements requirements = timetable.requirements();
        List<Roster.Entry> entries = new ArrayList<>();
        for (Applicant applicant : group.stream()
                .sorted(Comparator.comparingLong(Batch::freedom)
                        .thenComparing(a -> -a.terms().bytes()))
                .toList()) {
            long[] starts = applicant.starts(bus, requirements, START_UP_CYCLES);
            Applicant.Placed placed = applicant.place(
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
            timetable = verdict.get();
            entries.forEach(registry::put);
        }
        return verdict.fits();
    }

    private void admitAlone(Applicant applicant) {
        Verdict<Admission.Admitted> verdict = admission.admit(timetable.requirements(), applicant, START_UP_CYCLES);
        if (verdict.fits()) {
            timetable = verdict.get().timetable();
            registry.put(verdict.get().entry());
        } else {
            refusals.put(
                    requireNonNull(hard.get(applicant)),
                    remedies++ < REMEDIES
                            ? admission.withRemedy(
                                    verdict.reason(), timetable.requirements(), applicant, START_UP_CYCLES)
                            : verdict.reason());
        }
    }

    /** Streams with the least choice are placed first: fixed phases, and then short periods. */
    private static long freedom(Applicant applicant) {
        return applicant.terms() instanceof Terms.Periodic periodic && periodic.phaseNs() == Terms.Periodic.OPEN_PHASE
                ? periodic.periodNs()
                : 0;
    }
}

package dev.cantus.master;

import static java.util.Objects.requireNonNull;

import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.Trigger;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.Requirements;
import dev.cantus.scheduling.analysis.Timetable;
import dev.cantus.scheduling.analysis.Verdict;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What a master starts from: a roster, and the timetable that proves it.
 *
 * @param refusals why the wishes that are not on the roster were refused
 */
public record Commission(Roster roster, Timetable timetable, Map<Wish, String> refusals) {
    /** Nodes hear the beacon in the first cycles, and nothing is released before they have. */
    private static final int START_UP_CYCLES = 4;

    /** Finding a remedy costs several admissions, so a batch gets one only for its first few refusals. */
    private static final int REMEDIES = 3;

    private static final int SLOW_CYCLES = 1000;

    /** A stream that a named node wants. */
    public record Wish(String node, Announcement announcement) {}

    /**
     * Binds and admits streams as one batch. If they do not all fit, the earlier ones are preferred. It is unfit only
     * if the bus could not even run empty. It throws whatever the policy throws.
     *
     * @param nodes the nodes' names, in the order of their numbers
     */
    public static Verdict<Commission> of(
            Timetable.Rules rules, SchedulingPolicy policy, int epoch, List<String> nodes, List<Wish> wishes) {
        Admission admission = new Admission(rules, policy);
        return admission
                .prove(Requirements.none(0))
                .then(empty -> new Verdict.Fits<>(new Batch(admission, empty, epoch, nodes).admit(wishes)));
    }

    /** Returns whether every wish that fits a frame could be admitted. It is far quicker than finding which could not. */
    public static boolean fitsWhole(
            Timetable.Rules rules, SchedulingPolicy policy, List<String> nodes, List<Wish> wishes) {
        Admission admission = new Admission(rules, policy);
        Verdict<Timetable> empty = admission.prove(Requirements.none(0));
        return empty.fits() && new Batch(admission, empty.get(), 0, nodes).fitsWhole(wishes);
    }

    private static final class Batch {
        private final Admission admission;
        private final BusParameters bus;
        private final Registry registry;
        private final Map<Applicant, Wish> hard = new LinkedHashMap<>();
        private final Map<Wish, String> refusals = new LinkedHashMap<>();
        private Timetable timetable;
        private int remedies;

        Batch(Admission admission, Timetable empty, int epoch, List<String> nodes) {
            this.admission = admission;
            this.bus = admission.rules().bus();
            this.timetable = empty;
            this.registry = new Registry(Roster.empty(epoch));
            nodes.forEach(registry::enrol);
        }

        Commission admit(List<Wish> wishes) {
            wishes.forEach(this::bind);
            // Very slow streams go last, because each proof that includes one has a long hyperperiod to play.
            admitOrSplit(hard.keySet().stream()
                    .sorted(Comparator.comparing(a -> freedom(a) / bus.cycleNs() > SLOW_CYCLES))
                    .toList());
            return new Commission(registry.roster(), timetable, Collections.unmodifiableMap(refusals));
        }

        boolean fitsWhole(List<Wish> wishes) {
            wishes.stream()
                    .filter(wish ->
                            wish.announcement().frameBytes() <= bus.timing().maxBytes())
                    .forEach(this::bind);
            return refusals.isEmpty() && admitTogether(List.copyOf(hard.keySet()));
        }

        private void bind(Wish wish) {
            int node = registry.enrol(wish.node());
            Verdict<Applicant> applied = node == Registry.NONE_LEFT
                    ? new Verdict.Unfit<>("all " + Identifier.NODES + " node numbers are taken")
                    : registry.apply(node, wish.announcement());
            Optional<String> reason = applied.fits() ? applied.get().misfit(bus) : Optional.of(applied.reason());
            if (reason.isPresent()) {
                refusals.put(wish, reason.get());
            } else if (applied.get().isHard()) {
                hard.put(applied.get(), wish);
            } else {
                registry.put(applied.get().unreserved());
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
            Verdict<Timetable> verdict = admission.prove(requirements);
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
            return applicant.terms() instanceof Terms.Periodic periodic
                            && periodic.phaseNs() == Terms.Periodic.OPEN_PHASE
                    ? periodic.periodNs()
                    : 0;
        }
    }
}

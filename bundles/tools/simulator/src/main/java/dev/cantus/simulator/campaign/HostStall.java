package dev.cantus.simulator.campaign;

import static java.util.Objects.requireNonNull;

import dev.cantus.protocol.Terms;
import dev.cantus.simulator.Report;
import dev.cantus.support.text.Units;
import java.util.List;
import java.util.Optional;

/** A publisher or the leader stalls for as long as one of the streams is said to tolerate. */
record HostStall(MasterTrial trial) implements MasterTrial.Episode {
    @Override
    public void play() {
        Report before = trial.simulation.report();
        List<Report.Row> tolerant = before.rows().stream()
                .filter(row -> toleranceNs(row) > 0 && trial.checkers.isAdmitted(row.publisher(), row.subject()))
                .toList();
        Optional<String> leader = trial.leader();
        if (tolerant.isEmpty() || leader.isEmpty()) {
            return;
        }
        Report.Row chosen = trial.draw.oneOf(tolerant);
        String node = trial.random.nextBoolean() ? chosen.publisher() : leader.get();
        long stallNs = toleranceNs(chosen);
        trial.network.runUntil(trial.network.nowNs() + trial.random.nextLong(trial.cycleNs));
        trial.stall(node, stallNs);
        trial.network.runUntil(trial.network.nowNs()
                + stallNs
                + 2
                        * tolerant.stream()
                                .mapToLong(row -> ((Terms.Periodic) row.terms()).deadlineNs())
                                .max()
                                .orElseThrow());

        List<Report.Row> after = trial.simulation.report().rows();
        for (int i = 0; i < trial.compiled.streams().size(); i++) {
            Report.Row row = before.rows().get(i);
            Report.Measured was = requireNonNull(row.measured());
            Report.Measured now = requireNonNull(after.get(i).measured());
            trial.reach("a second chance", now.recovered() > was.recovered());
            trial.hold(
                    Invariant.STALL_TOLERATED,
                    Optional.of(row.subject() + " missed " + (now.missed() - was.missed()) + " in a stall of "
                                    + Units.time(stallNs))
                            .filter(text -> tolerant.contains(row)
                                    && toleranceNs(row) >= stallNs
                                    && now.missed() > was.missed()));
        }
    }

    private static long toleranceNs(Report.Row row) {
        return row.bounds() == null ? 0 : row.bounds().stallToleranceNs();
    }
}

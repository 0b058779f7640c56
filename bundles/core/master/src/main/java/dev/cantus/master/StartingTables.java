package dev.cantus.master;

import dev.cantus.master.admission.InitialTables;
import dev.cantus.master.admission.Resumption;
import dev.cantus.master.planning.PolicyRunner;
import dev.cantus.master.requests.BusProblems;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Roster;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.Verdict;
import dev.cantus.scheduling.analysis.budget.BusRules;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/**
 * What a master that has found no leader starts its bus from.
 *
 * @param firstCycleNs when the cycle of the tables starts, on the node's clock
 */
record StartingTables(InitialTables tables, long firstCycleNs) {
    private static final Duration PROOF_LIMIT = Duration.ofSeconds(30);

    /** Takes up the stored epoch with every stream in its slot and phase, if one of the policies can prove that. */
    static Optional<StartingTables> resuming(
            StoredTables stored, BusRules rules, List<SchedulingPolicy> policies, PolicyRunner runner, long nowNs) {
        if (rules.backups() > 0 || !stored.bus().equals(rules.bus()) || needsNewEpoch(stored.roster())) {
            return Optional.empty();
        }
        long cycleNs = rules.bus().cycleNs();
        // A wall clock that was set back cannot make the next cycle one that has been.
        long cycle = Math.max(stored.cycle(), (nowNs - stored.cycleZeroNs()) / cycleNs + 1);
        long firstCycleNs = Math.min(nowNs + cycleNs, stored.cycleZeroNs() + cycle * cycleNs);
        return policies.stream()
                .flatMap(policy ->
                        prove(runner, () -> Resumption.unchanged(rules, policy, stored.roster(), cycle)).stream())
                .findFirst()
                .map(tables -> new StartingTables(tables, firstCycleNs));
    }

    /** Admits the streams in a new epoch, under the policy and the phases that lose the fewest. */
    static Optional<StartingTables> afresh(
            Roster roster,
            int epoch,
            BusRules rules,
            List<SchedulingPolicy> policies,
            PolicyRunner runner,
            LongSupplier time) {
        List<Supplier<Verdict<InitialTables>>> ways = new ArrayList<>();
        policies.forEach(policy -> ways.add(() -> Resumption.readmitted(rules, policy, roster, epoch)));
        policies.forEach(policy -> ways.add(() -> Resumption.readmittedInPhase(rules, policy, roster, epoch)));
        InitialTables best = null;
        for (int i = 0; i < ways.size() && (best == null || !best.refusals().isEmpty()); i++) {
            InitialTables tables = prove(runner, ways.get(i)).orElse(null);
            best = best == null
                            || (tables != null
                                    && tables.refusals().size()
                                            < best.refusals().size())
                    ? tables
                    : best;
        }
        return Optional.ofNullable(best).map(tables -> new StartingTables(tables, time.getAsLong()));
    }

    /** Only a new epoch takes back what nodes of release 1.0 hold, and it is worth that once a table is nearly full. */
    private static boolean needsNewEpoch(Roster roster) {
        return roster.nodes().stream().anyMatch(node -> !node.leased())
                && (BusProblems.isNearlyFull(roster.nodes().size(), Identifier.NODES)
                        || BusProblems.isNearlyFull(roster.tags().size(), Identifier.TAGS));
    }

    /** The master follows the proof, and takes the policy up once it leads. */
    private static Optional<InitialTables> prove(PolicyRunner runner, Supplier<Verdict<InitialTables>> proof) {
        try {
            Verdict<InitialTables> verdict = runner.run(proof, PROOF_LIMIT);
            return Optional.of(verdict)
                    .filter(Verdict::fits)
                    .map(Verdict::get)
                    .map(tables ->
                            new InitialTables(tables.roster(), tables.proven().withoutPolicy(), tables.refusals()));
        } catch (PolicyRunner.Failure failure) {
            return Optional.empty(); // The policy will be refused, with the reason, when it is taken up.
        }
    }
}

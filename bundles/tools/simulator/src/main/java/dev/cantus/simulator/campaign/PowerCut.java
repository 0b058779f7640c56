package dev.cantus.simulator.campaign;

import static java.util.Objects.requireNonNull;

import dev.cantus.protocol.Answer;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.Terms;
import dev.cantus.scheduling.service.MasterState;
import dev.cantus.simulator.Simulation;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;

/**
 * All nodes lose their power together, and come back in any order. Where there are backups, one may first be switched off
 * while an operator changes a stream and the policy, and then start the bus from its older store.
 */
record PowerCut(MasterTrial trial) implements MasterTrial.Episode {
    @Override
    public void play() {
        Simulation simulation = trial.simulation;
        List<String> backups = trial.compiled.network().masters().stream()
                .filter(name -> !trial.leader().equals(Optional.of(name)))
                .toList();
        String stale = backups.isEmpty() || trial.random.nextBoolean() ? null : trial.draw.oneOf(backups);
        if (stale != null) {
            simulation.crash(stale);
            operate();
        }
        trial.deal("power cuts", "the power was cut");
        List<String> nodes = new ArrayList<>(trial.compiled.network().nodes());
        nodes.forEach(simulation::crash);
        trial.runCycles(trial.random.nextInt(1, 200));
        Collections.shuffle(nodes, trial.random);
        List<String> late = nodes.stream()
                .filter(name -> stale != null
                        && !name.equals(stale)
                        && trial.compiled.network().masters().contains(name))
                .toList();
        nodes.stream().filter(name -> !late.contains(name)).forEach(this::restart);
        // The higher ranks listen for longer before they start the bus.
        trial.awaitStreams(
                trial.times.powerOnNs() + 4 * Math.max(250_000_000, 4 * trial.cycleNs),
                stale == null ? "a power cut" : "a power cut with an older store");
        late.forEach(this::restart);
        trial.settle();
        if (stale != null) {
            judgeRestored();
        }
    }

    private void restart(String node) {
        trial.simulation.restart(node);
        trial.onRestart(node);
        trial.network.runUntil(trial.network.nowNs() + trial.random.nextLong(2 * trial.cycleNs));
    }

    /** A longer period nearly always fits, also later. */
    private void operate() {
        CompletableFuture<Optional<String>> swap = trial.swap(trial.draw.oneOf(trial.policies));
        MasterState tables = trial.simulation.masters().overview();
        for (Roster.Entry entry : tables.roster().streams()) {
            if (entry.stream().terms() instanceof Terms.Periodic terms) {
                String subject = entry.asked().subject();
                CompletableFuture<Answer> answer = trial.checker
                        .facade()
                        .ask(new Request.Change(
                                new Request.Target(subject, Request.Target.ANY, 0),
                                2 * terms.periodNs(),
                                Request.Change.KEEP));
                trial.hold(
                        Invariant.ANSWERED_IN_TIME,
                        Optional.of("an operator's change has had no answer")
                                .filter(text -> !trial.await(answer::isDone, trial.times.answerNs())));
                if (answer.getNow(null) instanceof Answer.Granted) {
                    trial.ledger.onOperatorsChange(tables.nameOf(entry.stream().node()), subject, 2 * terms.periodNs());
                }
                break;
            }
        }
        trial.await(swap::isDone, trial.times.answerNs());
    }

    /** A change may be lost only if a master has said so. */
    private void judgeRestored() {
        BooleanSupplier restored = () -> trial.ledger
                        .lostChange(trial.simulation.masters().overview(), trial.checkers::isAdmitted)
                        .isEmpty()
                && (trial.beyond
                        || trial.ledger
                                .lostPolicy(requireNonNull(trial.simulation
                                                .masters()
                                                .running()
                                                .get(trial.leader().orElseThrow()))
                                        .chosenPolicy())
                                .isEmpty());
        trial.await(
                () -> trial.happened("is undone").isPresent()
                        || (trial.leader().isPresent() && restored.getAsBoolean()),
                2 * trial.times.answerNs());
        if (trial.happened("is undone").isPresent()) {
            trial.reach("a lost change that is named", true);
            trial.ledger.forgetChanges();
        } else if (!trial.beyond) {
            trial.judgePolicy();
        }
    }
}

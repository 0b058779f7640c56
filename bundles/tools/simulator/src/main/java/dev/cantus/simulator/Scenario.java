package dev.cantus.simulator;

import dev.cantus.network.ScenarioStep;
import dev.cantus.network.text.BadInputException;
import dev.cantus.scheduling.SchedulingPolicy;

/** Turns the steps of a network file's scenario into what they do to a simulation. */
record Scenario(Simulation simulation, Simulation.Policies policies) {
    Runnable action(ScenarioStep step) throws BadInputException {
        if (step instanceof ScenarioStep.Crash crash) {
            return () -> simulation.crash(crash.node());
        }
        if (step instanceof ScenarioStep.Restart restart) {
            return () -> simulation.restart(restart.node());
        }
        if (step instanceof ScenarioStep.Stall stall) {
            return () -> simulation.stall(stall.node(), stall.length());
        }
        if (step instanceof ScenarioStep.Babble babble) {
            return () -> simulation.babble(babble.node());
        }
        if (step instanceof ScenarioStep.Change change) {
            return () -> change.channel().publishers().forEach(node -> {
                var unused = simulation.change(node, change.channel());
            });
        }
        if (step instanceof ScenarioStep.BitErrorRate noise) {
            return () -> simulation.faults().bitErrorRate(noise.rate());
        }
        ScenarioStep.Policy swap = (ScenarioStep.Policy) step;
        SchedulingPolicy policy = policies.named(swap.name());
        if (simulation.compiled().plan().isPresent()) {
            return () -> simulation.note("the policy " + swap.name(), "a bus with no master has no policy");
        }
        simulation.masters().offer(policy);
        return () -> {
            var unused = simulation
                    .masters()
                    .use(policy)
                    .thenAccept(refusal -> simulation.note("the policy " + swap.name(), refusal.orElse("")));
        };
    }
}

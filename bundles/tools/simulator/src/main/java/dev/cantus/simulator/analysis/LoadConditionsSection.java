package dev.cantus.simulator.analysis;

import static dev.cantus.simulator.analysis.SectionWriter.percent;

import dev.cantus.scheduling.analysis.comparison.LoadCondition;
import dev.cantus.support.json.Json;

/** Conditions C1 and C2, for all periodic streams of the file. */
record LoadConditionsSection(LoadCondition c1, LoadCondition c2) implements Section {
    static LoadConditionsSection of(RequestedPeriodicStreams set) {
        return new LoadConditionsSection(
                withObstacle(LoadCondition.c1(set.streams(), set.cycleNs(), set.windowNs()), set),
                withObstacle(LoadCondition.c2(set.streams(), set.cycleNs(), set.windowNs()), set));
    }

    @Override
    public void describe(SectionWriter out) {
        if (c1.load() > 0) {
            out.heading("Load conditions, which suffice for any phases but are not needed")
                    .line("C1 (rm) " + words(c1))
                    .line("C2 (edf) " + words(c2));
        }
    }

    @Override
    public void addTo(Json analysis) {
        analysis.put("c1", json(c1)).put("c2", json(c2));
    }

    private static LoadCondition withObstacle(LoadCondition condition, RequestedPeriodicStreams set) {
        return new LoadCondition(
                condition.load(), condition.bound(), set.obstacle().or(condition::obstacle));
    }

    private static String words(LoadCondition condition) {
        String figures = "load " + percent(condition.load()) + ", bound " + percent(condition.bound());
        return condition
                .obstacle()
                .map(why -> "does not apply, as " + why + ": " + figures + ".")
                .orElse((condition.holds() ? "holds: " : "does not hold: ") + figures + ".");
    }

    private static Json json(LoadCondition condition) {
        return new Json()
                .put("applies", condition.obstacle().isEmpty())
                .put("reason", condition.obstacle().orElse(null))
                .put("holds", condition.holds())
                .put("load", condition.load())
                .put("bound", condition.bound());
    }
}

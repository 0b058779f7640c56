package dev.cantus.simulator.analysis;

import dev.cantus.scheduling.analysis.budget.CycleBudget;
import dev.cantus.support.json.Json;
import dev.cantus.support.text.Units;

/** What the trigger takes of each cycle. */
record TriggerOverheadSection(CycleBudget budget) implements Section {
    double share() {
        return (double) budget.triggerNs() / budget.bus().cycleNs();
    }

    @Override
    public void describe(SectionWriter out) {
        out.heading("Trigger")
                .line("It takes at most " + Units.time(budget.triggerNs()) + " of each cycle, which is "
                        + SectionWriter.percent(share()) + " of the bus.");
    }

    @Override
    public void addTo(Json analysis) {
        analysis.put(
                "trigger", new Json().putMicros("length_us", budget.triggerNs()).put("overhead", share()));
    }
}

package dev.cantus.simulator.analysis;

import dev.cantus.masterless.plan.PlanText;
import dev.cantus.support.json.Json;
import java.util.List;

/** The calendar, or each node's table. */
record PlanSection(PlanText plan) implements Section {
    @Override
    public void describe(SectionWriter out) {
        List<String> lines = plan.text().lines().toList();
        out.heading(lines.get(0));
        lines.stream().skip(1).forEach(out::line);
    }

    @Override
    public void addTo(Json analysis) {
        analysis.put("plan", plan.json());
    }
}

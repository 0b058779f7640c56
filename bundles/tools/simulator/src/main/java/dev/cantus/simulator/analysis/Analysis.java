package dev.cantus.simulator.analysis;

import dev.cantus.masterless.plan.PlanText;
import dev.cantus.network.dbc.Dbc;
import dev.cantus.scheduling.analysis.admission.ProvenRequirements;
import dev.cantus.simulator.Report;
import dev.cantus.simulator.Simulation;
import dev.cantus.support.json.Json;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** All that {@code analyze} adds to a report. */
public final class Analysis {
    private final List<Section> sections = new ArrayList<>();

    /**
     * Analyses a network. It throws whatever the network's own policy throws.
     *
     * @param dbc the file that the network was made from, if that was a DBC file
     * @param patience how long to look for a remedy, if the network does not fit
     */
    public Analysis(Report report, Optional<Dbc> dbc, Simulation.Policies policies, Duration patience) {
        ProvenRequirements proven = report.proven();
        if (proven != null) {
            RequestedPeriodicStreams periodic = RequestedPeriodicStreams.of(report, proven);
            sections.add(LoadConditionsSection.of(periodic));
            sections.add(InPhaseSection.of(periodic, proven.policy()));
            sections.add(FirstCyclesSection.of(proven));
            sections.add(SporadicResponsesSection.of(report));
            sections.add(new TriggerOverheadSection(proven.budget()));
            sections.add(ChangeCapacitySection.of(report, proven));
        }
        report.compiled().plan().map(PlanText::new).map(PlanSection::new).ifPresent(sections::add);
        if (report.compiled().plan().isPresent()) {
            return; // Each refusal says what it would take.
        }
        dbc.ifPresent(file -> sections.add(PlainCanSection.of(file, report)));
        if (!report.schedulable()) {
            sections.add(new RemedySection(new RemedySearch(report.compiled(), policies, patience).find()));
        }
    }

    /** Returns paragraphs that each end with an empty line. */
    public String text() {
        SectionWriter out = new SectionWriter();
        sections.forEach(section -> section.describe(out));
        return out.toString();
    }

    public Json json() {
        Json json = new Json();
        sections.forEach(section -> section.addTo(json));
        return json;
    }
}

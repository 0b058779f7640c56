package dev.cantus.simulator.analysis;

import dev.cantus.support.json.Json;

/** One topic of the analysis, for people and for programs. */
interface Section {
    /** Adds a paragraph, which stays short however large the network is. */
    void describe(SectionWriter out);

    /** Adds its fields, in full. Other programs rely on their names. */
    void addTo(Json analysis);
}

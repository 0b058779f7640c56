package dev.cantus.simulator.analysis;

import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Terms;
import dev.cantus.scheduling.analysis.PeriodicStream;
import dev.cantus.scheduling.analysis.admission.ProvenRequirements;
import dev.cantus.simulator.Report;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * The periodic streams that a file asks for, admitted or not, in whole cycles.
 *
 * @param rows the report's row for each of the streams
 * @param obstacle names a stream that is left out because this bus has no frame or no cycle for it
 */
record RequestedPeriodicStreams(
        List<PeriodicStream> streams, List<Report.Row> rows, Optional<String> obstacle, long cycleNs, long windowNs) {
    static RequestedPeriodicStreams of(Report report, ProvenRequirements proven) {
        BusParameters bus = proven.rules().bus();
        List<PeriodicStream> streams = new ArrayList<>();
        List<Report.Row> rows = new ArrayList<>();
        List<String> obstacles = new ArrayList<>();
        for (Report.Row row : report.rows()) {
            if (!(row.terms() instanceof Terms.Periodic terms)) {
                continue;
            }
            if (terms.bytes() > bus.timing().maxBytes()) {
                obstacles.add(row.subject() + " does not fit a frame");
            } else if (terms.deadlineNs() < bus.cycleNs()) {
                obstacles.add(row.subject() + " has a deadline shorter than the cycle");
            } else {
                rows.add(row);
                streams.add(new PeriodicStream(
                        streams.size(),
                        row.subject(),
                        bus.frameNs(terms.bytes()),
                        (int) (terms.periodNs() / bus.cycleNs()),
                        (int) (terms.deadlineNs() / bus.cycleNs()),
                        terms.priority()));
            }
        }
        return new RequestedPeriodicStreams(
                streams, rows, obstacles.stream().findFirst(), bus.cycleNs(), proven.hardWindowNs());
    }
}

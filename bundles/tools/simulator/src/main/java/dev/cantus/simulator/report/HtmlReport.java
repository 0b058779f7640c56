package dev.cantus.simulator.report;

import dev.cantus.can.CanFrame;
import dev.cantus.management.view.FrameHistory;
import dev.cantus.management.view.HtmlPage;
import dev.cantus.management.view.StreamIndex;
import dev.cantus.node.spi.NodeFacade;
import dev.cantus.simulator.Report;
import dev.cantus.simulator.Simulation;
import dev.cantus.support.json.Json;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A report as one page, with each channel's slack and the last frames of a simulation on a timeline. */
public final class HtmlReport {
    private final @Nullable FrameHistory timeline;
    private final @Nullable Simulation simulation;

    private HtmlReport(@Nullable Simulation simulation, @Nullable FrameHistory timeline) {
        this.simulation = simulation;
        this.timeline = timeline;
    }

    /** Follows a simulation that has yet to run. */
    public static HtmlReport following(Simulation simulation) {
        NodeFacade observer = simulation.watching();
        FrameHistory timeline =
                new FrameHistory(observer, simulation.network().bus().timing(), 0);
        simulation.tap((frame, endNs) -> timeline.add(
                new CanFrame().copyFrom(frame),
                endNs,
                observer.nowNs() - simulation.network().nowNs()));
        return new HtmlReport(simulation, timeline);
    }

    /** Returns one for a network whose bus cannot run at all. */
    public static HtmlReport withoutTimeline() {
        return new HtmlReport(null, null);
    }

    /** Returns the page. It has the text of the report too, which has what the page leaves out. */
    public String page(Report report, String text) {
        Json data = new Json()
                .put(
                        "name",
                        String.valueOf(
                                Path.of(report.compiled().network().source()).getFileName()))
                .put("report", JsonReport.of(report))
                .put("text", text)
                .put(
                        "timeline",
                        timeline == null || simulation == null
                                ? null
                                : timeline.json(0, StreamIndex.of(simulation.grants(), List.of())));
        return HtmlPage.of(HtmlReport.class, "report", data).html();
    }
}

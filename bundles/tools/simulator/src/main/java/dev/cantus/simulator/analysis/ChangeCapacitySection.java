package dev.cantus.simulator.analysis;

import static dev.cantus.support.text.Wording.count;

import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.control.ControlCodec;
import dev.cantus.protocol.control.Segments;
import dev.cantus.scheduling.analysis.Arithmetic;
import dev.cantus.scheduling.analysis.admission.ProvenRequirements;
import dev.cantus.simulator.Report;
import dev.cantus.support.json.Json;
import dev.cantus.support.text.Units;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How many requests to change a periodic stream the bus takes at once: by equations 9 and 10 of the paper on the
 * planning scheduler, and by the limits of this protocol, which that paper does not have.
 *
 * @param windowNs the asynchronous window beside a full hard window, which is the paper's LAW
 * @param framesPerChange a request and the notices that answer it, for the stream where they are longest; 0 if no
 *     periodic stream runs
 */
record ChangeCapacitySection(BusParameters bus, long windowNs, int framesPerChange) implements Section {
    private static final int RETIMES_PER_TRIGGER = 1;

    static ChangeCapacitySection of(Report report, ProvenRequirements proven) {
        BusParameters bus = proven.rules().bus();
        return new ChangeCapacitySection(
                bus,
                proven.budget().asynchronousNs(proven.hardWindowNs()),
                report.rows().stream().mapToInt(row -> frames(bus, row)).max().orElse(0));
    }

    /** Equation 9. The retime stands for the start-of-support message, and the longest frame can block each. */
    long byEquation9() {
        return Math.max(0, windowNs - bus.longestFrameNs()) / (bus.frameNs(Long.BYTES) + bus.longestFrameNs());
    }

    /** Equation 10, solved for the time between requests. It has no solution if equation 9 allows none. */
    @Nullable
    Long byEquation10Ns() {
        return byEquation9() == 0 ? null : Long.valueOf(Arithmetic.ceilDiv(bus.cycleNs(), byEquation9()));
    }

    /** Admission keeps room for one frame in every window. */
    long controlFrames() {
        long usableNs = windowNs - 2 * bus.hostLatencyNs() - bus.errorReserveNs();
        return Math.max(1, Math.min(bus.controlFrames(), usableNs / bus.longestFrameNs()));
    }

    long cyclesPerChange() {
        return Math.max(1, Arithmetic.ceilDiv(framesPerChange, controlFrames()));
    }

    @Override
    public void describe(SectionWriter out) {
        if (framesPerChange == 0) {
            return;
        }
        Long apartNs = byEquation10Ns();
        out.heading("Changes at run time, beside a full hard window")
                .line("By the paper's equations 9 and 10, an asynchronous window of " + Units.time(windowNs)
                        + " serves "
                        + (apartNs == null
                                ? "no request in time."
                                : count(byEquation9(), "request") + " at once, or one every " + Units.time(apartNs)
                                        + "."))
                .line(
                        "Cantus makes 1 change at a time, as a trigger carries one retime; it shows within a period and a cycle.")
                .line(
                        "A request and its notices take %s of a control budget of %d a cycle, so others queue for about %s each."
                                .formatted(
                                        count(framesPerChange, "frame"),
                                        controlFrames(),
                                        Units.time(cyclesPerChange() * bus.cycleNs())));
    }

    @Override
    public void addTo(Json analysis) {
        analysis.put(
                "changes",
                new Json()
                        .putMicros("asynchronous_window_us", windowNs)
                        .put("eq9_simultaneous", byEquation9())
                        .putMicros("eq10_interval_us", byEquation10Ns())
                        .put("simultaneous", RETIMES_PER_TRIGGER)
                        .put("frames_per_change", framesPerChange)
                        .put("control_frames_per_cycle", controlFrames())
                        .putMicros("interval_us", cyclesPerChange() * bus.cycleNs()));
    }

    private static int frames(BusParameters bus, Report.Row row) {
        StreamInfo stream = row.stream();
        if (stream == null || !(stream.terms() instanceof Terms.Periodic terms)) {
            return 0;
        }
        Request change = new Request.Change(
                new Request.Target(row.subject(), row.publisher(), 0), terms.periodNs(), terms.deadlineNs());
        return Stream.of(
                        ControlCodec.encode(0, change),
                        ControlCodec.encode(new Notice.Described(stream)),
                        ControlCodec.encode(new Notice.Done(stream.node(), 0, stream.subjectTag(), 1)))
                .mapToInt(message -> Segments.count(bus, message))
                .sum();
    }
}

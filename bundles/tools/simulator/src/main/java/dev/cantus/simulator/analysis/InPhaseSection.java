package dev.cantus.simulator.analysis;

import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.comparison.InPhaseResponseTimes;
import dev.cantus.simulator.Report;
import dev.cantus.support.json.Json;
import dev.cantus.support.text.Table;
import dev.cantus.support.text.Units;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The paper's timeline and condition C3, beside the worst cases on the real phases. */
record InPhaseSection(List<Response> responses, boolean complete) implements Section {
    /** The response is null if the stream is late. */
    record Response(
            Report.Row row, long deadlineNs, @Nullable Long responseNs) {
        double tightness() {
            return responseNs == null ? Double.POSITIVE_INFINITY : (double) responseNs / deadlineNs;
        }
    }

    static InPhaseSection of(RequestedPeriodicStreams set, SchedulingPolicy policy) {
        long cycleNs = set.cycleNs();
        List<OptionalInt> cycles = InPhaseResponseTimes.responses(set.streams(), policy, cycleNs, set.windowNs());
        return new InPhaseSection(
                IntStream.range(0, cycles.size())
                        .mapToObj(i -> new Response(
                                set.rows().get(i),
                                set.streams().get(i).deadline() * cycleNs,
                                cycles.get(i).isPresent()
                                        ? Long.valueOf(cycles.get(i).getAsInt() * cycleNs)
                                        : null))
                        .toList(),
                set.obstacle().isEmpty());
    }

    boolean holds() {
        return complete && responses.stream().allMatch(response -> response.responseNs() != null);
    }

    @Override
    public void describe(SectionWriter out) {
        if (responses.isEmpty()) {
            return;
        }
        out.heading("Timeline, with all streams released together")
                .line("C3 " + (holds() ? "holds" : "does not hold")
                        + ". It speaks only for streams in phase, which is not the worst case.")
                .table(
                        new Table("tightest first", ">deadline", ">in phase", ">real phases"),
                        responses.stream()
                                .sorted(Comparator.comparingDouble(Response::tightness)
                                        .reversed())
                                .toList(),
                        InPhaseSection::cells);
    }

    @Override
    public void addTo(Json analysis) {
        analysis.put(
                "c3",
                new Json()
                        .put("holds", holds())
                        .put("only_in_phase", true)
                        .put(
                                "streams",
                                responses.stream().map(InPhaseSection::json).toList()));
    }

    private static List<Object> cells(Response response) {
        Long inPhaseNs = response.responseNs();
        Long realNs = response.row().worstCaseNs();
        return List.of(
                response.row().subject(),
                Units.time(response.deadlineNs()),
                inPhaseNs == null ? "late" : Units.time(inPhaseNs),
                realNs == null ? "refused" : Units.time(realNs));
    }

    private static Json json(Response response) {
        return new Json()
                .put("subject", response.row().subject())
                .put("publisher", response.row().publisher())
                .putMicros("deadline_us", response.deadlineNs())
                .putMicros("response_us", response.responseNs());
    }
}

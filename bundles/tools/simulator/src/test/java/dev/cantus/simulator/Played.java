package dev.cantus.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.masterless.plan.Plan;
import dev.cantus.masterless.plan.PlanCompiler;
import dev.cantus.network.BadInputException;
import dev.cantus.network.Network;
import dev.cantus.network.file.NetworkReader;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.scheduling.analysis.packing.FallbackPolicy;
import dev.cantus.simulator.time.Host;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** A network file in virtual time, with every frame kept. */
final class Played {
    /** A frame on the wire. Its subject is empty if it gives the time. */
    record Seen(String subject, int node, int priority, long startNs, long endNs) {}

    final Blueprint blueprint;
    final Simulation simulation;
    final List<Seen> frames = new ArrayList<>();

    Played(String yaml) {
        this(yaml, false, 0);
    }

    Played(String yaml, boolean flood, double driftPpm) {
        try {
            blueprint = Blueprint.of(network(yaml), FallbackPolicy.POLICY, flood);
            simulation = new Simulation(
                    blueprint,
                    1,
                    flood,
                    name -> FallbackPolicy.POLICY,
                    new Simulation.Equipment(driftPpm, Masters.Outfitter.PLAIN));
        } catch (BadInputException e) {
            throw new AssertionError(e);
        }
        assertThat(blueprint.fits())
                .as(() -> TextReport.of(Report.of(blueprint)))
                .isTrue();
        Map<Integer, String> tags = new HashMap<>();
        blueprint
                .grants()
                .get()
                .roster()
                .streams()
                .forEach(entry -> tags.put(entry.stream().tag(), entry.asked().subject()));
        simulation.tap((frame, endNs) -> {
            int priority = Identifier.priority(frame.id());
            int tag = Identifier.tag(frame.id());
            String subject = Priority.isData(priority) ? tags.getOrDefault(tag, "") : "";
            frames.add(new Seen(
                    subject,
                    Identifier.node(frame.id()),
                    priority,
                    endNs - blueprint.bus().timing().exactNs(frame),
                    endNs));
        });
    }

    static Network network(String yaml) {
        try {
            return NetworkReader.parse("test.yaml", "format: 1\n" + yaml, Map.of());
        } catch (BadInputException e) {
            throw new AssertionError(e);
        }
    }

    static Plan compile(String yaml) {
        try {
            return PlanCompiler.compile(network(yaml));
        } catch (BadInputException e) {
            throw new AssertionError(e);
        }
    }

    Plan plan() {
        return blueprint.plan().orElseThrow();
    }

    Host host(String node) {
        return simulation.host(node).orElseThrow();
    }

    Recorder subscribe(String node, String subject) {
        Recorder recorder = new Recorder(simulation.network());
        recorder.subscribe(host(node).channels().any(subject));
        return recorder;
    }

    /** Runs on, and keeps only the frames of this stretch. */
    Played run(long millis) {
        frames.clear();
        simulation.network().runFor(Duration.ofMillis(millis));
        return this;
    }

    List<Long> startsNs(String subject) {
        return frames.stream()
                .filter(frame -> frame.subject().equals(subject))
                .map(Seen::startNs)
                .toList();
    }

    static List<Long> steps(List<Long> times) {
        assertThat(times).hasSizeGreaterThan(2);
        return IntStream.range(1, times.size())
                .mapToObj(i -> times.get(i) - times.get(i - 1))
                .toList();
    }

    void assertEveryBoundHeld() {
        assertThat(simulation.wronglyBlocked()).isZero();
        assertThat(simulation.report().rows())
                .filteredOn(row -> row.worstCaseNs() != null)
                .isNotEmpty()
                .allSatisfy(row -> {
                    assertThat(row.measured().missed())
                            .as("misses, after %s", simulation.events())
                            .isZero();
                    assertThat(row.measured().maxLatencyNs()).isLessThanOrEqualTo(row.worstCaseNs());
                });
    }
}

package dev.cantus.itests.release;

import static dev.cantus.itests.support.Await.await;
import static dev.cantus.itests.support.Peers.configure;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.cantus.cli.home.Home;
import dev.cantus.itests.support.Distribution;
import dev.cantus.itests.support.Launch;
import dev.cantus.itests.support.Operator;
import dev.cantus.itests.support.Peers;
import dev.cantus.master.runtime.StoredRoster;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.Terms;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A release writes a home, and today's gateway opens it with nothing lost. */
class ReleasedHomeIT {
    private static final String MASTER = "dev.cantus.master~can0";
    private static final String CHAIN = """
            format: 1
            bus: {timing: chained, host-latency: 20ms}
            nodes: [only]
            channels:
              ping: {class: hrt, publisher: only, bytes: 1, period: 400ms}
            """;

    @TempDir
    Path folder;

    @ParameterizedTest
    @EnumSource
    void aMastersHomeOpensWithItsApplicationsPolicyAndState(Release release) throws IOException {
        try (Distribution released = release.unpackIn(folder);
                Distribution today = Distribution.unpackIn(folder)) {
            var gateway = new Operator(new Home(folder.resolve("home")));
            Home home = gateway.home();
            Launch old = commission(released, release, gateway);
            List<JsonNode> streams = streams(gateway);
            JsonNode status = status(gateway);
            JsonNode nodes = gateway.json("nodes");
            old.terminate();
            Roster roster = StoredRoster.of(home);
            // With these two gone, the scale's streams and the master's settings can only come from the store.
            Path scale = Files.move(home.deploy().resolve("scale.jar"), folder.resolve("scale.jar"));
            configure(home, MASTER, "bus = can0", "cycle = soon");

            Launch upgraded = today.run(home);

            gateway.awaitPolicy("safety-first");
            await("the stored streams")
                    .untilAsserted(() -> assertThat(streams(gateway)).containsExactlyInAnyOrderElementsOf(streams));
            assertKeeps(nodes.get(0), gateway.json("nodes").get(0), "node", "name", "streams");
            assertKeeps(status, status(gateway), "name", "node", "cycle_us", "host_latency_us", "hard_window_us");
            assertThat(status(gateway).get("cycle").asLong())
                    .isGreaterThan(status.get("cycle").asLong());

            Files.move(scale, home.deploy().resolve("scale.jar"));
            for (JsonNode stream : streams) {
                String subject = stream.get("subject").asText();
                if (!subject.equals("oven/door")) {
                    assertThat(gateway.json("sub " + subject + " --count 1 --seconds 30"))
                            .as(subject)
                            .hasSize(1);
                }
            }
            upgraded.awaitErr("Rejected a pack");
            assertThat(streams(gateway)).containsExactlyInAnyOrderElementsOf(streams);
            upgraded.terminate();
            // No command shows the epoch, or a stream's slot and phase.
            assertThat(StoredRoster.of(home).epoch()).isEqualTo(roster.epoch());
            assertThat(StoredRoster.of(home).streams()).containsExactlyInAnyOrderElementsOf(roster.streams());
            assertThat(roster.streams())
                    .extracting(entry -> entry.stream().terms())
                    .contains(new Terms.Periodic(3, 200_000_000, 70_000_000, 30_000_000, 5));
            assertNothingWasSetAside(home);
        }
    }

    @ParameterizedTest
    @EnumSource
    void aChainsHomeOpensWithItsDownloadedTables(Release release) throws IOException {
        try (Distribution released = release.unpackIn(folder);
                Distribution today = Distribution.unpackIn(folder)) {
            var gateway = new Operator(Peers.homeWithoutABus(released, folder.resolve("home")));
            Home home = gateway.home();
            configure(home, "dev.cantus.node", "name = only", "waiting = sleep");
            configure(home, "dev.cantus.transport.virtual~can0", "bus = can0");
            configure(home, "dev.cantus.masterless~can0", "network = etc/chain.yaml");
            Files.writeString(home.etc().resolve("chain.yaml"), CHAIN);
            Files.writeString(
                    home.root().resolve("next.yaml"),
                    CHAIN + "  pong: {class: hrt, publisher: only, bytes: 3, period: 800ms}\n");
            Launch old = released.run(home).awaitErr("has chained timing");
            gateway.awaitOutput("status", "running");
            gateway.must("plan download next.yaml");
            gateway.awaitOutput("plan", "pong");
            gateway.must("stream add pong --period 800ms --bytes 3");
            JsonNode plan = gateway.json("plan");
            old.terminate();

            today.run(home).awaitErr("has chained timing");

            assertThat(gateway.json("sub pong --count 1 --seconds 30")).hasSize(1);
            assertKeeps(plan, gateway.json("plan"), fields(plan));
            assertNothingWasSetAside(home);
        }
    }

    /** Runs the release's own examples, and stores values that are no defaults and that differ from each other. */
    private static Launch commission(Distribution released, Release release, Operator gateway) throws IOException {
        Path deploy = Files.createDirectories(gateway.home().deploy());
        String suffix = "-" + release.version + ".jar";
        for (String name : List.of("drive", "panel", "scale")) {
            Files.copy(
                    released.root().resolve("features/examples/cantus-example-" + name + suffix),
                    deploy.resolve(name + ".jar"));
        }
        Files.copy(released.root().resolve("examples/cantus-policy-example" + suffix), deploy.resolve("policy.jar"));
        configure(gateway.home(), MASTER, "bus = can0", "host-latency = 900us", "reclaim-after = never");
        configure(gateway.home(), "dev.cantus.node", "waiting = sleep");
        Launch launch = released.run(gateway.home());
        for (String subject : List.of("drive/speed", "scale/door-open", "scale/pack-done", "scale/batch-log")) {
            launch.awaitErr(subject + " from node 0 is admitted");
        }
        gateway.must("stream add gone --period 100ms");
        gateway.must("stream add oven/heat --period 200ms --deadline 70ms --phase 30ms --priority 5 --bytes 3");
        gateway.must("stream add oven/door --min-interval 900ms --deadline 600ms --bytes 4");
        gateway.must("stream remove gone");
        gateway.must("stream change drive/speed --period 60ms --deadline 40ms");
        gateway.must("policy use safety-first");
        gateway.awaitPolicy("safety-first");
        await("the changes")
                .untilAsserted(() ->
                        assertThat(gateway.streams("period_us")).hasSize(6).containsEntry("drive/speed", "60000"));
        return launch;
    }

    private static List<JsonNode> streams(Operator gateway) throws IOException {
        List<JsonNode> streams = new ArrayList<>();
        for (JsonNode row : gateway.json("channels")) {
            streams.add(((ObjectNode) row)
                    .retain(
                            "subject",
                            "class",
                            "publisher",
                            "node",
                            "tag",
                            "bytes",
                            "period_us",
                            "min_interval_us",
                            "deadline_us",
                            "attributes"));
        }
        return streams;
    }

    private static JsonNode status(Operator gateway) throws IOException {
        return gateway.json("status").at("/buses/0");
    }

    private static String[] fields(JsonNode object) {
        return object.properties().stream().map(field -> field.getKey()).toArray(String[]::new);
    }

    private static void assertKeeps(JsonNode before, JsonNode after, String... fields) {
        assertThat(fields)
                .isNotEmpty()
                .allSatisfy(field -> assertThat(after.get(field)).as(field).isEqualTo(before.required(field)));
    }

    private static void assertNothingWasSetAside(Home home) {
        assertThat(home.data().resolve("state")).isDirectoryNotContaining("glob:**.damaged-*");
    }
}

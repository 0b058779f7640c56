package dev.cantus.itests;

import static dev.cantus.itests.support.Await.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.cli.home.Home;
import dev.cantus.itests.fixtures.TidyTalker;
import dev.cantus.itests.support.Distribution;
import dev.cantus.itests.support.Launch;
import dev.cantus.itests.support.Operator;
import dev.cantus.itests.support.TestBundle;
import dev.cantus.master.runtime.StoredRoster;
import dev.cantus.protocol.Roster;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Changes to the packaged gateway, and what is left of them after it has stopped or been killed.
 *
 * <p>{@code -Dcantus.kills=30} and {@code -Dcantus.seed=2} kill it at more and other moments.
 */
class LiveGatewayIT {
    private static final int KILLS = Integer.getInteger("cantus.kills", 3);
    private static final List<String> STATE_FILES = List.of("master-can0", "streams-can0", "node");
    private static final String POLICY = "policy";

    private Distribution cantus;
    private Home home;
    private Operator operator;

    @BeforeEach
    void unpack(@TempDir Path folder) throws IOException {
        cantus = Distribution.unpackIn(folder);
        home = new Home(folder.resolve("home"));
        operator = new Operator(home);
        Files.createDirectories(home.deploy());
        Files.writeString(Files.createDirectories(home.etc()).resolve("dev.cantus.node.cfg"), "waiting = sleep");
        configureMaster("edf");
    }

    @AfterEach
    void stop() {
        cantus.close();
    }

    @Test
    void reservationsOutlastJarsInDeployAndARestart() throws IOException {
        configureMaster("safety-first");
        TestBundle.of("tidy", TidyTalker.class).writeTo(home.deploy().resolve("tidy.jar"));
        Launch gateway = cantus.run(home);
        operator.awaitOutput("status", "no bundle offers the policy safety-first");
        operator.awaitOutput("channels", "beat ", "alarm ", "chat ");
        operator.must("stream change beat --period 100ms");
        Roster before = StoredRoster.of(home);

        deploy("examples", "policy-example");
        operator.awaitPolicy("safety-first");

        for (String bundle : List.of("transport-virtual", "node", "channels", "master")) {
            deploy("features/core", bundle);
            operator.awaitLog("Deployed dev.cantus." + bundle.replace('-', '.'));
            operator.awaitOutput("sub beat --count 2 --seconds 2", "beat");
            operator.awaitPolicy("safety-first");
        }
        gateway.terminate();
        cantus.run(home);
        operator.awaitOutput("sub beat --count 2 --seconds 2", "beat");

        assertThat(operator.log()).doesNotContain("withdrawn", "set aside", "ERROR");
        assertThat(StoredRoster.of(home)).isEqualTo(before);
    }

    @Test
    void aStoreOfFormatOneOpensWholeAndADamagedOneIsKept() throws IOException {
        Path state = Files.createDirectories(home.data().resolve("state"));
        for (String name : STATE_FILES) {
            try (InputStream golden = getClass().getResourceAsStream("/state-format-1/" + name)) {
                Files.copy(golden, state.resolve(name));
            }
        }
        Roster golden = StoredRoster.of(home);

        Launch gateway = cantus.run(home);

        operator.awaitPolicy("llf");
        operator.awaitOutput("sub heat --count 1", "node 0  2a2b");
        assertThat(operator.must("status"))
                .contains("gateway-ddff1dae, number 0")
                .doesNotContain("remedy");
        assertThat(operator.streams("deadline_us")).isEqualTo(Map.of("heat", "100000", "door", "1000000"));
        assertThat(operator.streams("sent")).doesNotContainValue("null");
        assertThat(gateway.terminate().err()).doesNotContain("ERROR");
        // Its own node has said hello, and so now holds its number under a lease.
        assertThat(StoredRoster.of(home)).isEqualTo(golden.inEpoch(golden.epoch(), golden.streams()));

        for (String name : STATE_FILES) {
            Files.writeString(state.resolve(name), "spoilt " + name);
        }
        cantus.run(home);

        operator.awaitOutput("status", "running", "master-can0.damaged-1", "streams-can0.damaged-1");
        for (String name : STATE_FILES) {
            operator.awaitLog("ERROR", name + ".damaged-1");
            assertThat(state.resolve(name + ".damaged-1")).hasContent("spoilt " + name);
        }
    }

    /** The command that a kill cuts off may or may not have been carried out. All before it must have been. */
    @Test
    void everyAcknowledgedChangeOutlastsAKill() throws IOException {
        Random moments = new Random(Long.getLong("cantus.seed", 1));
        Random choices = new Random(moments.nextLong());
        Map<String, String> acknowledged = Map.of(POLICY, "edf");
        Map<String, String> attempted = acknowledged;

        for (int kills = 0; ; kills++) {
            Launch gateway = cantus.run(home);
            acknowledged = awaitOneOf(acknowledged, attempted);
            if (kills == KILLS) {
                break;
            }
            // However slow the host, each kill has an acknowledged change before it.
            acknowledged = new TreeMap<>(acknowledged);
            operator.must(randomChange(acknowledged, choices));
            var killed = CompletableFuture.runAsync(
                    gateway::kill,
                    CompletableFuture.delayedExecutor(300 + moments.nextInt(1200), TimeUnit.MILLISECONDS));
            try {
                while (true) {
                    attempted = new TreeMap<>(acknowledged);
                    operator.must(randomChange(attempted, choices));
                    acknowledged = attempted;
                }
            } catch (IOException cutOff) {
                killed.join();
            }
        }

        assertThat(operator.log()).doesNotContain("ERROR");
    }

    /** Returns a command, and changes the expected state as that will. */
    private static String randomChange(Map<String, String> state, Random random) {
        if (random.nextInt(4) == 0) {
            state.put(POLICY, List.of("edf", "rm", "dm", "llf").get(random.nextInt(4)));
            return "policy use " + state.get(POLICY);
        }
        String subject = "s" + random.nextInt(5);
        if (state.containsKey(subject) && random.nextInt(3) == 0) {
            state.remove(subject);
            return "stream remove " + subject;
        }
        String periodUs = String.valueOf(50_000 * (1 + random.nextInt(4)));
        return "stream " + (state.put(subject, periodUs) == null ? "add " : "change ") + subject + " --period "
                + periodUs + "us";
    }

    private Map<String, String> awaitOneOf(Map<String, String> one, Map<String, String> other) throws IOException {
        operator.awaitOutput("status", "running", "master");
        await("the gateway's own streams")
                .until(() -> !operator.must("channels").contains("waiting"));
        Map<String, String> found = operator.streams("period_us");
        // An add that was cut off may leave a reservation with no publisher, which is reclaimed in time.
        operator.streams("sent")
                .forEach((subject, sent) ->
                        found.computeIfPresent(subject, (key, period) -> sent.equals("null") ? null : period));
        found.put(POLICY, operator.json("policy list").get("active").asText());
        assertThat(found).isIn(one, other);
        return found;
    }

    private void configureMaster(String policy) throws IOException {
        Files.writeString(
                home.etc().resolve("dev.cantus.master~can0.cfg"),
                "cycle = 50ms\nhost-latency = 8ms\npolicy = " + policy);
    }

    private void deploy(String folder, String bundle) throws IOException {
        try (var jars = Files.newDirectoryStream(cantus.root().resolve(folder), "cantus-" + bundle + "-*.jar")) {
            Files.copy(jars.iterator().next(), home.deploy().resolve(bundle + ".jar"));
        }
    }
}

package dev.cantus.itests.field;

import static dev.cantus.itests.support.Await.await;
import static dev.cantus.itests.support.Peers.configure;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.cantus.cli.home.Home;
import dev.cantus.itests.fixtures.Controller;
import dev.cantus.itests.support.Distribution;
import dev.cantus.itests.support.Launch;
import dev.cantus.itests.support.Launch.Outcome;
import dev.cantus.itests.support.Operator;
import dev.cantus.itests.support.TestBundle;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** A home with a bus that cannot abort, and the versions of one application that a test deploys there. */
final class Site implements AutoCloseable {
    static final String APP = "com.example.controller";

    final Distribution cantus;
    final Home home;
    final Operator operator;
    private final Path folder;

    /** The cycle is long enough that a loaded host keeps its budget. */
    Site(Path folder, String... gatewayConf) throws IOException {
        this.folder = folder;
        cantus = Distribution.unpackIn(folder);
        home = new Home(folder.resolve("home"));
        operator = new Operator(home);
        Files.createDirectories(home.deploy());
        configure(home, "dev.cantus.transport.virtual~can0", "abortable = false");
        configure(home, "dev.cantus.node", "waiting = sleep");
        cycle("200ms", "45ms");
        gatewayConf(gatewayConf);
    }

    void cycle(String cycle, String hostLatency) throws IOException {
        configure(
                home, "dev.cantus.master~can0", "cycle = " + cycle, "host-latency = " + hostLatency, "plan-length = 1");
    }

    void gatewayConf(String... lines) throws IOException {
        Files.writeString(
                home.etc().resolve("gateway.conf"),
                "format = 1\n" + (String.join("", lines).contains("features") ? "" : "features = core, shell\n")
                        + String.join("\n", lines));
    }

    Launch run() throws IOException {
        return cantus.run(home);
    }

    static TestBundle controller(int version, String flaw) {
        return TestBundle.of(APP, Controller.class)
                .with("Bundle-Version", version + ".0.0")
                .with("Bundle-Activator", Controller.Activator.class.getName())
                .with(Controller.FLAW, flaw)
                .with("Import-Package", flaw.equals("unresolved") ? "some.library,*" : "*");
    }

    /** Writes a jar outside the home. */
    Path jar(TestBundle bundle) throws IOException {
        return bundle.writeTo(Files.createTempFile(folder, "app", ".jar"));
    }

    Outcome deploy(TestBundle bundle) throws IOException {
        return operator.run("deploy " + jar(bundle));
    }

    void drop(String file, TestBundle bundle) throws IOException {
        bundle.writeTo(home.deploy().resolve(file));
    }

    /** Waits until a bundle is listed like this, with a problem that has all these texts or with none. */
    void awaitApp(String name, String version, String state, String... problem) {
        await(name + " " + version + " " + state)
                .ignoreExceptions()
                .untilAsserted(() -> assertThat(operator.json("apps")).anySatisfy(app -> {
                    assertThat(Stream.of("name", "version", "state")
                                    .map(field -> app.get(field).asText()))
                            .containsExactly(name, version, state);
                    if (problem.length == 0) {
                        assertThat(app.get("problem").isNull()).as("%s", app).isTrue();
                    } else {
                        assertThat(app.get("problem").asText())
                                .contains(problem)
                                .hasLineCount(1);
                    }
                }));
    }

    /** Waits for events on the bus, and returns the version that has published the last. */
    int publishingVersion() throws IOException {
        JsonNode events = operator.json("sub speed --count 2 --seconds 25");
        return Integer.parseInt(events.get(1).get("payload").asText(), 16);
    }

    @Override
    public void close() {
        cantus.close();
    }
}

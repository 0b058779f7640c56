package dev.cantus.itests.field;

import static dev.cantus.itests.field.Site.controller;
import static dev.cantus.itests.support.Await.await;
import static dev.cantus.itests.support.Peers.configure;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.cli.home.Home;
import dev.cantus.itests.fixtures.Controller;
import dev.cantus.itests.support.Launch;
import dev.cantus.itests.support.Launch.Outcome;
import dev.cantus.itests.support.Operator;
import dev.cantus.itests.support.Peers;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** A mistake in {@code etc/} is named, and costs no bus, before a restart or after it. */
@Execution(ExecutionMode.CONCURRENT)
class ConfigurationIT {
    private static final String VIRTUAL = "dev.cantus.transport.virtual~can0";

    private final Site site;

    ConfigurationIT(@TempDir Path folder) throws IOException {
        site = new Site(folder, "features = core, shell, socketcand");
        site.cycle("20ms", "2ms");
    }

    @AfterEach
    void stop() {
        site.close();
    }

    @Test
    void badFilesKeepTheirLastGoodSettingsAcrossARestart() throws IOException {
        Files.writeString(
                site.home.etc().resolve("dev.cantus.node.cfg"),
                "# F\u00f6rderband\nname = belt\n",
                Charset.forName("windows-1252"));
        configure(site.home, VIRTUAL, "bitrate = 250k");
        Launch gateway = site.run();
        site.operator.awaitOutput("status", "belt", "250 kbit/s", "20 ms");

        configure(site.home, "dev.cantus.node");
        configure(site.home, VIRTUAL, "# faster", "bitrate = 1Mx");
        configure(site.home, "dev.cantus.master~can0", "cycle = 40ms", "cycle = 50ms");
        site.gatewayConf("features = core, shel");
        String[] expected = {
            "running",
            "belt",
            "250 kbit/s",
            "20 ms",
            "node.cfg:1: the file is empty",
            "~can0.cfg:2: the configuration is refused: bitrate",
            "'cycle' is already set on line 1",
            "gateway.conf:2: unknown feature 'shel'"
        };
        site.operator.awaitOutput("status", expected);
        gateway.kill();
        site.run();

        site.operator.awaitOutput("status", expected);
        assertThat(site.operator.json("status").findValuesAsText("severity")).containsOnly("warning");
        configure(site.home, VIRTUAL, "bitrate = 1M");
        site.operator.awaitOutput("status", "1 Mbit/s");
    }

    @Test
    void settingsThatMakeAnApplicationThrowGiveWayToTheLastGoodOnes() throws IOException {
        configure(site.home, Controller.class.getName(), "flaw = none");
        configure(site.home, "dev.cantus.master~can0 (copy)", "bus = can0");
        site.drop("controller.jar", controller(1, "none"));
        site.run();
        await("the settings to count as good")
                .untilAsserted(() -> assertThat(site.home.state().resolve("configuration"))
                        .content(ISO_8859_1)
                        .contains("flaw = none"));

        configure(site.home, Controller.class.getName(), "flaw = component-throws");

        site.operator.awaitOutput(
                "status", "Controller.cfg", "no calibration", "last good settings stay", "its name may not have");
        site.awaitApp(Site.APP, "1.0.0", "running");
    }

    @Test
    void aFileThatNothingTakesGetsASuggestionWithAndWithoutRunning() throws IOException {
        assertThat(site.cantus.cantus("check", "--home", site.home.toString())).returns(0, Outcome::status);
        configure(site.home, "dev.cantus.mastre~can1", "bus = can1");
        configure(site.home, "dev.cantus.mqtt~plant", "broker = tcp://127.0.0.1:1");
        configure(site.home, "dev.cantus.socketcand.server~main", "", "port = none");
        Files.writeString(site.home.etc().resolve("dev.cantus.transport.socketcand~can1.conf"), "bus = can1");
        Files.writeString(site.home.etc().resolve("dev.cantus.node.cfg.bak"), "name = old");
        site.drop("controller.jar", controller(1, "unresolved"));
        String[] expected = {
            "did you mean dev.cantus.master~can1.cfg?",
            "run 'cantus features on mqtt'",
            "did you mean dev.cantus.transport.socketcand~can1.cfg?",
            "~main.cfg:2: the configuration is refused: port",
            "some.library"
        };

        Outcome check = site.cantus.cantus("check", "--home", site.home.toString());

        assertThat(check.status()).isEqualTo(2);
        assertThat(check.out()).contains(expected).hasLineCount(expected.length);
        assertThat(site.home.data()).doesNotExist();
        assertThat(site.run().err())
                .doesNotContain(
                        "Applied dev.cantus.mastre", "Applied dev.cantus.mqtt", "Applied dev.cantus.socketcand");
        assertThat(site.operator.must("status")).contains(expected).doesNotContain(".bak", "dev.cantus.http");
    }

    @Test
    void aRealTransportReplacesTheVirtualBusAndTheShippedMasterKeepsOffIt(@TempDir Path folder) throws IOException {
        int port = Peers.freePort();
        Files.delete(site.home.etc().resolve("dev.cantus.master~can0.cfg"));
        Files.writeString(
                Files.createDirectories(site.home.data()).resolve("defaults-offered.txt"),
                "dev.cantus.master~can0.cfg");
        configure(site.home, "dev.cantus.socketcand.server~vehicle", "port = " + port);
        site.run();
        Operator newHome = new Operator(new Home(folder));
        Launch gateway = site.cantus.run(newHome.home());
        newHome.awaitOutput("status", "running", ", master");

        configure(newHome.home(), "dev.cantus.transport.socketcand~can0", "port = " + port);
        newHome.awaitOutput("status", "link", "waiting for a master", "virtual-only");
        gateway.terminate();
        gateway = site.cantus.run(newHome.home());
        newHome.awaitOutput("status", "link", "waiting for a master", "virtual-only");

        assertThat(gateway.err()).doesNotContain("ERROR", "is the master");
        assertThat(site.operator.json("status").at("/buses/0/cycle").asLong())
                .as("cycles that the vehicle has seen")
                .isNegative();
        Path master = newHome.home().etc().resolve("dev.cantus.master~can0.cfg");
        Files.writeString(master, Files.readString(master).replace("virtual-only = true", "virtual-only = false"));
        site.operator.awaitOutput("status", "now number");
        Files.delete(newHome.home().etc().resolve("dev.cantus.transport.socketcand~can0.cfg"));
        await("the virtual bus")
                .untilAsserted(() ->
                        assertThat(newHome.must("status")).contains("running").doesNotContain("link"));
    }
}

package dev.cantus.itests;

import static dev.cantus.itests.support.Reports.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.cantus.cli.home.Home;
import dev.cantus.itests.fixtures.Stacks;
import dev.cantus.itests.support.Distribution;
import dev.cantus.itests.support.Launch;
import dev.cantus.itests.support.TestBundle;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the SocketCAN bundle does on any Linux, with or without CAN. */
class SocketCanBundleIT {
    private Distribution cantus;
    private Home home;

    @BeforeEach
    void unpack(@TempDir Path folder) throws IOException {
        cantus = Distribution.unpackIn(folder);
        home = new Home(folder.resolve("home"));
        Files.writeString(Files.createDirectories(home.etc()).resolve("dev.cantus.node.cfg"), "waiting = sleep");
    }

    @AfterEach
    void killLeftovers() {
        cantus.close();
    }

    @Test
    void takesOverFromTheVirtualBusSurvivesABadChangeAndLeavesNoThread() throws IOException {
        TestBundle.of("stacks", Stacks.class)
                .writeTo(Files.createDirectories(home.deploy()).resolve("stacks.jar"));
        Launch gateway = cantus.run(home);

        configure("bus = can0\ninterface = cantus-none\nbitrate = 250k");
        gateway.awaitErr("is on can0, at 250 kbit/s").awaitErr("to mend it");
        configure("bus = can0\ninterfaze = cantus-none");
        gateway.awaitErr("unknown key 'interfaze'");

        JsonNode bus = json(cantus.ctl(home, "status", "--json")).at("/buses/0");
        assertThat(bus.at("/transport/interface").asText()).isEqualTo("cantus-none, down");
        assertThat(gateway.err()).containsOnlyOnce(bus.at("/transport/problem").asText());
        assertThat(cantus.ctl(home, "stacks").out()).contains("SocketCanDriver");

        cantus.ctl(home, "stop", "dev.cantus.transport.socketcan");

        assertThat(cantus.ctl(home, "stacks").out()).contains("Stacks").doesNotContain("SocketCanDriver");
    }

    /** A JVM that claims to be on ARM is given the library for ARM, which it cannot load. */
    @Test
    void aNativeLibraryThatWillNotLoadCostsOnlyItsOwnBus() throws IOException {
        configure("bus = line\ninterface = cantus-none");

        Launch gateway = cantus.launch(
                        Path.of("env"),
                        "CANTUS_JAVA_OPTS=-Dos.arch=arm",
                        cantus.root().resolve("bin/cantus").toString(),
                        "run",
                        "--home",
                        home.toString())
                .awaitErr("Running in");

        gateway.awaitErr("is the master of can0");
        assertThat(gateway.err()).contains("socketcan~test is refused", "armv7/libjavacan-core.so");
    }

    private void configure(String text) throws IOException {
        Files.writeString(home.etc().resolve("dev.cantus.transport.socketcan~test.cfg"), text);
    }
}

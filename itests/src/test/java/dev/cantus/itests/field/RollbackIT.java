package dev.cantus.itests.field;

import static dev.cantus.itests.field.Site.APP;
import static dev.cantus.itests.field.Site.controller;
import static dev.cantus.itests.support.Await.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.cli.home.Installation;
import dev.cantus.itests.fixtures.BrokenPolicy;
import dev.cantus.itests.fixtures.Bystander;
import dev.cantus.itests.fixtures.Controller;
import dev.cantus.itests.fixtures.MoodyPolicy;
import dev.cantus.itests.support.Launch;
import dev.cantus.itests.support.Launch.Outcome;
import dev.cantus.itests.support.TestBundle;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** The gateway keeps the last good versions, and runs the same ones after it has stopped or died. */
@Execution(ExecutionMode.CONCURRENT)
class RollbackIT {
    private final Site site;

    RollbackIT(@TempDir Path folder) throws IOException {
        site = new Site(folder, "trial-time = 100ms");
        site.cycle("20ms", "2ms");
    }

    @AfterEach
    void stop() {
        site.close();
    }

    @Test
    void aRestartUndoesNeitherARollbackNorARejection() throws IOException {
        site.drop("controller-1.jar", controller(1, "none"));
        Launch gateway = site.run();
        site.awaitApp(APP, "1.0.0", "running");
        site.drop("controller-2.jar", controller(2, "none"));
        site.awaitApp(APP, "2.0.0", "running");
        site.operator.must("deploy " + site.jar(controller(3, "none")));

        assertThat(site.cantus.ctl(site.home, "rollback", APP))
                .isEqualTo(new Outcome(0, APP + " 2.0.0 is running\n", ""));
        site.operator.must("rollback " + APP);
        assertThat(site.operator.run("rollback " + APP)).returns(1, Outcome::status);
        assertThat(site.operator.run("rollback com.example.controler").err()).contains("did you mean '" + APP);
        gateway.terminate();
        Files.setLastModifiedTime(site.home.deploy().resolve("controller-2.jar"), FileTime.from(Instant.now()));
        gateway = site.run();
        assertThat(site.publishingVersion()).isEqualTo(1);

        gateway.terminate();
        site.drop("controller-2.jar", controller(4, "component-throws"));
        site.run().terminate();
        assertThat(site.run().err()).doesNotContain("Starting " + APP);
        site.awaitApp(APP, "1.0.0", "running", "version 4.0.0 was rolled back");
        assertThat(site.publishingVersion()).isEqualTo(1);

        Files.delete(site.home.deploy().resolve("controller-1.jar"));
        Files.delete(site.home.deploy().resolve("controller-2.jar"));
        await("the removal")
                .untilAsserted(() -> assertThat(site.operator.json("apps")).isEmpty());
        await("the stored jars to go")
                .untilAsserted(
                        () -> assertThat(site.home.state().resolve("bundles")).isEmptyDirectory());
    }

    @Test
    void tidyingUpAJarThatWasRolledBackChangesNothing() throws IOException {
        site.run();
        site.operator.must("deploy " + site.jar(controller(1, "none")));
        site.drop("new.jar", controller(2, "none"));
        site.awaitApp(APP, "2.0.0", "running");
        site.operator.must("rollback " + APP);

        Files.move(site.home.deploy().resolve("new.jar"), site.home.deploy().resolve("broken.jar"));
        await("the new name")
                .untilAsserted(() ->
                        assertThat(site.operator.run("undeploy " + APP).err()).contains("broken.jar"));
        site.awaitApp(APP, "1.0.0", "running");
        Files.delete(site.home.deploy().resolve("broken.jar"));
        site.drop("other.jar", TestBundle.of("other"));
        site.awaitApp("other", "0", "running");
        site.awaitApp(APP, "1.0.0", "running");

        site.operator.must("stop " + APP);
        site.operator.must("deploy " + site.jar(controller(3, "activator-throws")));
        assertThat(site.operator.run("start " + APP).status()).isEqualTo(1);
        site.awaitApp(APP, "1.0.0", "running", "version 3.0.0 was rolled back", "no licence");

        site.operator.must("undeploy " + APP);
        assertThat(site.operator.must("apps")).doesNotContain(APP);
    }

    @Test
    void aLibraryAndItsUserGoBackTogether() throws IOException {
        dropLibraryAndUser(1);
        site.run().terminate();
        dropLibraryAndUser(2);
        site.run();
        site.awaitApp("user", "2.0.0", "running");

        assertThat(site.operator.run("rollback user").err()).contains("stays as it is", "name them all");
        site.operator.must("rollback user library");

        site.awaitApp("user", "1.0.0", "running");
        site.awaitApp("library", "1.0.0", "running");
    }

    private void dropLibraryAndUser(int version) throws IOException {
        site.drop(
                "library.jar",
                TestBundle.of("library")
                        .with("Bundle-Version", version + ".0.0")
                        .with("Include-Resource", "other/library/readme;literal=x")
                        .with("-exportcontents", "other.library;version=" + version));
        site.drop(
                "user.jar",
                TestBundle.of("user")
                        .with("Bundle-Version", version + ".0.0")
                        .with("Import-Package", "other.library;version=\"[" + version + "," + (version + 1) + ")\""));
    }

    @Test
    void aKillAtAnyMomentOfAnUpdateLeavesTheOldVersionOrTheNew() throws Exception {
        site.drop("controller.jar", controller(1, "none"));
        Launch gateway = site.run();
        var random = new Random(1);
        int running = 1;
        for (int next = 2; next < 2 + Integer.getInteger("cantus.kills", 8); next++) {
            assertThat(site.publishingVersion()).isEqualTo(running);
            Path jar = site.jar(controller(next, next % 4 == 0 ? "component-throws" : "none"));
            boolean throughCtl = random.nextBoolean();
            Thread update = new Thread(new FutureTask<>(() -> throughCtl
                    ? site.operator.run("deploy " + jar)
                    : Files.copy(
                            jar, site.home.deploy().resolve("controller.jar"), StandardCopyOption.REPLACE_EXISTING)));
            update.start();
            Thread.sleep(random.nextInt(throughCtl ? 400 : 800));
            gateway.kill();
            update.join();
            // After a power cut the host has booted anew, and the gateway does not blame the last update.
            Files.writeString(site.home.state().resolve("running"), "format 1\nanother boot\n");

            gateway = site.run();

            int now = site.publishingVersion();
            assertThat(now).isIn(running, next % 4 == 0 ? running : next);
            running = now;
        }
    }

    @Test
    void anUpdateThatKeepsEndingTheGatewayIsTakenBack() throws IOException {
        site.drop("controller.jar", controller(1, "none"));
        Launch gateway = site.run();
        site.operator.must("deploy " + site.jar(controller(2, "exits")));

        for (int death = 1; death <= 3; death++) {
            assertThat(site.publishingVersion()).isEqualTo(2);
            site.cantus.launch("ctl", "--home", site.home.toString(), "pub", "go", "00");
            Outcome end = gateway.awaitExit();
            assertThat(end.status()).isEqualTo(70);
            assertThat(end.err().lines().reduce((first, last) -> last).orElseThrow())
                    .contains("System.exit was called in " + Controller.class.getName());
            gateway = site.run();
        }

        site.awaitApp(APP, "1.0.0", "running", "has died 3 times", "System.exit");
        assertThat(site.operator.log()).contains("The gateway exits, because System.exit");
    }

    @Test
    void anUpdateThatWaitsForItsBusCountsUntilItFailsThere() throws IOException {
        site.drop("controller.jar", controller(1, "none"));
        site.run();
        Path bus = site.home.etc().resolve("dev.cantus.transport.virtual~can0.cfg");
        site.awaitApp(APP, "1.0.0", "running");
        Files.delete(bus);
        site.awaitApp(APP, "1.0.0", "waiting", "it waits for a bus");

        assertThat(site.deploy(controller(2, "component-throws")))
                .isEqualTo(new Outcome(0, APP + " 2.0.0 is waiting: it waits for a bus\n", ""));
        Files.writeString(bus, "abortable = false");

        site.awaitApp(APP, "1.0.0", "running", "version 2.0.0 was rolled back", "no calibration");
    }

    @Test
    void aStreamThatTheNewVersionLacksIsGivenUp() throws IOException {
        site.drop("controller.jar", controller(1, "none"));
        site.run();
        site.awaitApp(APP, "1.0.0", "running");

        site.operator.must("deploy " + site.jar(controller(2, "none").with("Test-Subject", "torque")));

        site.operator.awaitLog("speed from node", "is withdrawn");
        assertThat(site.operator.streams("class")).containsOnlyKeys("torque");
    }

    @Test
    void aDeactivatorThatBlocksHoldsUpNeitherItsUpdateNorTheShutdown() throws IOException {
        site.drop("controller.jar", controller(1, "deactivator-blocks"));
        Launch gateway = site.run();
        site.awaitApp(APP, "1.0.0", "running");

        site.operator.must("deploy " + site.jar(controller(2, "deactivator-blocks")));

        assertThat(site.publishingVersion()).isEqualTo(2);
        assertThat(site.operator.json("channels")).hasSize(1);
        assertThat(gateway.terminate().status()).isEqualTo(143);
        assertThat(site.operator.log())
                .contains(
                        APP + " has not stopped within 5 s, and blocks in",
                        APP + " does not stop, and blocks in " + Controller.class.getName());
        assertThat(site.home.data().resolve("ctl.sock"))
                .as("the other bundles have stopped")
                .doesNotExist();
    }

    @Test
    void aPolicyAndCantusOwnBundlesComeBackToo() throws IOException {
        site.gatewayConf("start-timeout = 4s");
        site.drop("controller.jar", controller(1, "none"));
        site.drop("second.jar", TestBundle.of("bystander", Bystander.class));
        site.run();
        site.operator.must(
                "deploy " + site.jar(TestBundle.of("moody", MoodyPolicy.class).with("Bundle-Version", "1.0.0")));
        site.operator.awaitOutput("policy use moody", "moody");

        assertThat(site.deploy(TestBundle.of("moody", BrokenPolicy.class).with("Bundle-Version", "2.0.0"))
                        .err())
                .contains("was rolled back", "the policy moody", "on purpose");
        site.operator.awaitPolicy("moody");

        assertThat(site.deploy(TestBundle.of("dev.cantus.master")).err())
                .contains("was rolled back: with it, the gateway has lost its");
        assertThat(site.deploy(TestBundle.of("dev.cantus.node")).err())
                .contains("was rolled back: with it, dev.cantus.", "does not resolve");
        // The console itself needs this one, so ctl loses its connection and asks again.
        Outcome ofSupport = site.cantus.ctl(
                site.home,
                "deploy",
                site.jar(TestBundle.of("dev.cantus.support")).toString());
        assertThat(ofSupport.err()).contains("was rolled back");
        assertThat(ofSupport.status()).isEqualTo(1);
        assertThat(site.publishingVersion()).isEqualTo(1);

        Path node = Installation.current().bundles(List.of("core")).stream()
                .filter(jar -> jar.getFileName().toString().startsWith("cantus-node"))
                .findFirst()
                .orElseThrow();
        site.operator.must("deploy " + node);
        assertThat(site.publishingVersion()).isEqualTo(1);
        site.operator.must("rollback dev.cantus.node");
        assertThat(site.publishingVersion()).isEqualTo(1);
    }
}

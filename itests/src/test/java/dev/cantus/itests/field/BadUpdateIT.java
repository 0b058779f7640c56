package dev.cantus.itests.field;

import static dev.cantus.itests.field.Site.APP;
import static dev.cantus.itests.field.Site.controller;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.itests.fixtures.Bystander;
import dev.cantus.itests.fixtures.Greeter;
import dev.cantus.itests.support.Launch;
import dev.cantus.itests.support.Launch.Outcome;
import dev.cantus.itests.support.TestBundle;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each kind of bad update leaves the version before publishing, with its reservation, and another application undisturbed. */
class BadUpdateIT {
    private static Site site;
    private static Launch gateway;

    private int logStart;
    private long lateWakeUps;

    @BeforeAll
    static void runTwoApplications(@TempDir Path folder) throws IOException {
        site = new Site(folder, "start-timeout = 4s", "trial-time = 1s");
        site.drop("bystander.jar", TestBundle.of("bystander", Bystander.class));
        site.drop("controller.jar", controller(1, "none"));
        gateway = site.run();
        site.awaitApp("bystander", "0", "running");
        site.awaitApp(APP, "1.0.0", "running");
        site.operator.must("stream change speed --period 400ms");
    }

    @AfterAll
    static void stopDespiteTheAbandonedBundles() {
        try (Site unused = site) {
            assertThat(gateway.terminate().status()).isEqualTo(143);
            assertThat(site.home.data().resolve("ctl.sock")).doesNotExist();
        }
    }

    @BeforeEach
    void watchFromNow() throws IOException {
        logStart = site.operator.log().length();
        lateWakeUps = lateWakeUps();
    }

    @AfterEach
    void nothingElseWasDisturbed() throws IOException {
        assertThat(site.publishingVersion()).isEqualTo(1);
        assertThat(site.operator.streams("period_us")).isEqualTo(Map.of("speed", "400000", "level", "200000"));
        String log = site.operator.log().substring(logStart);
        assertThat(log)
                .doesNotContain("bystander starts")
                .doesNotContainPattern("speed from node \\d+ is (withdrawn|admitted)");
        // What a host loses by waking late is not the update's doing.
        assertThat(log.contains("bystander has") && lateWakeUps() == lateWakeUps)
                .as(log)
                .isFalse();
    }

    @ParameterizedTest
    @CsvSource({
        "unresolved, no bundle offers the package some.library",
        "activator-throws, its activator threw java.lang.IllegalStateException: no licence",
        "component-throws, Controller threw java.lang.IllegalStateException: no calibration",
        "component-blocks, has not started within 4 s",
        "component-ignores-interrupts, blocks in dev.cantus.itests.fixtures.Controller.blockForGood",
        "action-throws, its onRelease action for speed keeps throwing java.lang.NullPointerException",
        "greedy, its stream greedy is refused"
    })
    void throughCtl(String flaw, String cause) throws IOException {
        Outcome outcome = site.deploy(controller(2, flaw));

        assertThat(outcome.status()).isEqualTo(1);
        assertThat(outcome.err())
                .contains("version 2.0.0 was rolled back", cause)
                .hasLineCount(1);
        site.awaitApp(APP, "1.0.0", "running", cause);
    }

    @ParameterizedTest
    @CsvSource({"unresolved, some.library", "component-throws, no calibration", "greedy, greedy is refused"})
    void throughTheFolder(String flaw, String cause) throws IOException {
        site.drop("controller.jar", controller(3, flaw));

        site.awaitApp(APP, "1.0.0", "running", "version 3.0.0 was rolled back", cause);
        assertThat(site.operator.must("status")).contains("warning", cause, "remedy");
    }

    @Test
    void anActivatorThatBlocksHoldsUpNoOtherDeployment() throws IOException {
        site.drop("controller.jar", controller(4, "activator-blocks"));
        site.operator.awaitLog("Starting " + APP + " 4.0.0");

        site.drop("greeter.jar", TestBundle.of("greeter", Greeter.class));

        site.awaitApp(APP, "1.0.0", "running", "version 4.0.0", "Controller.blockForGood");
        assertThat(site.operator.log()).containsSubsequence("hello nobody", "version 4.0.0 is abandoned");
    }

    @Test
    void aFirstVersionThatFailsThroughCtlLeavesNothing() throws IOException {
        Outcome outcome = site.deploy(TestBundle.of("newcomer").with("Import-Package", "some.library"));

        assertThat(outcome.status()).isEqualTo(1);
        assertThat(site.operator.must("apps") + site.operator.must("lb -s")).doesNotContain("newcomer");
    }

    @Test
    void aLibraryThatBreaksItsUserIsRolledBack() throws IOException {
        TestBundle library = TestBundle.of("library").with("Include-Resource", "other/library/readme;literal=x");
        site.operator.must("deploy "
                + site.jar(library.with("-exportcontents", "other.library").with("Bundle-Version", "1.0.0")));
        site.operator.must("deploy " + site.jar(TestBundle.of("user").with("Import-Package", "other.library")));

        Outcome outcome = site.deploy(TestBundle.of("library").with("Bundle-Version", "2.0.0"));

        assertThat(outcome.err()).contains("with it, user fails", "other.library");
        site.awaitApp("user", "0", "running");
    }

    private static long lateWakeUps() throws IOException {
        return site.operator.json("status").at("/buses/0/late_wake_ups").asLong();
    }
}

package dev.cantus.itests;

import static dev.cantus.itests.support.Await.await;
import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.cli.home.Home;
import dev.cantus.itests.fixtures.Greeter;
import dev.cantus.itests.support.Distribution;
import dev.cantus.itests.support.Launch;
import dev.cantus.itests.support.TestBundle;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A running gateway follows its {@code etc/} and {@code deploy/}. */
class HomeIT {
    private static Distribution cantus;
    private static Home home;
    private static Launch gateway;

    @BeforeAll
    static void runAGateway(@TempDir Path folder) throws IOException {
        cantus = Distribution.unpackIn(folder);
        home = new Home(folder.resolve("home"));
        gateway = cantus.run(home);
    }

    @AfterAll
    static void stop() {
        cantus.close();
    }

    @Test
    void aDeployedComponentFollowsItsJarAndItsConfiguration() throws IOException {
        Path jar = deploy(TestBundle.of("greeter", Greeter.class).with("Bundle-Version", "1.0.0"));
        gateway.awaitErr("hello nobody 1.0.0");

        Path cfg = Files.writeString(home.etc().resolve("greeter.cfg"), "name = Ada\r\n", UTF_16);
        gateway.awaitErr("hello Ada 1.0.0");

        Files.writeString(cfg, "# typo\nname Bob\n");
        Files.writeString(jar, "cut short");
        gateway.awaitErr("greeter.cfg:2: expected 'key = value'").awaitErr("Ignored " + jar);
        assertThat(gateway.err()).doesNotContain("goodbye Ada");

        deploy(TestBundle.of("greeter", Greeter.class).with("Bundle-Version", "2.0.0"));
        gateway.awaitErr("hello Ada 2.0.0");

        Files.delete(cfg);
        gateway.awaitErr("hello nobody 2.0.0");

        Files.delete(jar);
        gateway.awaitErr("goodbye nobody 2.0.0");
    }

    @Test
    void bothSpellingsMakeAFactoryConfiguration() throws IOException {
        Files.writeString(home.etc().resolve("some.port~left-hand.cfg"), "a = 1");
        Files.writeString(home.etc().resolve("some.port-right.cfg"), "a = 2");
        gateway.awaitErr("some.port~left-hand.cfg: nothing takes this file")
                .awaitErr("some.port-right.cfg: nothing takes this file");

        assertThat(cantus.ctl(home, "cm:listConfigurations", "(service.factoryPid=some.port)")
                        .out())
                .contains("some.port~left-hand", "some.port~right");
    }

    @Test
    void aJarStandsInForTheShippedBundleOfItsNameUntilItIsRemoved() throws IOException {
        String shipped = "org.apache.felix.metatype";
        String before = cantus.ctl(home, "lb", "-s", shipped).out();

        Path jar = deploy(TestBundle.of(shipped).with("Bundle-Version", "0.0.7"));
        gateway.awaitErr("Deployed " + shipped + " 0.0.7");
        // Declarative Services imports from that bundle, so the console restarts next.
        await("the stand-in")
                .untilAsserted(
                        () -> assertThat(cantus.ctl(home, "lb", "-s", shipped).out())
                                .containsOnlyOnce(shipped)
                                .contains("0.0.7"));

        Files.delete(jar);
        await("the shipped bundle")
                .untilAsserted(() ->
                        assertThat(cantus.ctl(home, "lb", "-s", shipped).out()).isEqualTo(before));
    }

    @Test
    void aBundleThatLacksAPackageIsReportedAndStartsWhenThePackageComes() throws IOException {
        deploy(TestBundle.of("needy").with("Import-Package", "some.library"));
        gateway.awaitErr("Cannot start needy").awaitErr("no bundle offers the package some.library");

        deploy(TestBundle.of("library")
                .with("-exportcontents", "some.library")
                .with("Include-Resource", "some/library/readme;literal=x"));

        await("needy to start")
                .untilAsserted(
                        () -> assertThat(cantus.ctl(home, "lb", "needy").out()).contains("Active"));
    }

    private static Path deploy(TestBundle bundle) throws IOException {
        return bundle.writeTo(home.deploy().resolve(bundle.symbolicName() + ".jar"));
    }
}

package dev.cantus.itests.field;

import static dev.cantus.itests.field.Site.controller;
import static dev.cantus.itests.support.Await.await;
import static dev.cantus.itests.support.Peers.configure;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.cantus.cli.home.Home;
import dev.cantus.itests.fixtures.FaultyTransport;
import dev.cantus.itests.support.Launch;
import dev.cantus.itests.support.Launch.Outcome;
import dev.cantus.itests.support.Operator;
import dev.cantus.itests.support.SharedBus;
import dev.cantus.itests.support.TestBundle;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A gateway goes on, or ends so that it is restarted. */
@Execution(ExecutionMode.CONCURRENT)
class WatchdogIT {
    private static final String RECEIVER = """
            import socket, sys
            listener = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
            listener.bind(sys.argv[1])
            print("listening")
            while True:
                print(listener.recv(4096).decode())
            """;

    private final Path folder;
    private final Site site;

    WatchdogIT(@TempDir Path folder) throws IOException {
        this.folder = folder;
        site = new Site(folder);
    }

    @AfterEach
    void stop() {
        site.close();
    }

    @Test
    void aLeaderWithALeakExitsAndItsBackupKeepsTheStreamGoing() throws IOException {
        var bus = new SharedBus(folder);
        Operator backup = bus.server("backup");
        Operator leader = bus.client("leader");
        for (Operator master : List.of(leader, backup)) {
            configure(
                    master.home(),
                    "dev.cantus.master~can0",
                    "cycle = 100ms",
                    "host-latency = 20ms",
                    "masters = 2",
                    "rank = " + (master.equals(leader) ? 0 : 1));
        }
        controller(2, "leaks")
                .with("Test-Subject", "torque")
                .writeTo(leader.home().deploy().resolve("controller.jar"));
        controller(1, "none").writeTo(backup.home().deploy().resolve("controller.jar"));
        Path backupsFile = backup.home().etc().resolve("dev.cantus.master~can0.cfg");
        Path aside = Files.move(backupsFile, folder.resolve("aside"));
        site.cantus.run(backup.home());
        Launch leaking = run(leader.home(), "CANTUS_JAVA_OPTS=-Xmx96m");
        leader.awaitOutput("status", "this one leads");
        Files.move(aside, backupsFile);
        leader.awaitOutput("status", "backup is in step");
        Launch subscriber = site.cantus
                .launch("ctl", "--home", backup.home().toString(), "sub", "speed")
                .awaitOut("01");

        backup.must("pub go 00 --period 200ms --count 3");

        await("the exit").untilAsserted(() -> assertThat(leaking.err()).contains("the gateway exits, because"));
        Outcome end = leaking.awaitExit();
        assertThat(end.status()).isEqualTo(70);
        assertThat(end.err())
                .containsSubsequence(
                        "% full, and the gateway exits once", "cantus: the gateway exits, because its heap is full");
        // The bus thread runs until the halt, and may yet warn of the pause that the full heap has caused.
        assertThat(leader.log()
                        .lines()
                        .filter(line -> !line.contains("WARN  BusLoop"))
                        .reduce((first, last) -> last)
                        .orElseThrow())
                .contains("its heap is full");
        backup.awaitOutput("status", "this one leads");
        long heard = subscriber.out().lines().count();
        await("more events").until(() -> subscriber.out().lines().count() >= heard + 5);
    }

    @ParameterizedTest
    @ValueSource(strings = {"blocks", "always"})
    void theBusThreadOutlastsAnErrorAndTheGatewayExitsIfItIsStuck(String flaw) throws IOException {
        site.drop("transport.jar", TestBundle.of("transport", FaultyTransport.class));
        Launch gateway = site.run();
        site.operator.must("fail once");
        site.operator.awaitOutput("status", "unexpected failure in the threads of faulty", "a bug in the transport");

        site.operator.must("fail " + flaw);

        Outcome end = gateway.awaitExit();
        assertThat(end.status()).isEqualTo(70);
        assertThat(end.err())
                .contains("cantus: the gateway exits, because the thread cantus-bus-faulty has done no work for 3 s");
        site.run();
        assertThat(site.operator.must("status"))
                .contains("the gateway has restarted, because the thread cantus-bus-faulty");
    }

    @Test
    void systemdHearsThatTheGatewayIsReadyAndAlive() throws IOException {
        assumeTrue(
                Stream.of("/usr/bin/systemd-notify", "/usr/bin/python3")
                        .map(Path::of)
                        .allMatch(Files::exists),
                "systemd and python3 are not installed");
        Path socket = folder.resolve("notify");
        Launch systemd = site.cantus
                .launch(Path.of("/usr/bin/python3"), "-u", "-c", RECEIVER, socket.toString())
                .awaitOut("listening");
        assertThat(site.cantus.root().resolve("systemd/cantus.service"))
                .content()
                .contains("Type=notify", "NotifyAccess=all", "WatchdogSec=", "Restart=on-failure");

        Launch gateway = run(site.home, "NOTIFY_SOCKET=" + socket, "WATCHDOG_USEC=1000000");

        systemd.awaitOut("READY=1");
        site.operator.must("status");
        await("the watchdog").until(() -> systemd.out().split("READY=1", 2)[1].split("WATCHDOG=1", -1).length > 3);
        gateway.terminate();
        systemd.awaitOut("STOPPING=1");
    }

    private Launch run(Home home, String... environment) throws IOException {
        return site.cantus
                .launch(
                        Path.of("env"),
                        Stream.concat(
                                        Stream.of(environment),
                                        Stream.of(
                                                site.cantus
                                                        .root()
                                                        .resolve("bin/cantus")
                                                        .toString(),
                                                "run",
                                                "--home",
                                                home.toString()))
                                .toArray(String[]::new))
                .awaitErr("Running in");
    }
}

package dev.cantus.itests.release;

import static dev.cantus.itests.support.Await.await;
import static dev.cantus.itests.support.Peers.configure;
import static dev.cantus.itests.support.Reports.json;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.itests.fixtures.Talker;
import dev.cantus.itests.support.Distribution;
import dev.cantus.itests.support.Launch.Outcome;
import dev.cantus.itests.support.Operator;
import dev.cantus.itests.support.SharedBus;
import dev.cantus.itests.support.TestBundle;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A released gateway and today's share a bus, with either as the master, and each one's ctl drives the other. */
class MixedBusIT {
    private static final Map<String, String> TEXT_BY_SUBJECT = Map.of(
            "periodic",
            "in step.",
            "sporadic",
            "alarm",
            "soft",
            "soon",
            "bulk",
            "many frames ".repeat(20).strip());

    @TempDir
    Path folder;

    @ParameterizedTest
    @EnumSource
    void todaysSlaveWorksUnderAReleasedMaster(Release release) throws IOException {
        try (Distribution released = release.unpackIn(folder);
                Distribution today = Distribution.unpackIn(folder)) {
            shareABus(released, today);
        }
    }

    @ParameterizedTest
    @EnumSource
    void aReleasedSlaveWorksUnderTodaysMaster(Release release) throws IOException {
        try (Distribution released = release.unpackIn(folder);
                Distribution today = Distribution.unpackIn(folder)) {
            shareABus(today, released);
        }
    }

    private void shareABus(Distribution ofMaster, Distribution ofSlave) throws IOException {
        var bus = new SharedBus(folder);
        Operator master = withTalker(bus.server("master"), "master/");
        Operator slave = withTalker(bus.client("slave"), "slave/");
        configure(master.home(), "dev.cantus.master~can0", "cycle = 50ms", "host-latency = 8ms");
        ofMaster.run(master.home()).awaitErr("server listens");
        ofSlave.run(slave.home());

        assertHears(master, "slave/");
        assertHears(slave, "master/");
        assertThat(json(ofSlave.ctl(master.home(), "nodes", "--json")).findValuesAsText("name"))
                .containsExactlyInAnyOrder("master", "slave");

        assertThat(ofSlave.ctl(master.home(), "stream", "change", "slave/periodic", "--period", "200ms"))
                .returns(0, Outcome::status);
        assertThat(ofMaster.ctl(slave.home(), "stream", "change", "master/periodic", "--period", "150ms"))
                .returns(0, Outcome::status);
        await("each change at the other gateway").untilAsserted(() -> {
            assertThat(slave.streams("period_us")).containsEntry("slave/periodic", "200000");
            assertThat(master.streams("period_us")).containsEntry("master/periodic", "150000");
        });
        assertThat(master.json("sub slave/periodic --count 2 --seconds 30")).hasSize(2);
        assertThat(slave.json("sub master/periodic --count 2 --seconds 30")).hasSize(2);

        // The master's reason crosses the bus, and then the control socket.
        Outcome refusal = ofMaster.ctl(slave.home(), "stream", "add", "hasty", "--min-interval", "1ms");
        assertThat(refusal.status()).isOne();
        assertThat(refusal.err()).contains("refused: ", "would be late");

        slave.must("stream remove slave/sporadic");
        await("the removal")
                .untilAsserted(() -> assertThat(master.streams("class")).doesNotContainKey("slave/sporadic"));
    }

    private static Operator withTalker(Operator gateway, String prefix) throws IOException {
        configure(gateway.home(), Talker.class.getName(), "prefix = " + prefix);
        TestBundle.of("talker", Talker.class)
                // bnd would ask for today's version of the API, which a release may not have.
                .with("Import-Package", "dev.cantus.api;version=1.0, *")
                .writeTo(gateway.home().deploy().resolve("talker.jar"));
        return gateway;
    }

    private static void assertHears(Operator gateway, String prefix) throws IOException {
        for (var expected : TEXT_BY_SUBJECT.entrySet()) {
            assertThat(gateway.must("sub " + prefix + expected.getKey() + " --text --count 3 --seconds 30"))
                    .contains(expected.getValue());
        }
        assertThat(gateway.json("sub " + prefix + "soft --where mood=calm --count 1 --seconds 30"))
                .hasSize(1);
    }
}

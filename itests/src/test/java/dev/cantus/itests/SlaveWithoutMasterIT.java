package dev.cantus.itests;

import static dev.cantus.itests.support.Await.await;
import static dev.cantus.itests.support.Peers.configure;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.itests.support.Distribution;
import dev.cantus.itests.support.Launch;
import dev.cantus.itests.support.Operator;
import dev.cantus.itests.support.SharedBus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A gateway that is no master does not need the master's bundle. */
class SlaveWithoutMasterIT {
    @Test
    void itJoinsPublishesAndSubscribes(@TempDir Path folder) throws IOException {
        try (Distribution whole = Distribution.unpackIn(folder);
                Distribution reduced = Distribution.unpackIn(folder.resolve("reduced"))) {
            // With the jar gone from the start, no bundle can stay wired to its packages.
            Files.delete(reduced.root()
                    .resolve("features/core/cantus-master-" + System.getProperty("cantus.version") + ".jar"));
            var bus = new SharedBus(folder);
            Operator master = bus.server("master");
            Operator slave = bus.client("slave");
            configure(master.home(), "dev.cantus.master~can0", "cycle = 50ms", "host-latency = 8ms");
            whole.run(master.home()).awaitErr("server listens");

            Launch gateway = reduced.run(slave.home());

            assertThat(gateway.err()).doesNotContain("Cannot start");
            assertThat(slave.must("lb -s"))
                    .contains("dev.cantus.node ")
                    .doesNotContain("dev.cantus.master ", "Installed");
            slave.awaitOutput("status", "running");
            master.must("stream add down --period 100ms --bytes 2");
            assertThat(slave.json("sub down --count 3 --seconds 30")).hasSize(3);
            Launch sub = whole.launch("ctl", "--home", master.home().toString(), "sub", "up", "--count", "1");
            await("an event from the slave").until(() -> {
                slave.must("pub up 01ff");
                return sub.out().contains("01ff");
            });
        }
    }
}

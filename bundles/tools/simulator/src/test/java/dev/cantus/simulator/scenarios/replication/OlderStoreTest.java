package dev.cantus.simulator.scenarios.replication;

import static dev.cantus.simulator.fixtures.FileBus.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.protocol.Answer;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.Terms;
import dev.cantus.simulator.fixtures.FileBus;
import dev.cantus.supervision.Problem;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A backup is off while an operator makes changes. After a power cut it boots first, and starts the bus without them. */
class OlderStoreTest {
    private static final long MS = 1_000_000;

    private final FileBus bus = new FileBus("three-masters.yaml", 1);

    @BeforeEach
    void changeWhileTheBackupsAreOff() {
        bus.run(SECOND);
        bus.simulation.crash("m1");
        bus.simulation.crash("m2");
        assertThat(change("drive/speed", 10)).isEqualTo(Answer.granted());
        CompletableFuture<Optional<String>> swap = bus.simulation.masters().use(FileBus.policy("dm"));
        bus.runUntil(swap::isDone);
        assertThat(swap.join()).isEmpty();

        List.of("m0", "drive", "panel").forEach(bus.simulation::crash);
        bus.run(SECOND);
        List.of("m1", "drive", "panel").forEach(bus.simulation::restart);
        bus.run(3 * SECOND);
        assertThat(periodMs("drive/speed")).isEqualTo(40);
    }

    @Test
    void theMasterThatHasTheChangesMakesThemAgain() {
        bus.simulation.restart("m0");
        bus.awaitEvent("m0 restored the change of drive/speed from drive");

        assertThat(periodMs("drive/speed")).isEqualTo(10);
        assertThat(bus.master("m1").chosenPolicy()).isEqualTo("dm");
        bus.assertRunsFor(SECOND);
    }

    @Test
    void aChangeThatNoLongerFitsIsNamed() {
        assertThat(change("drive/position", 10)).isEqualTo(Answer.granted());
        assertThat(change("panel/setpoint", 10)).isEqualTo(Answer.granted());

        bus.simulation.restart("m0");
        bus.awaitEvent("the change of drive/speed from drive is undone");

        assertThat(periodMs("drive/speed")).isEqualTo(40);
        assertThat(bus.master("m0").overview().problems())
                .extracting(Problem::cause)
                .singleElement()
                .asString()
                .contains("drive/speed", "older store");
    }

    @Test
    void aLaterChangeOfTheSameStreamStays() {
        assertThat(change("drive/speed", 80)).isEqualTo(Answer.granted());

        bus.simulation.restart("m0");
        bus.awaitEvent("another has been made since");
        bus.run(SECOND);

        assertThat(periodMs("drive/speed")).isEqualTo(80);
    }

    private Answer change(String subject, long periodMs) {
        return bus.ask(
                "panel",
                new Request.Change(new Request.Target(subject, Request.Target.ANY, 0), periodMs * MS, periodMs * MS));
    }

    private long periodMs(String subject) {
        return bus.simulation.masters().overview().roster().streams().stream()
                .filter(entry -> entry.asked().subject().equals(subject))
                .mapToLong(entry -> ((Terms.Periodic) entry.stream().terms()).periodNs() / MS)
                .findFirst()
                .orElseThrow();
    }
}

package dev.cantus.simulator.scenarios.guardian;

import static dev.cantus.simulator.fixtures.SingleMasterBus.MS;
import static dev.cantus.simulator.fixtures.SingleMasterBus.ms;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.api.Fault;
import dev.cantus.api.Handle;
import dev.cantus.api.Periodic;
import dev.cantus.api.Publisher;
import dev.cantus.api.Sporadic;
import dev.cantus.network.file.NetworkReader;
import dev.cantus.network.text.BadInputException;
import dev.cantus.node.spi.Loss;
import dev.cantus.protocol.ChannelClass;
import dev.cantus.scheduling.analysis.packing.FallbackPolicy;
import dev.cantus.simulator.CompiledNetwork;
import dev.cantus.simulator.Report;
import dev.cantus.simulator.Simulation;
import dev.cantus.simulator.fixtures.Recorder;
import dev.cantus.simulator.fixtures.SingleMasterBus;
import dev.cantus.simulator.fixtures.WireChecker;
import dev.cantus.simulator.time.Host;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BabblingTest {
    private static final String CELL = """
            format: 1
            bus: {bitrate: 500k, cycle: 10ms, hard-window: 3ms, abortable: %s}
            nodes: [gateway, drive, scale]
            masters: [gateway]
            channels:
              clock:  {class: hrt, publisher: gateway, bytes: 8, period: 20ms}
              speed:  {class: hrt, publisher: drive, bytes: 4, period: 10ms}
              stop:   {class: hrt, publisher: drive, bytes: 1, min-interval: 30ms, deadline: 30ms}
              weight: {class: hrt, publisher: scale, bytes: 4, period: 10ms}
              door:   {class: hrt, publisher: scale, bytes: 1, min-interval: 30ms, deadline: 30ms}
            scenario:
              - {at: 503ms, babble: %s}
              - {at: 1500ms, restart: scale}
            """;

    @TempDir
    Path folder;

    private Simulation simulation;
    private WireChecker wire;

    @ParameterizedTest
    @CsvSource({"true, scale", "false, scale", "true, gateway", "false, gateway"})
    void aBabblerIsIsolatedAndTheOthersMissNothing(boolean abortable, String babbler) throws Exception {
        start(abortable, babbler);

        simulation.runUntil(1500 * MS);

        Report report = simulation.report();
        assertThat(wire.faults).isEmpty();
        assertThat(simulation.wronglyBlocked()).isZero();
        assertThat(report.rows()).allMatch(row -> row.measured().missed() == 0);
        assertThat(row("speed").measured().delivered()).isGreaterThan(140);
        assertThat(row("stop").measured().delivered()).isGreaterThan(10);
        assertThat(report.run().events())
                .anyMatch(event -> event.contains(babbler + " was isolated by its bus guardian"));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void withoutItsGuardianTheSameBabblerBreaksDeadlines(boolean abortable) throws Exception {
        start(abortable, "scale");
        simulation.disableGuardian("scale");

        simulation.runUntil(1500 * MS);

        assertThat(wire.faults).isNotEmpty();
        assertThat(simulation.report().rows())
                .anyMatch(row -> row.publisher().equals("drive")
                        && row.terms().channelClass() == ChannelClass.HRT
                        && row.measured().missed() > 0);
    }

    @Test
    void aRestartEndsTheBabbling() throws Exception {
        start(true, "scale");
        simulation.runUntil(1500 * MS);
        long before = row("weight").measured().delivered();

        simulation.runUntil(3500 * MS);

        assertThat(before).isLessThan(52);
        assertThat(row("weight").measured().delivered()).isGreaterThan(before + 100);
        assertThat(row("weight").measured().missed()).isZero();
        assertThat(simulation.wronglyBlocked()).isZero();
    }

    @ParameterizedTest
    @CsvSource({"false, 5500", "true, 500"})
    void publishersAreToldAndResumeAfterAQuietTimeOrAnOperatorsWord(boolean readmitted, long backWithinMs) {
        SingleMasterBus bus = SingleMasterBus.standard();
        Host drive = bus.network.start("drive");
        Recorder told = bus.recorder();
        Recorder seen = bus.recorder();
        Handle speed = bus.ready(bus.counter(drive.channels(), "speed", Periodic.every(ms(10)), told));
        bus.ready(seen.subscribe(bus.node("panel").hardRealTime("speed")));

        drive.babble();
        bus.run(100);
        drive.calm();
        seen.events.clear();
        bus.run(readmitted ? 100 : 4800);

        assertThat(seen.events).isEmpty();
        assertThat(speed.state()).isEqualTo(Handle.State.WAITING);
        assertThat(told.faults)
                .anyMatch(fault -> fault instanceof Fault.Suspended suspended
                        && suspended.reason().startsWith("drive was isolated by its bus guardian"));
        assertThat(drive.facade().losses().get(Loss.BLOCKED_IDENTIFIER)).isPositive();
        assertThat(drive.facade().health().warnings()).hasSize(1);

        if (readmitted) {
            drive.facade().health().readmit();
        }
        bus.run(backWithinMs - (readmitted ? 100 : 4800));

        assertThat(seen.events).isNotEmpty();
        assertThat(drive.facade().health().warnings()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void stalledHostsAndTheBurstsThatFollowAreNoOffence(boolean abortable) {
        SingleMasterBus bus = SingleMasterBus.standard(abortable);
        Host drive = bus.network.start("drive");
        Recorder seen = bus.recorder();
        bus.ready(bus.counter(drive.channels(), "speed", Periodic.every(ms(10)), fault -> {}));
        Publisher door = bus.ready(drive.channels()
                .hardRealTime("door")
                .announce(Sporadic.atMostEvery(ms(30)).bytes(1), fault -> {}));
        bus.ready(seen.subscribe(bus.node("panel").hardRealTime("door")));
        bus.flood(drive.channels());
        Random random = new Random(1);

        for (int i = 0; i < 1500; i++) {
            if (random.nextInt(40) == 0) {
                // The longest stalls make nodes doubt their streams, and bind again with events in their queues.
                (random.nextBoolean() ? drive : bus.gateway).stall(ms(1L << random.nextInt(12)));
            }
            door.publish(new byte[1]);
            bus.run(30 + random.nextInt(2));
        }

        assertThat(drive.facade().losses().get(Loss.DEADLINE_PASSED)).isGreaterThan(50);
        assertThat(seen.events).hasSizeGreaterThan(1000);
        assertThat(bus.network.wronglyBlocked()).isZero();
    }

    private void start(boolean abortable, String babbler) throws IOException, BadInputException {
        Path file = Files.writeString(folder.resolve("cell.yaml"), CELL.formatted(abortable, babbler));
        // In a one-way queue the babbler's own flood would hold up its babble, and so shield the others.
        boolean flood = abortable;
        CompiledNetwork compiled = CompiledNetwork.of(NetworkReader.read(file, Map.of()), FallbackPolicy.POLICY, flood);
        simulation = new Simulation(compiled, 1, flood, name -> FallbackPolicy.POLICY);
        wire = new WireChecker(compiled.bus());
        simulation.tap(wire);
    }

    private Report.Row row(String subject) {
        return simulation.report().rows().stream()
                .filter(row -> row.subject().equals(subject))
                .findFirst()
                .orElseThrow();
    }
}

package dev.cantus.simulator.scenarios.changes;

import static dev.cantus.simulator.fixtures.SingleMasterBus.MS;
import static dev.cantus.simulator.fixtures.SingleMasterBus.ms;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.api.Event;
import dev.cantus.api.EventChannels;
import dev.cantus.api.Periodic;
import dev.cantus.api.PeriodicPublisher;
import dev.cantus.node.spi.Sender;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.ChannelClass;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.Terms;
import dev.cantus.scheduling.analysis.budget.BusRules;
import dev.cantus.simulator.Report;
import dev.cantus.simulator.fixtures.Recorder;
import dev.cantus.simulator.fixtures.SingleMasterBus;
import dev.cantus.simulator.fixtures.TextBus;
import dev.cantus.simulator.time.Host;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A stream that comes after another is released when that one is delivered. */
class SequenceTest {
    private static final String LOOP = """
            bus: {bitrate: 500k, cycle: 10ms, host-latency: 1ms, abortable: false}
            nodes: [gateway, tank, control]
            masters: %s
            channels:
              valve: {class: hrt, publisher: control, bytes: 2, period: 40ms, after: level}
              level: {class: hrt, publisher: tank, bytes: 4, period: 40ms}
            """;

    @Test
    void fromSensorToActuatorTakesTwoCyclesWhicheverIsAnnouncedFirst() {
        SingleMasterBus bus = SingleMasterBus.of(
                new BusParameters(SingleMasterBus.CLASSIC, false, 10 * MS, MS, 0), BusRules.NO_LIMIT);
        Host tankHost = bus.network.start("tank");
        Host controlHost = bus.network.start("control");
        EventChannels tank = tankHost.channels();
        EventChannels control = controlHost.channels();
        Periodic terms = Periodic.every(ms(40)).bytes(8);
        PeriodicPublisher valve =
                bus.ready(control.hardRealTime("valve").announce(terms.after("level"), bus.recorder()));
        control.hardRealTime("level").subscribe(event -> valve.publish(event.payload()), bus.recorder());
        PeriodicPublisher level = tank.hardRealTime("level").announce(terms, bus.recorder());
        level.onRelease(() -> level.publish(
                ByteBuffer.allocate(8).putLong(bus.network.nowNs()).array()));
        Recorder actuator = bus.recorder();
        actuator.subscribe(tank.hardRealTime("valve"));
        bus.run(3000);
        actuator.events.clear();
        actuator.timesNs.clear();
        bus.run(1000);

        assertThat(actuator.events)
                .hasSize(25)
                .allSatisfy(
                        event -> assertThat(event).returns(true, Event::fresh).returns(Map.of(), Event::attributes));
        for (int i = 0; i < actuator.events.size(); i++) {
            assertThat(actuator.timesNs.get(i) - actuator.events.get(i).buffer().getLong())
                    .isBetween(19 * MS, 21 * MS);
        }

        assertThat(Stream.of(tankHost, controlHost)
                        .flatMap(host -> host.facade().endpoints().stream())
                        .filter(Sender.class::isInstance)
                        .map(sender -> sender.status().stream()))
                .as("what the publishers know of their streams")
                .containsExactlyInAnyOrderElementsOf(bus.master.overview().roster().streams().stream()
                        .map(Roster.Entry::stream)
                        .toList());

        valve.close();
        bus.run(1000);
        assertThat(bus.master.overview().roster().streams()).singleElement().satisfies(entry -> {
            assertThat(((Terms.Periodic) entry.stream().terms()).deadlineNs())
                    .as("the sensor's own deadline")
                    .isEqualTo(40 * MS);
            assertThat(entry.changed()).isFalse();
        });
    }

    @ParameterizedTest
    @ValueSource(strings = {"[gateway]", "[gateway, control, tank]"})
    void theSequenceIsPlacedAgainAfterChangesAndRestarts(String masters) {
        TextBus bus = new TextBus(LOOP.formatted(masters) + """
                scenario:
                  - {at: 1s, change: level, period: 70ms}
                  - {at: 3s, change: valve, period: 70ms}
                  - {at: 6s, change: level, phase: 50ms}
                  - {at: 9s, restart: gateway}
                """);

        assertThat(bus.row("valve").bounds().endToEndNs()).isEqualTo(20 * MS);
        assertThat(bus.run(2900).row("valve").bounds().endToEndNs())
                .as("while the periods differ")
                .isNull();
        assertThat(bus.run(3000).row("valve").bounds().endToEndNs()).isEqualTo(20 * MS);
        assertThat(bus.run(3000).row("valve").terms()).isEqualTo(new Terms.Periodic(2, 70 * MS, 10 * MS, 60 * MS, 0));
        assertThat(bus.simulation.report().total(ChannelClass.HRT, Report.Measured::missed))
                .isZero();
        assertThat(bus.run(5000).row("valve").bounds().endToEndNs()).isEqualTo(20 * MS);
        assertThat(bus.simulation.events()).noneMatch(event -> event.contains("out of step"));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {"deadline: 30ms; 40", "stall-tolerance: 10ms; 40", "phase: 30ms; 20"})
    void whatTheSourceAsksForItselfStays(String key, long endToEndMs) {
        TextBus bus = new TextBus(LOOP.formatted("[gateway]").replace("bytes: 4,", "bytes: 4, " + key + ","));

        assertThat(bus.row("valve").bounds().endToEndNs()).isEqualTo(endToEndMs * MS);
    }

    @Test
    void eachFurtherStageAddsACycle() {
        TextBus bus = new TextBus(LOOP.formatted("[gateway]")
                + "  lamp: {class: hrt, publisher: gateway, bytes: 1, period: 40ms, after: valve}");

        assertThat(bus.run(2000).row("lamp").bounds().endToEndNs()).isEqualTo(30 * MS);
        bus.assertEveryBoundHeld();
    }
}

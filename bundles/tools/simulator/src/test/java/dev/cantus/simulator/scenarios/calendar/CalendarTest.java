package dev.cantus.simulator.scenarios.calendar;

import static dev.cantus.simulator.fixtures.SingleMasterBus.MS;
import static dev.cantus.simulator.fixtures.SingleMasterBus.ms;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.api.Handle;
import dev.cantus.api.Periodic;
import dev.cantus.api.Publisher;
import dev.cantus.api.Sporadic;
import dev.cantus.masterless.MasterlessNode;
import dev.cantus.masterless.plan.Plan;
import dev.cantus.node.spi.NodeFacade;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.simulator.fixtures.Recorder;
import dev.cantus.simulator.fixtures.TextBus;
import dev.cantus.simulator.time.Host;
import dev.cantus.simulator.time.SpacedErrors;
import dev.cantus.simulator.time.VirtualNetwork;
import dev.cantus.transport.virtual.TransmissionFault;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CalendarTest {
    private static final String CELL = """
            bus: {timing: calendar, cycle: 100ms, host-latency: 50us, errors-per-cycle: 1}
            nodes: [a, b, c]
            channels:
              speed:  {class: hrt, publisher: a, bytes: 4, period: 10ms}
              weight: {class: hrt, publisher: b, bytes: 8, period: 20ms, phase: 5ms}
              heat:   {class: hrt, publisher: c, bytes: 2, period: 50ms}
              door:   {class: hrt, publisher: [b, c], bytes: 1, min-interval: 100ms, deadline: 20ms}
              key:    {class: srt, publisher: c, bytes: 2, every: 15ms, deadline: 20ms}
            """;

    @ParameterizedTest
    @CsvSource({
        "a, speed, 4, 10, one publisher of each subject",
        "b, speed, 4, 10, does not have b as its publisher",
        "a, other, 4, 10, does not have a as its publisher"
    })
    void anAnnounceThatThePlanHasNoRoomForIsRefused(
            String node, String subject, int bytes, int periodMs, String reason) {
        TextBus bus = new TextBus(CELL).run(1000);
        Recorder faults = new Recorder(bus.simulation.network());

        bus.host(node)
                .channels()
                .hardRealTime(subject)
                .announce(Periodic.every(ms(periodMs)).bytes(bytes), faults);
        bus.run(10);

        assertThat(faults.refusal()).contains(reason);
    }

    @Test
    void softAndBulkFramesTakeAllThatHardOnesLeave() {
        TextBus bus = new TextBus(CELL, true, 100).run(1000).run(1000);

        assertThat(bus.plan().reservedNs()).isGreaterThan(30 * MS);
        assertThat(bus.frames.stream()
                        .mapToLong(frame -> frame.endNs() - frame.startNs())
                        .sum())
                .isGreaterThan(995 * MS);
        bus.assertEveryBoundHeld();
    }

    @Test
    void eventsAreDeliveredAtTheSlotsDeadlineHoweverTheWireJitters() {
        TextBus bus = new TextBus(CELL.replace("50us", "0us"), true, 0).run(1000);
        Recorder speed = bus.subscribe("c", "speed");
        bus.simulation.faults().countErrors(false);
        bus.simulation.faults().inject(new SpacedErrors(1, 2 * MS, 1));

        bus.run(1000);

        assertThat(TextBus.steps(bus.startsNs("speed"))).anyMatch(ns -> Math.abs(ns - 10 * MS) > 300_000);
        assertThat(TextBus.steps(speed.timesNs)).containsOnly(10 * MS);
        assertThat(bus.startsNs("speed"))
                .as("one frame a period: a confirmed frame is not repeated")
                .hasSize(100);
        bus.assertEveryBoundHeld();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void theTimeOutlivesEachNodeThatGivesIt(boolean abortable) {
        TextBus bus =
                new TextBus(CELL.replace("timing:", "abortable: " + abortable + ", timing:"), true, 100).run(1000);
        assertThat(givers(bus)).containsOnly(0);

        bus.simulation.crash("a");
        assertThat(givers(bus.run(5).run(1000))).containsOnly(1);
        bus.simulation.restart("a");
        assertThat(givers(bus.run(1000))).containsOnly(1);
        bus.simulation.crash("b");
        bus.simulation.crash("c");
        assertThat(givers(bus.run(5).run(1000))).containsOnly(0);

        assertThat(TextBus.steps(bus.startsNs("speed"))).allMatch(ns -> Math.abs(ns - 10 * MS) < 400_000);
        bus.assertEveryBoundHeld();
    }

    /** In that time, clocks that were only set and not corrected in rate would be up to 2 ms apart. */
    @Test
    void correctedRatesKeepTheSlotsThroughTenSecondsWithNoReference() {
        TextBus bus = new TextBus(CELL, true, 100).run(3000);
        for (int i = 0; i < 300; i++) {
            bus.simulation
                    .faults()
                    .once(
                            frame -> Identifier.priority(frame.id()) == Priority.TRIGGER,
                            new TransmissionFault.Omission(name -> name.equals("observer")));
        }
        NodeFacade observer = bus.simulation.watching();

        bus.run(10_000);

        assertThat(observer.losses().occurred()).isEmpty();
        bus.assertEveryBoundHeld();
    }

    @Test
    void aRedundantPublisherSendsOnlyOnceTheFirstHasFailed() {
        TextBus bus = new TextBus("""
                bus: {timing: calendar}
                nodes: [a, b, c]
                channels:
                  level: {class: hrt, publisher: [a, b], bytes: 2, period: 20ms, redundant: true}
                """).run(500);
        Recorder level = bus.subscribe("c", "level");
        assertThat(senders(bus.run(2000), "level")).hasSize(100).containsOnly(0);
        assertThat(level.faults).isEmpty();

        bus.simulation.crash("a");

        assertThat(senders(bus.run(200), "level")).hasSize(10).containsOnly(1);
        assertThat(TextBus.steps(level.timesNs)).allMatch(ns -> ns < 22 * MS);
    }

    @Test
    void aRedundantAlarmCrossesTheBusOnce() {
        Plan plan = TextBus.compile("""
                bus: {timing: calendar, cycle: 20ms}
                nodes: [a, b]
                channels:
                  door: {class: hrt, publisher: [a, b], bytes: 1, min-interval: 100ms, deadline: 25ms, redundant: true}
                """);
        VirtualNetwork network =
                new VirtualNetwork(plan.bus().timing(), true, plan.bus().hostLatencyNs(), 1);
        Recorder door = new Recorder(network);
        List<Publisher> publishers = new ArrayList<>();
        for (String name : List.of("a", "b")) {
            Host host = network.start(name);
            var unused = new MasterlessNode(host.facade(), plan, tables -> {});
            publishers.add(host.channels()
                    .hardRealTime("door")
                    .announce(Sporadic.atMostEvery(ms(100)).bytes(1), door));
            if (name.equals("a")) {
                door.subscribe(host.channels().hardRealTime("door"));
            }
        }
        network.runFor(ms(500));

        publishers.forEach(publisher -> publisher.publish(new byte[] {1}));
        network.runFor(ms(200));
        publishers.get(0).publish(new byte[] {2});
        publishers.get(1).publish(new byte[] {3});
        network.runFor(ms(200));

        assertThat(door.firstBytes()).containsExactlyInAnyOrder(1, 2, 3);
        assertThat(door.faults).isEmpty();
    }

    @Test
    void aNodeWithAnotherFileSaysSoAndStaysSilent() {
        TextBus bus = new TextBus(CELL).run(1000);
        bus.simulation.crash("c");
        Host stranger = bus.simulation.network().start("c");
        var unused = new MasterlessNode(stranger.facade(), TextBus.compile(CELL.replace("50ms", "25ms")), tables -> {});
        Publisher heat = stranger.channels()
                .hardRealTime("heat")
                .announce(Periodic.every(ms(25)).bytes(2), fault -> {});

        bus.run(3000);

        assertThat(stranger.facade().health().warnings())
                .singleElement()
                .asString()
                .contains("other tables");
        assertThat(heat.state()).isEqualTo(Handle.State.WAITING);
        assertThat(bus.frames).noneMatch(frame -> frame.node() == 2);
    }

    private static List<Integer> givers(TextBus bus) {
        return senders(bus, "");
    }

    private static List<Integer> senders(TextBus bus, String subject) {
        return bus.frames.stream()
                .filter(frame -> frame.subject().equals(subject))
                .map(TextBus.Seen::node)
                .toList();
    }
}

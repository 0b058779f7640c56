package dev.cantus.simulator;

import static dev.cantus.simulator.Rig.MS;
import static dev.cantus.simulator.Rig.ms;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cantus.api.Handle;
import dev.cantus.api.Periodic;
import dev.cantus.api.Publisher;
import dev.cantus.api.Sporadic;
import dev.cantus.masterless.Masterless;
import dev.cantus.masterless.plan.Plan;
import dev.cantus.masterless.plan.Slot;
import dev.cantus.node.core.Station;
import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Terms;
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

    @Test
    void aSlotCoversALateHostAFrameInProgressTheRetransmissionsAndTheGap() {
        Plan plan = Played.compile(CELL);
        Slot speed = plan.slots().stream()
                .filter(slot -> slot.stream() == 0)
                .findFirst()
                .orElseThrow();

        assertThat(plan.skewNs()).isEqualTo(84_000);
        assertThat(speed.endNs() - speed.startNs()).isEqualTo(50_000 + 2000 * (160 + (120 + 31) + 120) + 84_000);
        assertThat(plan.slots().stream()
                        .filter(slot -> slot.stream() >= 0
                                && plan.subject(slot.stream()).equals("door"))
                        .map(Slot::node))
                .containsOnly(1, 2);
        for (int i = 1; i < plan.slots().size(); i++) {
            assertThat(plan.slots().get(i).startNs())
                    .isGreaterThanOrEqualTo(plan.slots().get(i - 1).endNs());
        }
    }

    @Test
    void whatHasNoRoomIsRefusedWithTheReason() {
        Plan plan = Played.compile("""
                bus: {timing: calendar, cycle: 2ms}
                nodes: [a]
                channels:
                  first:  {class: hrt, publisher: a, bytes: 8, period: 2ms}
                  second: {class: hrt, publisher: a, bytes: 8, period: 2ms}
                  hasty:  {class: hrt, publisher: a, bytes: 8, period: 2ms, deadline: 500us}
                """);

        assertThat(plan.refusal("first", "a")).isEmpty();
        assertThat(plan.refusal("second", "a")).get().asString().contains("needs a slot of 845.6 us every 2 ms");
        assertThat(plan.refusal("hasty", "a")).get().asString().contains("needs a deadline");
    }

    @ParameterizedTest
    @CsvSource({
        "a, speed, 4, 10, one publisher of each subject",
        "b, speed, 4, 10, does not have b as its publisher",
        "a, other, 4, 10, does not have a as its publisher"
    })
    void anAnnounceThatThePlanHasNoRoomForIsRefused(
            String node, String subject, int bytes, int periodMs, String reason) {
        Played cell = new Played(CELL).run(1000);
        Recorder faults = new Recorder(cell.simulation.network());

        cell.host(node)
                .channels()
                .hardRealTime(subject)
                .announce(Periodic.every(ms(periodMs)).bytes(bytes), faults);
        cell.run(10);

        assertThat(faults.refusal()).contains(reason);
    }

    @Test
    void anAnnounceMustStayWithinItsReservation() {
        Plan plan = Played.compile(CELL);

        assertThat(plan.admit(0, speed(4, 40, 40)).terms())
                .isEqualTo(plan.stream(0).terms());
        assertThatThrownBy(() -> plan.admit(0, speed(4, 5, 5))).hasMessageContaining("every 10 ms, not every 5 ms");
        assertThatThrownBy(() -> plan.admit(0, speed(8, 10, 10))).hasMessageContaining("4 bytes, not 8");
        assertThatThrownBy(() -> plan.admit(0, speed(4, 10, 1))).hasMessageContaining("worst case of 1.146 ms");
        assertThatThrownBy(() -> plan.admit(0, new Announcement("speed", new Terms.Soft(4, MS, 0))))
                .hasMessageContaining("has it as periodic hrt, not srt");
    }

    @Test
    void softAndBulkFramesTakeAllThatHardOnesLeave() {
        Played cell = new Played(CELL, true, 100).run(1000).run(1000);

        assertThat(cell.plan().reservedNs()).isGreaterThan(30 * MS);
        assertThat(cell.frames.stream()
                        .mapToLong(frame -> frame.endNs() - frame.startNs())
                        .sum())
                .isGreaterThan(995 * MS);
        cell.assertEveryBoundHeld();
    }

    @Test
    void eventsAreDeliveredAtTheSlotsDeadlineHoweverTheWireJitters() {
        Played cell = new Played(CELL.replace("50us", "0us"), true, 0).run(1000);
        Recorder speed = cell.subscribe("c", "speed");
        cell.simulation.faults().countErrors(false);
        cell.simulation.faults().inject(new SpacedErrors(1, 2 * MS, 1));

        cell.run(1000);

        assertThat(Played.steps(cell.startsNs("speed"))).anyMatch(ns -> Math.abs(ns - 10 * MS) > 300_000);
        assertThat(Played.steps(speed.timesNs)).containsOnly(10 * MS);
        assertThat(cell.startsNs("speed"))
                .as("one frame a period: a confirmed frame is not repeated")
                .hasSize(100);
        cell.assertEveryBoundHeld();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void theTimeOutlivesEachNodeThatGivesIt(boolean abortable) {
        Played cell = new Played(CELL.replace("timing:", "abortable: " + abortable + ", timing:"), true, 100).run(1000);
        assertThat(givers(cell)).containsOnly(0);

        cell.simulation.crash("a");
        assertThat(givers(cell.run(5).run(1000))).containsOnly(1);
        cell.simulation.restart("a");
        assertThat(givers(cell.run(1000))).containsOnly(1);
        cell.simulation.crash("b");
        cell.simulation.crash("c");
        assertThat(givers(cell.run(5).run(1000))).containsOnly(0);

        assertThat(Played.steps(cell.startsNs("speed"))).allMatch(ns -> Math.abs(ns - 10 * MS) < 400_000);
        cell.assertEveryBoundHeld();
    }

    /** In that time, clocks that were only set and not corrected in rate would be up to 2 ms apart. */
    @Test
    void correctedRatesKeepTheSlotsThroughTenSecondsWithNoReference() {
        Played cell = new Played(CELL, true, 100).run(3000);
        for (int i = 0; i < 300; i++) {
            cell.simulation
                    .faults()
                    .once(
                            frame -> Identifier.priority(frame.id()) == Priority.TRIGGER,
                            new TransmissionFault.Omission(name -> name.equals("observer")));
        }
        Station observer = cell.simulation.watching();

        cell.run(10_000);

        assertThat(observer.losses().occurred()).isEmpty();
        cell.assertEveryBoundHeld();
    }

    @Test
    void aRedundantPublisherSendsOnlyOnceTheFirstHasFailed() {
        Played cell = new Played("""
                bus: {timing: calendar}
                nodes: [a, b, c]
                channels:
                  level: {class: hrt, publisher: [a, b], bytes: 2, period: 20ms, redundant: true}
                """).run(500);
        Recorder level = cell.subscribe("c", "level");
        assertThat(senders(cell.run(2000), "level")).hasSize(100).containsOnly(0);
        assertThat(level.faults).isEmpty();

        cell.simulation.crash("a");

        assertThat(senders(cell.run(200), "level")).hasSize(10).containsOnly(1);
        assertThat(Played.steps(level.timesNs)).allMatch(ns -> ns < 22 * MS);
    }

    @Test
    void aRedundantAlarmCrossesTheBusOnce() {
        Plan plan = Played.compile("""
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
            var unused = new Masterless(host.station(), plan, tables -> {});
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
        Played cell = new Played(CELL).run(1000);
        cell.simulation.crash("c");
        Host stranger = cell.simulation.network().start("c");
        var unused = new Masterless(stranger.station(), Played.compile(CELL.replace("50ms", "25ms")), tables -> {});
        Publisher heat = stranger.channels()
                .hardRealTime("heat")
                .announce(Periodic.every(ms(25)).bytes(2), fault -> {});

        cell.run(3000);

        assertThat(stranger.station().oversight().warnings())
                .singleElement()
                .asString()
                .contains("other tables");
        assertThat(heat.state()).isEqualTo(Handle.State.WAITING);
        assertThat(cell.frames).noneMatch(frame -> frame.node() == 2);
    }

    private static Announcement speed(int bytes, long periodMs, long deadlineMs) {
        return new Announcement(
                "speed", new Terms.Periodic(bytes, periodMs * MS, deadlineMs * MS, Terms.Periodic.OPEN_PHASE, 0));
    }

    private static List<Integer> givers(Played cell) {
        return senders(cell, "");
    }

    private static List<Integer> senders(Played cell, String subject) {
        return cell.frames.stream()
                .filter(frame -> frame.subject().equals(subject))
                .map(Played.Seen::node)
                .toList();
    }
}

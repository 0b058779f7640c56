package dev.cantus.simulator.scenarios.channels;

import static dev.cantus.simulator.fixtures.SingleMasterBus.MS;
import static dev.cantus.simulator.fixtures.SingleMasterBus.ms;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cantus.api.Event;
import dev.cantus.api.EventChannels;
import dev.cantus.api.Fault;
import dev.cantus.api.Interest;
import dev.cantus.api.LatestValue;
import dev.cantus.api.Periodic;
import dev.cantus.api.Publisher;
import dev.cantus.api.Reading;
import dev.cantus.protocol.BusParameters;
import dev.cantus.simulator.fixtures.Recorder;
import dev.cantus.simulator.fixtures.SingleMasterBus;
import dev.cantus.simulator.time.Host;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PeriodicChannelTest {
    private final SingleMasterBus bus = SingleMasterBus.standard();
    private final Recorder seen = bus.recorder();
    private final Recorder publisher = bus.recorder();

    @Test
    void eventsAreDeliveredAtTheirDeadlineWheneverTheyCrossedTheBus() {
        // Three frames fill the window, so the others push this stream from cycle to cycle.
        SingleMasterBus tight =
                SingleMasterBus.of(new BusParameters(SingleMasterBus.CLASSIC, true, 10 * MS, 0, 0), 960_000);
        Recorder recorder = tight.recorder();
        EventChannels drive = tight.node("drive");
        for (int i = 0; i < 3; i++) {
            tight.ready(tight.counter(
                    drive, "other/" + i, Periodic.every(ms(30)).deadline(ms(10)).phase(ms(0)), recorder));
        }
        tight.ready(tight.counter(
                drive, "speed", Periodic.every(ms(40)).deadline(ms(30)).phase(ms(10)), recorder));
        tight.ready(recorder.subscribe(tight.node("panel").hardRealTime("speed")));
        tight.run(1000);

        assertThat(tight.wire.withPriority(1, 1).stream()
                        .filter(frame -> frame.tag() == 3)
                        .map(frame -> frame.cycle() % 4)
                        .distinct())
                .containsExactlyInAnyOrder(1L, 2L);
        assertThat(recorder.timesNs)
                .hasSizeGreaterThan(20)
                .allSatisfy(timeNs -> assertThat(timeNs % (40 * MS)).isZero());
        assertThat(recorder.faults).isEmpty();
    }

    @Test
    void manyPublishersReachManySubscribersOnTheirOwnNodeToo() {
        EventChannels a = bus.node("a");
        EventChannels b = bus.node("b");
        Recorder remote = bus.recorder();
        bus.settle(seen.subscribe(a.hardRealTime("speed")), remote.subscribe(b.hardRealTime("speed")));
        int place = 0;
        for (EventChannels node : List.of(a, a, b)) {
            bus.ready(bus.counter(node, "speed", Periodic.every(ms(20)).attribute("axis", "" + place++), publisher));
        }
        bus.run(500);

        for (Recorder recorder : List.of(seen, remote)) {
            assertThat(recorder.faults).isEmpty();
            for (String axis : List.of("0", "1", "2")) {
                List<Integer> numbers = recorder.events.stream()
                        .filter(event -> axis.equals(event.attributes().get("axis")))
                        .map(event -> event.buffer().getInt())
                        .toList();
                assertThat(numbers)
                        .hasSizeGreaterThan(20)
                        .isEqualTo(
                                IntStream.rangeClosed(1, numbers.size()).boxed().toList());
            }
        }
    }

    @Test
    void aValueThatIsSentAgainIsStale() {
        bus.ready(seen.subscribe(bus.node("panel").hardRealTime("heat")));
        bus.node("sealer")
                .hardRealTime("heat")
                .announce(Periodic.every(ms(50)).bytes(1), publisher)
                .publish(new byte[] {1});
        bus.runUntil(() -> seen.events.size() == 3);

        assertThat(seen.events).extracting(Event::fresh).containsExactly(true, false, false);
        assertThat(seen.faults).hasSize(2).allMatch(Fault.Stale.class::isInstance);
    }

    @Test
    void aValueStaysFreshForItsRefreshnessWindow() {
        bus.ready(seen.subscribe(bus.node("panel").hardRealTime("heat")));
        Publisher heat = bus.ready(bus.node("sealer")
                .hardRealTime("heat")
                .announce(Periodic.every(ms(10)).bytes(1).freshFor(ms(35)), publisher));
        bus.run(200);
        bus.network.runUntil(bus.wire.startOf(bus.wire.cycle() + 1) + MS);

        heat.publish(new byte[] {1});
        bus.runUntil(() -> seen.events.size() == 5);

        assertThat(seen.events).extracting(Event::fresh).containsExactly(true, true, true, false, false);
    }

    @Test
    void theSubscriberIsToldOfEachInstanceThatDoesNotCome() {
        Host drive = bus.network.start("drive");
        bus.ready(bus.counter(drive.channels(), "speed", Periodic.every(ms(20)), publisher));
        bus.ready(seen.subscribe(bus.node("panel").hardRealTime("speed")));
        bus.run(100);
        int before = seen.events.size();

        drive.crash();
        bus.run(200);

        assertThat(seen.faults).containsOnly(new Fault.Missing("speed", 1)).hasSize(10 - (seen.events.size() - before));
    }

    @Test
    void theLatestValueIsPromptOnlyForAWhile() {
        LatestValue latest =
                bus.ready(bus.node("panel").hardRealTime("heat").subscribeLatest(Interest.all(), ms(30), seen));
        assertThat(latest.read()).isEmpty();
        bus.counter(bus.node("sealer"), "heat", Periodic.every(ms(100)), publisher);
        bus.runUntil(() -> latest.read().isPresent());

        assertThat(latest.read().orElseThrow()).matches(Reading::prompt).matches(Reading::fresh);
        bus.run(30);
        assertThat(latest.read().orElseThrow().prompt()).isFalse();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aHostThatIsTooLateKeepsItsFrameBackAndHarmsNoOther(boolean abortable) {
        SingleMasterBus late = SingleMasterBus.standard(abortable);
        Recorder slow = late.recorder();
        Recorder punctual = late.recorder();
        Host host = late.network.start("slow");
        late.ready(late.counter(host.channels(), "slow", Periodic.every(ms(10)), slow));
        late.ready(late.counter(late.node("punctual"), "punctual", Periodic.every(ms(10)), punctual));
        late.ready(punctual.subscribe(late.gateway.channels().hardRealTime("punctual")));
        late.run(200);
        late.network.runUntil(late.wire.startOf(late.wire.cycle() + 1) + 9 * MS);

        host.stall(Duration.ofNanos(900_000));
        late.run(100);

        assertThat(slow.faults).containsExactly(new Fault.Lost("slow", Fault.Cause.HOST_LATE, 1));
        assertThat(punctual.faults).isEmpty();
        assertThat(late.wire.faults).isEmpty();
    }

    @Test
    void aLateTriggerDoesNotMoveTheHardWindow() {
        bus.ready(bus.counter(bus.node("drive"), "speed", Periodic.every(ms(10)), publisher));
        bus.ready(seen.subscribe(bus.node("panel").hardRealTime("speed")));
        bus.run(200);
        bus.network.runUntil(bus.wire.startOf(bus.wire.cycle() + 1) - 1);

        bus.gateway.stall(ms(6));
        bus.run(100);

        assertThat(bus.wire.faults).singleElement().asString().contains("is late");
        assertThat(seen.faults).isEmpty();
    }

    @Test
    void aPlannerThatIsStuckCostsNoCycle() {
        bus.ready(bus.counter(bus.node("drive"), "speed", Periodic.every(ms(30)).deadline(ms(10)), publisher));
        bus.ready(seen.subscribe(bus.node("panel").hardRealTime("speed")));

        bus.gateway.stallPlanner(ms(1000));
        bus.run(1500);
        bus.ready(bus.counter(bus.gateway.channels(), "later", Periodic.every(ms(10)), publisher));

        assertThat(seen.events).hasSizeGreaterThanOrEqualTo(48);
        assertThat(seen.faults).isEmpty();
        assertThat(bus.wire.faults).isEmpty();
    }

    @Test
    void aRefusalSaysWhatWouldFitAndClosingFreesTheBandwidth() {
        SingleMasterBus tight = SingleMasterBus.of(bus.parameters, 700_000);
        Recorder refused = tight.recorder();
        EventChannels node = tight.node("drive");
        Publisher first = tight.ready(node.hardRealTime("a").announce(Periodic.every(ms(10)), publisher));
        tight.ready(node.hardRealTime("b").announce(Periodic.every(ms(20)), publisher));

        tight.settle(node.hardRealTime("c").announce(Periodic.every(ms(10)), refused));
        assertThat(refused.refusal())
                .isEqualTo(
                        "the periodic streams would need 800 us of each cycle, and the hard window is 700 us; a period and deadline of 20 ms would fit");

        first.close();
        assertThat(tight.ready(node.hardRealTime("c").announce(Periodic.every(ms(15)), refused))
                        .period())
                .contains(ms(10));
    }

    @Test
    void aHardEventCarriesOnlyTheAttributesThatWereAnnounced() {
        Map<String, String> manual = Map.of("mode", "manual");
        Periodic terms = Periodic.every(ms(10))
                .bytes(7)
                .attribute("mode", "auto")
                .attribute("line", "3")
                .allowing(manual);
        bus.ready(
                bus.node("panel").hardRealTime("speed").subscribe(Interest.all().where("mode", "manual"), seen, seen));
        Publisher speed = bus.ready(bus.node("drive").hardRealTime("speed").announce(terms, publisher));

        speed.publish(new byte[7]);
        bus.run(200);
        assertThat(seen.events).isEmpty();
        speed.publish(ByteBuffer.allocate(7), manual);
        bus.run(30);

        assertThat(seen.events.get(0).attributes()).isEqualTo(Map.of("mode", "manual", "line", "3"));
        assertThatThrownBy(() -> speed.publish(ByteBuffer.allocate(7), Map.of("mode", "off")))
                .hasMessageContaining("were announced");
        assertThatThrownBy(() -> speed.publish(new byte[8]))
                .hasMessage("speed was announced with 7 bytes, and this event has 8");
    }
}

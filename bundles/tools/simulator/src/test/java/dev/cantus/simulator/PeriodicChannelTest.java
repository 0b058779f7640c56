package dev.cantus.simulator;

import static dev.cantus.simulator.Rig.MS;
import static dev.cantus.simulator.Rig.ms;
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
    private final Rig rig = Rig.standard();
    private final Recorder seen = rig.recorder();
    private final Recorder publisher = rig.recorder();

    @Test
    void eventsAreDeliveredAtTheirDeadlineWheneverTheyCrossedTheBus() {
        // Three frames fill the window, so the others push this stream from cycle to cycle.
        Rig tight = Rig.of(new BusParameters(Rig.CLASSIC, true, 10 * MS, 0, 0), 960_000);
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
        EventChannels a = rig.node("a");
        EventChannels b = rig.node("b");
        Recorder remote = rig.recorder();
        rig.settle(seen.subscribe(a.hardRealTime("speed")), remote.subscribe(b.hardRealTime("speed")));
        int place = 0;
        for (EventChannels node : List.of(a, a, b)) {
            rig.ready(rig.counter(node, "speed", Periodic.every(ms(20)).attribute("axis", "" + place++), publisher));
        }
        rig.run(500);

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
        rig.ready(seen.subscribe(rig.node("panel").hardRealTime("heat")));
        rig.node("sealer")
                .hardRealTime("heat")
                .announce(Periodic.every(ms(50)).bytes(1), publisher)
                .publish(new byte[] {1});
        rig.runUntil(() -> seen.events.size() == 3);

        assertThat(seen.events).extracting(Event::fresh).containsExactly(true, false, false);
        assertThat(seen.faults).hasSize(2).allMatch(Fault.Stale.class::isInstance);
    }

    @Test
    void aValueStaysFreshForItsRefreshnessWindow() {
        rig.ready(seen.subscribe(rig.node("panel").hardRealTime("heat")));
        Publisher heat = rig.ready(rig.node("sealer")
                .hardRealTime("heat")
                .announce(Periodic.every(ms(10)).bytes(1).freshFor(ms(35)), publisher));
        rig.run(200);
        rig.network.runUntil(rig.wire.startOf(rig.wire.cycle() + 1) + MS);

        heat.publish(new byte[] {1});
        rig.runUntil(() -> seen.events.size() == 5);

        assertThat(seen.events).extracting(Event::fresh).containsExactly(true, true, true, false, false);
    }

    @Test
    void theSubscriberIsToldOfEachInstanceThatDoesNotCome() {
        Host drive = rig.network.start("drive");
        rig.ready(rig.counter(drive.channels(), "speed", Periodic.every(ms(20)), publisher));
        rig.ready(seen.subscribe(rig.node("panel").hardRealTime("speed")));
        rig.run(100);
        int before = seen.events.size();

        drive.crash();
        rig.run(200);

        assertThat(seen.faults).containsOnly(new Fault.Missing("speed", 1)).hasSize(10 - (seen.events.size() - before));
    }

    @Test
    void theLatestValueIsPromptOnlyForAWhile() {
        LatestValue latest =
                rig.ready(rig.node("panel").hardRealTime("heat").subscribeLatest(Interest.all(), ms(30), seen));
        assertThat(latest.read()).isEmpty();
        rig.counter(rig.node("sealer"), "heat", Periodic.every(ms(100)), publisher);
        rig.runUntil(() -> latest.read().isPresent());

        assertThat(latest.read().orElseThrow()).matches(Reading::prompt).matches(Reading::fresh);
        rig.run(30);
        assertThat(latest.read().orElseThrow().prompt()).isFalse();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aHostThatIsTooLateKeepsItsFrameBackAndHarmsNoOther(boolean abortable) {
        Rig late = Rig.standard(abortable);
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
        rig.ready(rig.counter(rig.node("drive"), "speed", Periodic.every(ms(10)), publisher));
        rig.ready(seen.subscribe(rig.node("panel").hardRealTime("speed")));
        rig.run(200);
        rig.network.runUntil(rig.wire.startOf(rig.wire.cycle() + 1) - 1);

        rig.gateway.stall(ms(6));
        rig.run(100);

        assertThat(rig.wire.faults).singleElement().asString().contains("is late");
        assertThat(seen.faults).isEmpty();
    }

    @Test
    void aPlannerThatIsStuckCostsNoCycle() {
        rig.ready(rig.counter(rig.node("drive"), "speed", Periodic.every(ms(30)).deadline(ms(10)), publisher));
        rig.ready(seen.subscribe(rig.node("panel").hardRealTime("speed")));

        rig.gateway.stallPlanner(ms(1000));
        rig.run(1500);
        rig.ready(rig.counter(rig.gateway.channels(), "later", Periodic.every(ms(10)), publisher));

        assertThat(seen.events).hasSizeGreaterThanOrEqualTo(48);
        assertThat(seen.faults).isEmpty();
        assertThat(rig.wire.faults).isEmpty();
    }

    @Test
    void aRefusalSaysWhatWouldFitAndClosingFreesTheBandwidth() {
        Rig tight = Rig.of(rig.bus, 700_000);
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
        rig.ready(
                rig.node("panel").hardRealTime("speed").subscribe(Interest.all().where("mode", "manual"), seen, seen));
        Publisher speed = rig.ready(rig.node("drive").hardRealTime("speed").announce(terms, publisher));

        speed.publish(new byte[7]);
        rig.run(200);
        assertThat(seen.events).isEmpty();
        speed.publish(ByteBuffer.allocate(7), manual);
        rig.run(30);

        assertThat(seen.events.get(0).attributes()).isEqualTo(Map.of("mode", "manual", "line", "3"));
        assertThatThrownBy(() -> speed.publish(ByteBuffer.allocate(7), Map.of("mode", "off")))
                .hasMessageContaining("were announced");
        assertThatThrownBy(() -> speed.publish(new byte[8]))
                .hasMessage("speed was announced with 7 bytes, and this event has 8");
    }
}

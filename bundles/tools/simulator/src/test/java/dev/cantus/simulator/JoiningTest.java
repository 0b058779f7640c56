package dev.cantus.simulator;

import static dev.cantus.simulator.Rig.ms;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.api.Fault;
import dev.cantus.api.Handle;
import dev.cantus.api.Periodic;
import dev.cantus.can.CanFrame;
import dev.cantus.master.Commission;
import dev.cantus.master.Master;
import dev.cantus.node.core.Station;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.Signal;
import dev.cantus.scheduling.analysis.budget.BusRules;
import dev.cantus.scheduling.analysis.packing.FallbackPolicy;
import dev.cantus.simulator.time.Host;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JoiningTest {
    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void sixtyFourNodesThatStartTogetherAllJoinAndDisturbNoStream(boolean abortable) {
        Rig rig = Rig.standard(abortable);
        Recorder seen = rig.recorder();
        rig.ready(rig.counter(rig.gateway.channels(), "speed", Periodic.every(ms(10)), seen));
        rig.ready(seen.subscribe(rig.gateway.channels().hardRealTime("speed")));

        List<Host> hosts = IntStream.range(0, 64)
                .mapToObj(i -> rig.network.start("node-" + i))
                .toList();
        rig.runUntil(() ->
                hosts.stream().allMatch(host -> host.station().membership().joined()));

        assertThat(hosts.stream().map(host -> host.station().membership().number()))
                .doesNotHaveDuplicates()
                .doesNotContain(0);
        assertThat(rig.network.nowNs()).isLessThan((abortable ? 6_000 : 16_000) * Rig.MS);
        assertThat(rig.network.bus().collisions()).isZero();
        assertThat(rig.wire.faults).isEmpty();
        assertThat(seen.faults).isEmpty();
    }

    @Test
    void takingTurnsStarvesNoNodeOfItsRequests() {
        BusParameters bus = new BusParameters(Rig.CLASSIC, false, 2 * Rig.MS, 50_000, 0);
        List<String> names = IntStream.range(0, 31).mapToObj(i -> "node-" + i).toList();
        Rig rig = new Rig(
                Commission.of(new BusRules(bus, BusRules.NO_LIMIT), FallbackPolicy.POLICY, 1, names, List.of())
                        .get(),
                4,
                1);

        Handle[] handles = names.stream()
                .map(name -> rig.recorder().subscribe(rig.node(name).softRealTime("key")))
                .toArray(Handle[]::new);
        rig.run(20_000);

        assertThat(handles).allMatch(handle -> handle.state() == Handle.State.READY);
    }

    @Test
    void theNodeThatFindsNoNumberLeftIsToldSo() {
        BusParameters bus = Rig.standard().bus;
        List<String> present = Stream.concat(
                        Stream.of("gateway"), IntStream.range(1, 126).mapToObj(i -> "node-" + i))
                .toList();
        Rig rig = new Rig(
                Commission.of(new BusRules(bus, BusRules.NO_LIMIT), FallbackPolicy.POLICY, 1, present, List.of())
                        .get(),
                1,
                1);

        Station last = rig.network.start("last").station();
        rig.run(1000);
        Station surplus = rig.network.start("surplus").station();
        rig.run(1000);

        assertThat(last.membership().number()).isEqualTo(126);
        assertThat(surplus.membership().joined()).isFalse();
        assertThat(surplus.membership().problem()).isEqualTo("all 127 node numbers are taken");
    }

    @Test
    void aNodeThatRestartsGetsItsNumberAndItsStreamBack() {
        Rig rig = Rig.standard();
        Host drive = rig.network.start("drive");
        rig.ready(rig.counter(drive.channels(), "speed", Periodic.every(ms(20)), fault -> {}));
        rig.ready(rig.recorder().subscribe(rig.node("panel").hardRealTime("speed")));
        Roster before = rig.master.overview().roster();

        drive.crash();
        rig.run(100);
        rig.ready(rig.counter(rig.node("drive"), "speed", Periodic.every(ms(20)), fault -> {}));

        assertThat(rig.master.overview().roster()).isEqualTo(before);
        assertThat(before.nodes()).extracting(Roster.Member::name).containsExactly("gateway", "drive", "panel");
    }

    @Test
    void handlesResumeUnderAMasterThatHasForgottenEverything() {
        Rig rig = Rig.standard();
        Recorder seen = rig.recorder();
        Recorder publisher = rig.recorder();
        rig.ready(rig.counter(rig.node("drive"), "speed", Periodic.every(ms(10)), publisher));
        rig.ready(seen.subscribe(rig.node("panel").hardRealTime("speed")));

        rig.gateway.crash();
        rig.run(200);
        assertThat(publisher.faults).contains(new Fault.Lost("speed", Fault.Cause.NO_TRIGGER, 1));
        BusRules rules = rig.master.overview().timetable().rules();
        rig.network
                .start("other")
                .lead(
                        Commission.of(rules, FallbackPolicy.POLICY, 2, List.of(), List.of())
                                .get(),
                        1,
                        new Master.Observer() {});
        seen.events.clear();
        rig.run(2000);

        assertThat(publisher.faults).contains(new Fault.Suspended("speed", "the master has restarted"));
        assertThat(seen.events).hasSizeGreaterThan(100);
    }

    @Test
    void aBeaconThatAStalledMasterSendsLateCostsNoNodeItsNumber() {
        Rig rig = Rig.standard();
        Host door = rig.network.start("door");
        rig.runUntil(() -> door.station().membership().joined());
        long cycle = door.station().cycle();
        rig.gateway.stall(Rig.ms(100));
        rig.run(50);

        rig.stranger()
                .offer(Signal.CLOCK.write(rig.bus, 0, Signal.clock(1, cycle), new CanFrame()), 0, rig.network.nowNs());
        rig.run(10);

        assertThat(door.station().membership().joined()).isTrue();
    }
}

package dev.cantus.simulator.scenarios.binding;

import static dev.cantus.simulator.fixtures.SingleMasterBus.MS;
import static dev.cantus.simulator.fixtures.SingleMasterBus.ms;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.api.Fault;
import dev.cantus.api.Handle;
import dev.cantus.api.Periodic;
import dev.cantus.can.CanFrame;
import dev.cantus.master.admission.InitialTables;
import dev.cantus.master.tables.MasterObserver;
import dev.cantus.node.spi.NodeFacade;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.control.ControlWord;
import dev.cantus.scheduling.analysis.budget.BusRules;
import dev.cantus.scheduling.analysis.packing.FallbackPolicy;
import dev.cantus.simulator.fixtures.Recorder;
import dev.cantus.simulator.fixtures.SingleMasterBus;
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
        SingleMasterBus bus = SingleMasterBus.standard(abortable);
        Recorder seen = bus.recorder();
        bus.ready(bus.counter(bus.gateway.channels(), "speed", Periodic.every(ms(10)), seen));
        bus.ready(seen.subscribe(bus.gateway.channels().hardRealTime("speed")));

        List<Host> hosts = IntStream.range(0, 64)
                .mapToObj(i -> bus.network.start("node-" + i))
                .toList();
        bus.runUntil(
                () -> hosts.stream().allMatch(host -> host.facade().membership().joined()));

        assertThat(hosts.stream().map(host -> host.facade().membership().number()))
                .doesNotHaveDuplicates()
                .doesNotContain(0);
        assertThat(bus.network.nowNs()).isLessThan((abortable ? 6_000 : 16_000) * MS);
        assertThat(bus.network.bus().collisions()).isZero();
        assertThat(bus.wire.faults).isEmpty();
        assertThat(seen.faults).isEmpty();
    }

    @Test
    void takingTurnsStarvesNoNodeOfItsRequests() {
        BusParameters parameters = new BusParameters(SingleMasterBus.CLASSIC, false, 2 * MS, 50_000, 0);
        List<String> names = IntStream.range(0, 31).mapToObj(i -> "node-" + i).toList();
        SingleMasterBus bus = new SingleMasterBus(
                InitialTables.of(
                                new BusRules(parameters, BusRules.NO_LIMIT), FallbackPolicy.POLICY, 1, names, List.of())
                        .get(),
                4,
                1);

        Handle[] handles = names.stream()
                .map(name -> bus.recorder().subscribe(bus.node(name).softRealTime("key")))
                .toArray(Handle[]::new);
        bus.run(20_000);

        assertThat(handles).allMatch(handle -> handle.state() == Handle.State.READY);
    }

    @Test
    void theNodeThatFindsNoNumberLeftIsToldSo() {
        BusParameters parameters = SingleMasterBus.standard().parameters;
        List<String> present = Stream.concat(
                        Stream.of("gateway"), IntStream.range(1, 126).mapToObj(i -> "node-" + i))
                .toList();
        SingleMasterBus bus = new SingleMasterBus(
                InitialTables.of(
                                new BusRules(parameters, BusRules.NO_LIMIT),
                                FallbackPolicy.POLICY,
                                1,
                                present,
                                List.of())
                        .get(),
                1,
                1);

        NodeFacade last = bus.network.start("last").facade();
        bus.run(1000);
        NodeFacade surplus = bus.network.start("surplus").facade();
        bus.run(1000);

        assertThat(last.membership().number()).isEqualTo(126);
        assertThat(surplus.membership().joined()).isFalse();
        assertThat(surplus.membership().problem()).isEqualTo("all 127 node numbers are taken");
    }

    @Test
    void aNodeThatRestartsGetsItsNumberAndItsStreamBack() {
        SingleMasterBus bus = SingleMasterBus.standard();
        Host drive = bus.network.start("drive");
        bus.ready(bus.counter(drive.channels(), "speed", Periodic.every(ms(20)), fault -> {}));
        bus.ready(bus.recorder().subscribe(bus.node("panel").hardRealTime("speed")));
        Roster before = bus.master.overview().roster();

        drive.crash();
        bus.run(100);
        bus.ready(bus.counter(bus.node("drive"), "speed", Periodic.every(ms(20)), fault -> {}));

        assertThat(bus.master.overview().roster()).isEqualTo(before);
        assertThat(before.nodes()).extracting(Roster.Member::name).containsExactly("gateway", "drive", "panel");
    }

    @Test
    void handlesResumeUnderAMasterThatHasForgottenEverything() {
        SingleMasterBus bus = SingleMasterBus.standard();
        Recorder seen = bus.recorder();
        Recorder publisher = bus.recorder();
        bus.ready(bus.counter(bus.node("drive"), "speed", Periodic.every(ms(10)), publisher));
        bus.ready(seen.subscribe(bus.node("panel").hardRealTime("speed")));

        bus.gateway.crash();
        bus.run(200);
        assertThat(publisher.faults).contains(new Fault.Lost("speed", Fault.Cause.NO_TRIGGER, 1));
        BusRules rules = bus.master.overview().proven().rules();
        bus.network
                .start("other")
                .lead(
                        InitialTables.of(rules, FallbackPolicy.POLICY, 2, List.of(), List.of())
                                .get(),
                        1,
                        new MasterObserver() {});
        seen.events.clear();
        bus.run(2000);

        assertThat(publisher.faults).contains(new Fault.Suspended("speed", "the master has restarted"));
        assertThat(seen.events).hasSizeGreaterThan(100);
    }

    @Test
    void aBeaconThatAStalledMasterSendsLateCostsNoNodeItsNumber() {
        SingleMasterBus bus = SingleMasterBus.standard();
        Host door = bus.network.start("door");
        bus.runUntil(() -> door.facade().membership().joined());
        long cycle = door.facade().cycle();
        bus.gateway.stall(ms(100));
        bus.run(50);

        bus.stranger()
                .offer(
                        ControlWord.CLOCK.write(bus.parameters, 0, ControlWord.clock(1, cycle), new CanFrame()),
                        0,
                        bus.network.nowNs());
        bus.run(10);

        assertThat(door.facade().membership().joined()).isTrue();
    }
}

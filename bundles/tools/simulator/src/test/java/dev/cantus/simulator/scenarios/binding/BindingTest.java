package dev.cantus.simulator.scenarios.binding;

import static dev.cantus.simulator.fixtures.SingleMasterBus.MS;
import static dev.cantus.simulator.fixtures.SingleMasterBus.ms;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cantus.api.Bulk;
import dev.cantus.api.EventChannels;
import dev.cantus.api.Outcome;
import dev.cantus.api.Periodic;
import dev.cantus.api.Publisher;
import dev.cantus.api.RefusedException;
import dev.cantus.api.Soft;
import dev.cantus.api.SoftRealTimeChannel;
import dev.cantus.api.Subscription;
import dev.cantus.master.admission.InitialTables;
import dev.cantus.network.BusSettings;
import dev.cantus.network.ChannelSpec;
import dev.cantus.network.Network;
import dev.cantus.network.Traffic;
import dev.cantus.network.file.NetworkReader;
import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Terms;
import dev.cantus.scheduling.analysis.budget.BusRules;
import dev.cantus.scheduling.analysis.packing.FallbackPolicy;
import dev.cantus.simulator.CompiledNetwork;
import dev.cantus.simulator.Simulation;
import dev.cantus.simulator.fixtures.Recorder;
import dev.cantus.simulator.fixtures.SingleMasterBus;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BindingTest {
    private final SingleMasterBus bus = SingleMasterBus.standard();
    private final Recorder seen = bus.recorder();

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void eitherEndMayComeFirst(boolean subscriberFirst) {
        SoftRealTimeChannel atPanel = bus.node("panel").softRealTime("key");
        if (subscriberFirst) {
            bus.ready(seen.subscribe(atPanel));
        }
        Publisher key = bus.ready(
                bus.node("pad").softRealTime("key").announce(Soft.within(ms(20)).bytes(1), seen));
        if (!subscriberFirst) {
            bus.ready(seen.subscribe(atPanel));
        }

        key.publish(new byte[] {7});
        bus.run(20);

        assertThat(seen.firstBytes()).containsExactly(7);
        assertThat(bus.master.overview().roster().tags()).hasSize(1);
    }

    @Test
    void anotherClassOrSizeIsRefusedWithTheReason() {
        bus.ready(bus.node("a").softRealTime("key").announce(Soft.within(ms(20)).bytes(2), seen));
        EventChannels b = bus.node("b");
        Recorder size = bus.recorder();
        Recorder kind = bus.recorder();
        Recorder subscriber = bus.recorder();

        Publisher refused = b.softRealTime("key").announce(Soft.within(ms(20)).bytes(3), size);
        bus.settle(
                refused,
                b.nonRealTime("key").announce(Bulk.upTo(2), kind),
                subscriber.subscribe(b.hardRealTime("key")));

        assertThat(size.refusal()).isEqualTo("a already publishes it as srt with 2 bytes, not as srt with 3");
        assertThat(kind.refusal()).isEqualTo("a already publishes it as srt with 2 bytes, not as nrt with 2");
        assertThat(subscriber.refusal()).isEqualTo("it is published as srt, not hrt");
        assertThat(refused.publish(new byte[3])).isEqualTo(Outcome.CLOSED);
        assertThatThrownBy(() -> refused.ready().get()).hasCauseInstanceOf(RefusedException.class);
    }

    @Test
    void aSubjectIsFreeForOtherTermsOnceItsLastPublisherHasGone() {
        EventChannels node = bus.node("a");
        bus.ready(node.softRealTime("key").announce(Soft.within(ms(20)), seen)).close();

        assertThat(bus.ready(node.nonRealTime("key").announce(Bulk.upTo(100), seen))
                        .publish(new byte[50]))
                .isEqualTo(Outcome.TAKEN);
    }

    @Test
    void whatACallerDoesToItsFutureTouchesNoOther() {
        SingleMasterBus bus = SingleMasterBus.standard();
        Subscription subscription = bus.recorder().subscribe(bus.node("panel").hardRealTime("speed"));

        subscription.ready().cancel(false);
        bus.settle(subscription);

        assertThat(subscription.ready()).isCompleted();
    }

    @Test
    void aPublisherThatClosesWhileItIsBeingAdmittedLeavesNothingBehind() {
        EventChannels node = bus.node("a");
        bus.ready(seen.subscribe(node.hardRealTime("other")));
        for (int waitMs = 0; waitMs < 60; waitMs += 3) {
            Publisher brief = node.hardRealTime("speed").announce(Periodic.every(ms(10)), seen);
            bus.run(waitMs);
            brief.close();
            bus.run(300);
            assertThat(bus.master.overview().roster().streams()).isEmpty();
        }
    }

    @Test
    void sixteenThousandSubjectsAreBoundAndThenTheTableIsFull() {
        List<InitialTables.WantedStream> wishes = IntStream.range(0, Identifier.TAGS - 1)
                .mapToObj(i -> new InitialTables.WantedStream(
                        "store", new Announcement("s/" + i, new Terms.Soft(1, 50 * MS, 0))))
                .toList();
        SingleMasterBus full = new SingleMasterBus(
                InitialTables.of(
                                new BusRules(bus.parameters, BusRules.NO_LIMIT),
                                FallbackPolicy.POLICY,
                                1,
                                List.of(),
                                wishes)
                        .get(),
                1,
                1);
        EventChannels node = full.node("a");
        Recorder last = full.recorder();
        Recorder publisher = full.recorder();
        Recorder subscriber = full.recorder();

        full.ready(last.subscribe(node.softRealTime("last")));
        full.ready(node.softRealTime("last").announce(Soft.within(ms(50)).bytes(1), last))
                .publish(new byte[] {9});
        full.settle(
                node.softRealTime("more").announce(Soft.within(ms(50)), publisher),
                subscriber.subscribe(node.softRealTime("more")));

        assertThat(last.firstBytes()).containsExactly(9);
        assertThat(publisher.refusal())
                .isEqualTo("the table of subjects is full: all 16384 tags are taken")
                .isEqualTo(subscriber.refusal());
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aClassicBusCarries512PeriodicStreamsFrom126Nodes(boolean abortable) throws Exception {
        List<String> nodes = IntStream.range(0, 126).mapToObj(i -> "n" + i).toList();
        List<ChannelSpec> channels = IntStream.range(0, 512)
                .mapToObj(i -> new ChannelSpec(
                        "s/" + i, List.of(nodes.get(i % 126)), 8, new Traffic.Periodic(ms(400), null, null, null), i))
                .toList();
        BusSettings settings = NetworkReader.busSettings(Map.of("cycle", "20ms", "abortable", "" + abortable));
        CompiledNetwork compiled = CompiledNetwork.of(
                new Network("test", settings, nodes, List.of("n0"), channels, List.of(), List.of()),
                FallbackPolicy.POLICY,
                false);
        Simulation simulation = new Simulation(compiled, 1, false, name -> FallbackPolicy.POLICY);

        simulation.runUntil(1_400 * MS);

        assertThat(simulation.report().rows()).hasSize(512).allSatisfy(row -> {
            assertThat(row.measured().delivered()).isGreaterThanOrEqualTo(2);
            assertThat(row.measured().missed()).isZero();
        });
    }
}

package dev.cantus.simulator;

import static dev.cantus.simulator.Rig.ms;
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
import dev.cantus.master.Commission;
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
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BindingTest {
    private final Rig rig = Rig.standard();
    private final Recorder seen = rig.recorder();

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void eitherEndMayComeFirst(boolean subscriberFirst) {
        SoftRealTimeChannel atPanel = rig.node("panel").softRealTime("key");
        if (subscriberFirst) {
            rig.ready(seen.subscribe(atPanel));
        }
        Publisher key = rig.ready(
                rig.node("pad").softRealTime("key").announce(Soft.within(ms(20)).bytes(1), seen));
        if (!subscriberFirst) {
            rig.ready(seen.subscribe(atPanel));
        }

        key.publish(new byte[] {7});
        rig.run(20);

        assertThat(seen.firstBytes()).containsExactly(7);
        assertThat(rig.master.overview().roster().tags()).hasSize(1);
    }

    @Test
    void anotherClassOrSizeIsRefusedWithTheReason() {
        rig.ready(rig.node("a").softRealTime("key").announce(Soft.within(ms(20)).bytes(2), seen));
        EventChannels b = rig.node("b");
        Recorder size = rig.recorder();
        Recorder kind = rig.recorder();
        Recorder subscriber = rig.recorder();

        Publisher refused = b.softRealTime("key").announce(Soft.within(ms(20)).bytes(3), size);
        rig.settle(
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
        EventChannels node = rig.node("a");
        rig.ready(node.softRealTime("key").announce(Soft.within(ms(20)), seen)).close();

        assertThat(rig.ready(node.nonRealTime("key").announce(Bulk.upTo(100), seen))
                        .publish(new byte[50]))
                .isEqualTo(Outcome.TAKEN);
    }

    @Test
    void whatACallerDoesToItsFutureTouchesNoOther() {
        Rig rig = Rig.standard();
        Subscription subscription = rig.recorder().subscribe(rig.node("panel").hardRealTime("speed"));

        subscription.ready().cancel(false);
        rig.settle(subscription);

        assertThat(subscription.ready()).isCompleted();
    }

    @Test
    void aPublisherThatClosesWhileItIsBeingAdmittedLeavesNothingBehind() {
        EventChannels node = rig.node("a");
        rig.ready(seen.subscribe(node.hardRealTime("other")));
        for (int waitMs = 0; waitMs < 60; waitMs += 3) {
            Publisher brief = node.hardRealTime("speed").announce(Periodic.every(ms(10)), seen);
            rig.run(waitMs);
            brief.close();
            rig.run(300);
            assertThat(rig.master.overview().roster().streams()).isEmpty();
        }
    }

    @Test
    void sixteenThousandSubjectsAreBoundAndThenTheTableIsFull() {
        List<Commission.Wish> wishes = IntStream.range(0, Identifier.TAGS - 1)
                .mapToObj(i ->
                        new Commission.Wish("store", new Announcement("s/" + i, new Terms.Soft(1, 50 * Rig.MS, 0))))
                .toList();
        Rig full = new Rig(
                Commission.of(new BusRules(rig.bus, BusRules.NO_LIMIT), FallbackPolicy.POLICY, 1, List.of(), wishes)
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
        BusSettings bus = NetworkReader.busSettings(Map.of("cycle", "20ms", "abortable", "" + abortable));
        Blueprint blueprint = Blueprint.of(
                new Network("test", bus, nodes, List.of("n0"), channels, List.of(), List.of()),
                FallbackPolicy.POLICY,
                false);
        Simulation simulation = new Simulation(blueprint, 1, false, name -> FallbackPolicy.POLICY);

        simulation.runUntil(1_400 * Rig.MS);

        assertThat(simulation.report().rows()).hasSize(512).allSatisfy(row -> {
            assertThat(row.measured().delivered()).isGreaterThanOrEqualTo(2);
            assertThat(row.measured().missed()).isZero();
        });
    }
}

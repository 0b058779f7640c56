package dev.cantus.simulator.scenarios.channels;

import static dev.cantus.simulator.fixtures.SingleMasterBus.ms;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.api.Bulk;
import dev.cantus.api.Event;
import dev.cantus.api.EventChannels;
import dev.cantus.api.Fault;
import dev.cantus.api.Field;
import dev.cantus.api.Handle;
import dev.cantus.api.Periodic;
import dev.cantus.api.Publisher;
import dev.cantus.api.Soft;
import dev.cantus.api.Subscription;
import dev.cantus.api.TypedChannel;
import dev.cantus.api.TypedPublisher;
import dev.cantus.channels.Channels;
import dev.cantus.simulator.fixtures.Recorder;
import dev.cantus.simulator.fixtures.SingleMasterBus;
import dev.cantus.simulator.fixtures.TextBus;
import dev.cantus.simulator.time.Host;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TypedChannelTest {
    enum State {
        LOW,
        NORMAL,
        HIGH
    }

    record Level(@Field(unit = "l") float level, State state) {}

    record InCubicMetres(@Field(unit = "m3") float level, State state) {}

    record OnlyLevel(@Field(unit = "l") float level) {}

    record Longer(@Field(unit = "l") float level, State state, short heat) {}

    record Valve(
            @Field(unit = "%", scale = 0.01, bits = 16, unsigned = true, max = 100)
            double opening) {}

    record Large(long count, int errors) {}

    private static final Periodic TERMS = Periodic.every(ms(40));

    private final SingleMasterBus bus = SingleMasterBus.standard(false);
    private final EventChannels tank = bus.node("tank");
    private final EventChannels panel = bus.node("panel");
    private final Recorder faults = bus.recorder();

    @Test
    void aRecordCrossesTheBusAndAnyNodeHasItsValuesAndItsBytes() {
        List<Level> levels = new ArrayList<>();
        Recorder raw = bus.recorder();
        bus.settle(panel.typed("level", Level.class).subscribe(levels::add, faults), raw.subscribe(panel.any("level")));
        publish(tank.typed("level", Level.class), new Level(497.5f, State.HIGH));

        assertThat(levels).isNotEmpty().containsOnly(new Level(497.5f, State.HIGH));
        Event event = raw.events.get(0);
        assertThat(event.values()).containsExactly(Map.entry("level", 497.5), Map.entry("state", "HIGH"));
        assertThat(event.payload())
                .isEqualTo(ByteBuffer.allocate(5).putFloat(497.5f).put((byte) 2).array());
        assertThat(event.attributes()).isEmpty();
        assertThat(event.toString()).contains("level=497.5 l  state=HIGH");
    }

    @Test
    void rawBytesReachATypedSubscriber() {
        List<Valve> valves = new ArrayList<>();
        bus.ready(panel.typed("valve", Valve.class).subscribe(valves::add, faults));
        bus.ready(tank.softRealTime("valve").announce(Soft.within(ms(50)).bytes(2), faults))
                .publish(new byte[] {0x10, 0x79});
        bus.run(100);

        assertThat(valves).containsExactly(new Valve(42.17));
    }

    @Test
    void tooFewRawBytesFailTheirEventAndTheSubscriptionGoesOn() {
        List<Valve> valves = new ArrayList<>();
        bus.ready(panel.typed("valve", Valve.class).subscribe(valves::add, faults));
        Publisher mistaken = bus.ready(
                tank.softRealTime("valve").announce(Soft.within(ms(50)).bytes(1), bus.recorder()));
        mistaken.publish(new byte[1]);
        bus.run(100);
        mistaken.close();
        bus.ready(tank.typed("valve", Valve.class).announce(Soft.within(ms(50)), bus.recorder()))
                .publish(new Valve(7));
        bus.run(100);

        assertThat(faults.faults)
                .singleElement()
                .isInstanceOf(Fault.HandlerFailed.class)
                .asString()
                .contains("1 byte");
        assertThat(valves).containsExactly(new Valve(7));
    }

    @Test
    void aPublisherThatDisagreesIsRefusedWithTheField() {
        publish(tank.typed("level", Level.class), new Level(1, State.LOW));
        bus.settle(panel.typed("level", InCubicMetres.class).announce(TERMS, faults));

        assertThat(faults.refusal())
                .isEqualTo("as tank publishes it, field 1 is 'level: float32 l', not 'level: float32 m3'");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aSubscriberThatDisagreesIsRefusedWhicheverComesFirst(boolean subscriberFirst) {
        List<InCubicMetres> values = new ArrayList<>();
        Runnable subscribe =
                () -> bus.settle(panel.typed("level", InCubicMetres.class).subscribe(values::add, faults));
        Runnable announce = () -> publish(tank.typed("level", Level.class), new Level(1, State.LOW));
        (subscriberFirst ? List.of(subscribe, announce) : List.of(announce, subscribe)).forEach(Runnable::run);
        bus.run(200);

        assertThat(faults.refusal()).contains("field 1 is 'level: float32 l', not 'level: float32 m3'");
        assertThat(values).isEmpty();
    }

    @Test
    void appendedFieldsAreCompatibleWhereTheSizeAllows() {
        publish(tank.typed("tight", Level.class), new Level(3, State.HIGH));
        publish(tank.typed("roomy", Level.class).bytes(8), new Level(4, State.HIGH));
        Set<Record> values = new HashSet<>();
        bus.ready(panel.typed("tight", OnlyLevel.class).subscribe(values::add, bus.recorder()));
        bus.ready(panel.typed("roomy", Longer.class).subscribe(values::add, bus.recorder()));
        publish(panel.typed("roomy", Longer.class).bytes(8), new Longer(5, State.LOW, (short) -7));
        bus.settle(panel.typed("tight", Longer.class).subscribe(values::add, faults));

        assertThat(values)
                .containsOnly(
                        new OnlyLevel(3), new Longer(4, State.HIGH, (short) 0), new Longer(5, State.LOW, (short) -7));
        assertThat(faults.refusal()).contains("its events have 5 bytes, and the fields up to heat need 7");
    }

    @Test
    void aRecordThatDoesNotFitAFrameIsRefusedWithTheArithmeticAndGoesInBulk() {
        bus.settle(tank.typed("large", Large.class).announce(TERMS, faults));
        List<Large> values = new ArrayList<>();
        bus.ready(panel.typed("large", Large.class).subscribe(values::add, bus.recorder()));
        bus.ready(tank.typed("large", Large.class).announce(Bulk.upTo(0), bus.recorder()))
                .publish(new Large(Long.MIN_VALUE, 3));
        bus.run(200);

        assertThat(faults.refusal()).startsWith("12 bytes (count 64 + errors 32 = 96 bits) do not fit a frame of 8");
        assertThat(values).containsExactly(new Large(Long.MIN_VALUE, 3));
    }

    @Test
    void anUpdateThatChangesARecordIsNotRefusedForTheStreamOfItsVersionBefore() {
        Host host = bus.network.start("updated");
        Channels before = new Channels(host.facade(), Runnable::run);
        publish(before.typed("level", Level.class), new Level(1, State.LOW));
        before.close(false);
        List<InCubicMetres> values = new ArrayList<>();
        bus.ready(host.channels().typed("level", InCubicMetres.class).subscribe(values::add, faults));
        publish(host.channels().typed("level", InCubicMetres.class), new InCubicMetres(2, State.LOW));

        assertThat(values).isNotEmpty().containsOnly(new InCubicMetres(2, State.LOW));
    }

    @Test
    void aLocalPublisherThatDisagreesGivesNoWrongValue() {
        List<Level> values = new ArrayList<>();
        tank.typed("level", Level.class).subscribe(values::add, faults);
        tank.typed("level", InCubicMetres.class)
                .announce(Soft.within(ms(10)).local(), faults)
                .publish(new InCubicMetres(1, State.LOW));
        bus.run(10);

        assertThat(values).isEmpty();
        assertThat(faults.faults).singleElement().asString().contains("float32 m3");
    }

    @Test
    void aClaimRefusesASecondPublisherUntilItEnds() {
        Publisher controller = bus.ready(tank.typed("valve", Valve.class).announce(TERMS.claim(), bus.recorder()));
        bus.settle(panel.hardRealTime("valve").announce(TERMS.bytes(2), faults));
        assertThat(faults.refusal()).startsWith("tank has claimed it");

        controller.close();
        bus.run(500);
        bus.ready(panel.hardRealTime("valve").announce(TERMS.bytes(2), bus.recorder()));
        Recorder late = bus.recorder();
        bus.settle(tank.typed("valve", Valve.class).announce(TERMS.claim(), late));

        assertThat(late.refusal()).isEqualTo("it cannot be claimed, since panel already publishes it");
    }

    @Test
    void aSubscriberCanTellWhetherAnyonePublishes() {
        Subscription subscription = bus.ready(faults.subscribe(panel.any("key")));
        assertThat(subscription.isPublished()).isFalse();

        Publisher key = bus.ready(tank.softRealTime("key").announce(Soft.within(ms(50)), faults));
        assertThat(subscription.isPublished()).isTrue();

        key.close();
        bus.run(500);
        assertThat(subscription.isPublished()).isFalse();
    }

    @Test
    void theFieldsOfANetworkFileAreThoseOfTheRecord() {
        TextBus file = new TextBus("""
                bus: {cycle: 10ms, host-latency: 1ms, abortable: false}
                nodes: [gateway, tank]
                channels:
                  level: {class: hrt, publisher: tank, period: 40ms, fields: {level: float32 l, state: uint8}}
                  valve: {class: hrt, publisher: tank, period: 40ms, fields: {opening: uint16 *0.01 %}}
                """);
        List<Valve> valves = new ArrayList<>();
        EventChannels gateway = file.host("gateway").channels();
        gateway.typed("valve", Valve.class).subscribe(valves::add, bus.recorder());
        Subscription agreeing = gateway.typed("level", Level.class).subscribe(level -> {}, bus.recorder());
        gateway.typed("level", InCubicMetres.class).subscribe(level -> {}, faults);
        file.run(1000);

        assertThat(valves).isNotEmpty();
        assertThat(agreeing.state()).isEqualTo(Handle.State.READY);
        assertThat(faults.refusal()).contains("level: float32 l");
    }

    private <T extends Record> void publish(TypedChannel<T> channel, T value) {
        TypedPublisher.OfPeriodic<T> publisher = bus.ready(channel.announce(TERMS, bus.recorder()));
        publisher.onRelease(() -> publisher.publish(value));
        bus.run(300);
    }
}

package dev.cantus.simulator.scenarios.channels;

import static dev.cantus.simulator.fixtures.SingleMasterBus.ms;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cantus.api.Bulk;
import dev.cantus.api.Event;
import dev.cantus.api.EventChannel;
import dev.cantus.api.EventChannels;
import dev.cantus.api.EventQueue;
import dev.cantus.api.Interest;
import dev.cantus.api.Outcome;
import dev.cantus.api.Publisher;
import dev.cantus.api.Soft;
import dev.cantus.api.Subscription;
import dev.cantus.simulator.fixtures.Recorder;
import dev.cantus.simulator.fixtures.SingleMasterBus;
import dev.cantus.simulator.time.VirtualNetwork;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LocalChannelTest {
    private static final Soft LOCAL = Soft.within(ms(10)).bytes(1).local();

    private final SingleMasterBus bus = SingleMasterBus.standard();
    private final Recorder here = bus.recorder();
    private final EventChannels oven = bus.node("oven");

    @Test
    void eventsReachThisGatewayInOrderAndNoOther() {
        Recorder there = bus.recorder();
        bus.settle(
                here.subscribe(oven.softRealTime("tray")),
                there.subscribe(bus.node("panel").softRealTime("tray")));
        Publisher trays = oven.softRealTime("tray").announce(LOCAL, here);

        IntStream.range(0, 5)
                .forEach(i -> assertThat(trays.publish(new byte[] {(byte) i})).isEqualTo(Outcome.TAKEN));
        bus.run(100);

        assertThat(here.firstBytes()).containsExactly(0, 1, 2, 3, 4);
        assertThat(there.events).isEmpty();
        assertThat(here.faults).isEmpty();
    }

    @Test
    void theyNeedNoMasterAndNoWait() {
        VirtualNetwork alone = new VirtualNetwork(SingleMasterBus.CLASSIC, true, 0, 1);
        var log = alone.start("oven").channels().nonRealTime("log");
        EventQueue queue = log.subscribeQueued(Interest.all(), here);
        byte[] page = new byte[100_000];

        log.announce(Bulk.upTo(page.length).local(), here).publish(page);
        page[0] = 1;

        assertThat(queue.poll().orElseThrow().payload()).isEqualTo(new byte[page.length]);
    }

    @Test
    void attributesAreFilteredAsOnTheBus() {
        EventChannel channel = oven.softRealTime("tray");
        channel.subscribe(Interest.all().where("verdict", "light"), here, here);
        Publisher trays = oven.softRealTime("tray").announce(LOCAL.attribute("line", "2"), here);

        trays.publish(new byte[] {1}, Map.of("verdict", "good"));
        trays.publish(ByteBuffer.wrap(new byte[] {2}), Map.of("verdict", "light"));
        bus.run(1);

        assertThat(here.events).singleElement().returns(Map.of("line", "2", "verdict", "light"), Event::attributes);
    }

    @Test
    void anEventThatHasWaitedPastItsExpirySaysSo() {
        EventQueue queue = oven.softRealTime("tray").subscribeQueued(Interest.all(), here);
        bus.run(1);
        oven.softRealTime("tray").announce(LOCAL.expiry(ms(50)), here).publish(new byte[1]);
        Event event = queue.poll().orElseThrow();

        bus.run(49);
        assertThat(event.expired()).isFalse();
        bus.run(1);
        assertThat(event.expired()).isTrue();
    }

    @Test
    void aWrongSizeIsRefusedAndAClosedEndIsOut() {
        Subscription subscription = here.subscribe(oven.softRealTime("tray"));
        Publisher trays = oven.softRealTime("tray").announce(LOCAL, here);

        assertThatThrownBy(() -> trays.publish(new byte[2])).isInstanceOf(IllegalArgumentException.class);
        subscription.close();
        trays.publish(new byte[1]);
        trays.close();
        bus.run(100);

        assertThat(trays.publish(new byte[1])).isEqualTo(Outcome.CLOSED);
        assertThat(here.events).isEmpty();
    }
}

package dev.cantus.simulator.scenarios.admission;

import static dev.cantus.simulator.fixtures.SingleMasterBus.ms;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.api.EventChannels;
import dev.cantus.api.Handle;
import dev.cantus.api.Periodic;
import dev.cantus.can.BitTiming;
import dev.cantus.can.CanController;
import dev.cantus.can.CanPort;
import dev.cantus.can.CanTransport;
import dev.cantus.node.spi.Loss;
import dev.cantus.simulator.fixtures.Recorder;
import dev.cantus.simulator.fixtures.SingleMasterBus;
import dev.cantus.simulator.time.Host;
import dev.cantus.transport.virtual.VirtualBus;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A node whose controller holds one frame leaves gaps, and admission allows for them. */
class ControllerTest {
    private static final CanController ONE_FRAME = new CanController(0, 1, 300_000);
    private static final int STREAMS = 30;

    private final SingleMasterBus bus = SingleMasterBus.standard(false);
    private final Recorder faults = bus.recorder();

    @Test
    void fewerOfItsStreamsAreAdmittedAndThoseStayInTheirWindow() {
        Host host = bus.network.start("pi", ONE_FRAME);
        long admitted = admitted(fill(host));
        bus.flood(host.channels());
        bus.run(3000);

        assertThat(admitted)
                .as("frames of 320 us and gaps of 300 us")
                .isEqualTo(bus.master.overview().proven().hardWindowNs() / 620_000);
        assertThat(bus.wire.faults).isEmpty();
        assertThat(host.facade().losses().occurred()).doesNotContainKeys(Loss.HOST_LATE, Loss.NOT_TRIGGERED);
        assertThat(host.facade().health().warnings()).isEmpty();
    }

    @Test
    void oneThatDoesNotDeclareItsGapOverrunsTheWindowAndIsWarned() {
        Host host = bus.network.startOnAll("pi", buses -> new Undeclared(bus.network.bus()));
        bus.expectsBlocks = true;
        IntStream.range(0, 6)
                .forEach(i -> bus.ready(bus.counter(host.channels(), "s/" + i, Periodic.every(ms(10)), faults)));
        bus.run(1000);

        assertThat(bus.wire.faults).isNotEmpty();
        assertThat(host.facade().health().warnings()).anyMatch(warning -> warning.contains("leaves gaps of 300 us"));
    }

    @Test
    void aNodeThatReturnsWithASlowerOneKeepsTheStreamsThatStillFit() {
        Host first = bus.network.start("pi");
        long before = admitted(fill(first));
        first.crash();
        bus.run(100);
        long after = admitted(fill(bus.network.start("pi", ONE_FRAME)));
        bus.run(1000);

        assertThat(after)
                .isLessThan(before)
                .isEqualTo(bus.master.overview().proven().hardWindowNs() / 620_000);
        assertThat(bus.wire.faults).isEmpty();
    }

    @Test
    void aNodeThatIsLaterThanTheBusAllowsGetsNoHardStream() {
        EventChannels late =
                bus.network.start("usb", new CanController(2_000_000, 10, 0)).channels();
        bus.settle(late.hardRealTime("speed").announce(Periodic.every(ms(100)), faults));

        assertThat(faults.refusal()).contains("its node may be 2 ms late, and the bus allows for 200 us");
    }

    private Handle[] fill(Host host) {
        Handle[] handles = IntStream.range(0, STREAMS)
                .mapToObj(i -> bus.counter(host.channels(), "s/" + i, Periodic.every(ms(10)), faults))
                .toArray(Handle[]::new);
        bus.settle(handles);
        return handles;
    }

    private static long admitted(Handle[] handles) {
        return Stream.of(handles)
                .filter(handle -> handle.state() == Handle.State.READY)
                .count();
    }

    private record Undeclared(VirtualBus wire) implements CanTransport {
        @Override
        public BitTiming timing() {
            return wire.timing();
        }

        @Override
        public boolean abortable() {
            return false;
        }

        @Override
        public CanPort open(Runnable wakeUp) {
            return wire.open("pi", ONE_FRAME, () -> {});
        }
    }
}

package dev.cantus.simulator.scenarios.channels;

import static dev.cantus.simulator.fixtures.SingleMasterBus.MS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.api.Bulk;
import dev.cantus.api.Event;
import dev.cantus.api.Fault;
import dev.cantus.api.Publisher;
import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Envelope;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.scheduling.analysis.budget.BusRules;
import dev.cantus.simulator.fixtures.Recorder;
import dev.cantus.simulator.fixtures.SingleMasterBus;
import dev.cantus.simulator.time.Host;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BulkChannelTest {
    private static final BusParameters FAST =
            new BusParameters(new BitTiming(1_000_000, 8_000_000), true, 10 * MS, 0, 0);

    private final SingleMasterBus bus = SingleMasterBus.standard();
    private final Recorder seen = bus.recorder();

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void eventsOfEverySmallSizeArriveWhole(boolean fd) {
        SingleMasterBus settings = fd ? SingleMasterBus.of(FAST, BusRules.NO_LIMIT) : bus;
        Recorder recorder = settings.recorder();
        settings.ready(recorder.subscribe(settings.node("panel").nonRealTime("log")));
        Publisher log = settings.node("sealer")
                .nonRealTime("log")
                .announce(Bulk.upTo(140).queue(200), recorder);
        List<byte[]> sent =
                IntStream.rangeClosed(0, 140).mapToObj(BulkChannelTest::noise).toList();

        sent.forEach(log::publish);
        settings.run(2000);

        assertThat(recorder.events).map(Event::payload).containsExactlyElementsOf(sent);
        assertThat(recorder.faults).isEmpty();
    }

    @Test
    void sixteenMebibytesArriveWhole() {
        SingleMasterBus fast = SingleMasterBus.of(FAST, BusRules.NO_LIMIT);
        fast.wire.keepsFrames = false;
        Recorder recorder = fast.recorder();
        fast.ready(recorder.subscribe(fast.gateway.channels().nonRealTime("firmware")));
        byte[] image = noise(Bulk.MAX_BYTES);

        fast.node("store")
                .nonRealTime("firmware")
                .announce(Bulk.upTo(Bulk.MAX_BYTES), recorder)
                .publish(ByteBuffer.wrap(image), Map.of("version", "2"));
        fast.runUntil(() -> !recorder.events.isEmpty());

        assertThat(Arrays.equals(recorder.events.get(0).payload(), image)).isTrue();
        assertThat(recorder.events.get(0).attributes()).containsEntry("version", "2");
    }

    @Test
    void anEventWhosePublisherClosesOrCrashesIsReportedLost() {
        bus.ready(seen.subscribe(bus.gateway.channels().nonRealTime("log")));
        Host crashing = bus.network.start("a");
        Publisher closing = bus.ready(bus.node("b").nonRealTime("log").announce(Bulk.upTo(10_000), fault -> {}));
        Publisher doomed = bus.ready(crashing.channels().nonRealTime("log").announce(Bulk.upTo(10_000), fault -> {}));

        closing.publish(noise(10_000));
        bus.run(50);
        closing.close();
        bus.run(100);
        assertThat(seen.faults).containsExactly(new Fault.Lost("log", Fault.Cause.INCOMPLETE, 1));

        doomed.publish(noise(10_000));
        bus.run(50);
        crashing.crash();
        bus.run(62_000);
        assertThat(seen.faults).hasSize(2);
        assertThat(seen.events).isEmpty();
    }

    @Test
    void aLostOrAlteredFragmentCostsItsOwnEventAloneAndADoubledOneNothing() {
        bus.ready(seen.subscribe(bus.gateway.channels().nonRealTime("log")));
        Host host = bus.network.start("a");
        Publisher log = bus.ready(host.channels().nonRealTime("log").announce(Bulk.upTo(20), seen));
        bus.run(100);

        List<CanFrame> frames = new ArrayList<>();
        bus.network.tap((frame, endNs) -> {
            if (Identifier.priority(frame.id()) >= Priority.FIRST_BULK && frames.size() < 20) {
                frames.add(new CanFrame().copyFrom(frame));
            }
        });

        IntStream.range(0, 4).forEach(i -> log.publish(Arrays.copyOf(new byte[] {(byte) i}, 20)));
        bus.run(100);
        seen.events.clear();

        // Each event has five fragments. The replay starts with a gap in the sequence, which is one more loss.
        frames.add(17, frames.get(16));
        frames.get(12).data()[3] ^= 1;
        frames.remove(7);
        frames.forEach(this::inject);

        assertThat(seen.firstBytes()).containsExactly(0, 3);
        assertThat(seen.faults)
                .map(fault -> ((Fault.Lost) fault).cause())
                .containsExactly(Fault.Cause.INCOMPLETE, Fault.Cause.INCOMPLETE, Fault.Cause.DAMAGED);
    }

    @Test
    void reassemblyTakesBoundedMemory() {
        bus.ready(seen.subscribe(bus.gateway.channels().nonRealTime("image")));
        for (int i = 0; i < 5; i++) {
            bus.ready(bus.node("n" + i).nonRealTime("image").announce(Bulk.upTo(Bulk.MAX_BYTES), seen));
        }

        for (int node = 1; node <= 5; node++) {
            CanFrame first = bus.parameters.reset(new CanFrame(), Identifier.of(Priority.LAST, node, 0), 8);
            ByteBuffer.wrap(first.data()).put(Envelope.fragmentHeader(true, 0)).putInt(Bulk.MAX_BYTES);
            inject(first);
        }

        assertThat(seen.faults).containsExactly(new Fault.Lost("image", Fault.Cause.NO_MEMORY, 1));
    }

    private void inject(CanFrame frame) {
        try (CanPort port = bus.stranger()) {
            port.offer(frame, 0, bus.network.nowNs());
            bus.run(10);
        }
    }

    private static byte[] noise(int size) {
        byte[] bytes = new byte[size];
        new Random(size).nextBytes(bytes);
        return bytes;
    }
}

package dev.cantus.simulator;

import static dev.cantus.simulator.Rig.MS;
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

    private final Rig rig = Rig.standard();
    private final Recorder seen = rig.recorder();

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void eventsOfEverySmallSizeArriveWhole(boolean fd) {
        Rig bus = fd ? Rig.of(FAST, BusRules.NO_LIMIT) : rig;
        Recorder recorder = bus.recorder();
        bus.ready(recorder.subscribe(bus.node("panel").nonRealTime("log")));
        Publisher log =
                bus.node("sealer").nonRealTime("log").announce(Bulk.upTo(140).queue(200), recorder);
        List<byte[]> sent =
                IntStream.rangeClosed(0, 140).mapToObj(BulkChannelTest::noise).toList();

        sent.forEach(log::publish);
        bus.run(2000);

        assertThat(recorder.events).map(Event::payload).containsExactlyElementsOf(sent);
        assertThat(recorder.faults).isEmpty();
    }

    @Test
    void sixteenMebibytesArriveWhole() {
        Rig fast = Rig.of(FAST, BusRules.NO_LIMIT);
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
        rig.ready(seen.subscribe(rig.gateway.channels().nonRealTime("log")));
        Host crashing = rig.network.start("a");
        Publisher closing = rig.ready(rig.node("b").nonRealTime("log").announce(Bulk.upTo(10_000), fault -> {}));
        Publisher doomed = rig.ready(crashing.channels().nonRealTime("log").announce(Bulk.upTo(10_000), fault -> {}));

        closing.publish(noise(10_000));
        rig.run(50);
        closing.close();
        rig.run(100);
        assertThat(seen.faults).containsExactly(new Fault.Lost("log", Fault.Cause.INCOMPLETE, 1));

        doomed.publish(noise(10_000));
        rig.run(50);
        crashing.crash();
        rig.run(62_000);
        assertThat(seen.faults).hasSize(2);
        assertThat(seen.events).isEmpty();
    }

    @Test
    void aLostOrAlteredFragmentCostsItsOwnEventAloneAndADoubledOneNothing() {
        rig.ready(seen.subscribe(rig.gateway.channels().nonRealTime("log")));
        Host host = rig.network.start("a");
        Publisher log = rig.ready(host.channels().nonRealTime("log").announce(Bulk.upTo(20), seen));
        rig.run(100);

        List<CanFrame> frames = new ArrayList<>();
        rig.network.tap((frame, endNs) -> {
            if (Identifier.priority(frame.id()) >= Priority.FIRST_BULK && frames.size() < 20) {
                frames.add(new CanFrame().copyFrom(frame));
            }
        });

        IntStream.range(0, 4).forEach(i -> log.publish(Arrays.copyOf(new byte[] {(byte) i}, 20)));
        rig.run(100);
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
        rig.ready(seen.subscribe(rig.gateway.channels().nonRealTime("image")));
        for (int i = 0; i < 5; i++) {
            rig.ready(rig.node("n" + i).nonRealTime("image").announce(Bulk.upTo(Bulk.MAX_BYTES), seen));
        }

        for (int node = 1; node <= 5; node++) {
            CanFrame first = rig.bus.reset(new CanFrame(), Identifier.of(Priority.LAST, node, 0), 8);
            ByteBuffer.wrap(first.data()).put(Envelope.fragmentHeader(true, 0)).putInt(Bulk.MAX_BYTES);
            inject(first);
        }

        assertThat(seen.faults).containsExactly(new Fault.Lost("image", Fault.Cause.NO_MEMORY, 1));
    }

    private void inject(CanFrame frame) {
        try (CanPort port = rig.stranger()) {
            port.offer(frame, 0, rig.network.nowNs());
            rig.run(10);
        }
    }

    private static byte[] noise(int size) {
        byte[] bytes = new byte[size];
        new Random(size).nextBytes(bytes);
        return bytes;
    }
}

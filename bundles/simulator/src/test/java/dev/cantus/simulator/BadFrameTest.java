package dev.cantus.simulator;

import static dev.cantus.simulator.Rig.MS;
import static dev.cantus.simulator.Rig.ms;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.api.Bulk;
import dev.cantus.api.Periodic;
import dev.cantus.api.Publisher;
import dev.cantus.api.Soft;
import dev.cantus.api.SoftPublisher;
import dev.cantus.api.Sporadic;
import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.node.core.Loss;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.scheduling.analysis.Timetable;
import dev.cantus.simulator.time.Host;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** In virtual time nothing catches what a node throws, so an exception on any frame fails these tests. */
class BadFrameTest {
    @ParameterizedTest
    @CsvSource({"1, true, 0", "2, false, 0", "3, true, 2000000", "4, false, 2000000"})
    void randomAndMutatedFramesAreCountedAndTheBusRecovers(long seed, boolean abortable, int dataBitrate) {
        Rig rig = Rig.of(
                new BusParameters(new BitTiming(1_000_000, dataBitrate), abortable, 10 * MS, 100_000, 0),
                Timetable.Rules.NO_LIMIT);
        rig.wire.keepsFrames = false;
        rig.expectsBlocks = true;
        List<CanFrame> genuine = new ArrayList<>();
        rig.network.tap((frame, endNs) -> {
            if (genuine.size() < 3000 && Identifier.priority(frame.id()) < Priority.LAST) {
                genuine.add(new CanFrame().copyFrom(frame));
            }
        });
        Host host = rig.network.start("drive");
        Recorder speed = rig.recorder();
        Publisher log = host.channels().nonRealTime("log").announce(Bulk.upTo(300), fault -> {});
        SoftPublisher key =
                host.channels().softRealTime("key").announce(Soft.within(ms(20)).expiry(ms(50)), fault -> {});
        Publisher door = host.channels().hardRealTime("door").announce(Sporadic.atMostEvery(ms(30)), fault -> {});
        rig.counter(host.channels(), "speed", Periodic.every(ms(10)).bytes(4).allowing(Map.of("a", "b")), fault -> {});
        Stream.of("log", "key", "door")
                .forEach(subject -> rig.gateway.channels().any(subject).subscribe(event -> {}, fault -> {}));
        rig.ready(speed.subscribe(host.channels().hardRealTime("speed")));

        Random random = new Random(seed);
        for (int i = 0; i < 250_000; i++) {
            if (i % 50 == 0) {
                log.publish(new byte[random.nextInt(300)]);
                key.publish(ByteBuffer.allocate(8), Map.of("n", "1"));
                door.publish(new byte[8]);
            }
            try (CanPort port = rig.stranger()) {
                port.offer(
                        random.nextInt(4) == 0
                                ? noise(random, rig.bus)
                                : mutated(genuine.get(random.nextInt(genuine.size())), random, rig.bus),
                        0,
                        rig.network.nowNs());
                rig.network.runFor(Duration.ofNanos(300_000));
            }
            speed.faults.clear();
            speed.events.clear();
            rig.wire.faults.clear();
        }
        rig.run(20_000);
        speed.events.clear();
        rig.run(1000);

        assertThat(host.station().losses().get(Loss.BAD_FRAME)).isGreaterThan(1000);
        assertThat(speed.events).hasSizeBetween(99, 101);
    }

    private static CanFrame noise(Random random, BusParameters bus) {
        boolean extended = random.nextInt(8) > 0;
        int id = !extended
                ? random.nextInt(1 << 11)
                : random.nextBoolean() ? random.nextInt(1 << 29) : random.nextInt(1 << 24);
        CanFrame frame = new CanFrame()
                .reset(
                        id,
                        extended,
                        bus.timing().fd(),
                        random.nextInt(bus.timing().maxBytes() + 1));
        random.nextBytes(frame.data());
        return frame;
    }

    private static CanFrame mutated(CanFrame original, Random random, BusParameters bus) {
        int id = random.nextInt(4) == 0 ? original.id() ^ 1 << random.nextInt(29) : original.id();
        CanFrame frame = bus.reset(
                new CanFrame(),
                id,
                random.nextInt(8) == 0 ? random.nextInt(bus.timing().maxBytes() + 1) : original.length());
        System.arraycopy(original.data(), 0, frame.data(), 0, frame.length());
        for (int flips = random.nextInt(3); flips > 0; flips--) {
            frame.data()[random.nextInt(Math.max(1, frame.length()))] ^= (byte) (1 << random.nextInt(8));
        }
        return frame;
    }
}

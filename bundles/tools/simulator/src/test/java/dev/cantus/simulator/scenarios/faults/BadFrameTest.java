package dev.cantus.simulator.scenarios.faults;

import static dev.cantus.simulator.fixtures.SingleMasterBus.MS;
import static dev.cantus.simulator.fixtures.SingleMasterBus.ms;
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
import dev.cantus.node.spi.Loss;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.control.ControlWord;
import dev.cantus.protocol.trigger.LeaderPage;
import dev.cantus.protocol.trigger.Trigger;
import dev.cantus.scheduling.analysis.budget.BusRules;
import dev.cantus.scheduling.service.MasterState;
import dev.cantus.simulator.fixtures.Recorder;
import dev.cantus.simulator.fixtures.ReplicatedMasterBus;
import dev.cantus.simulator.fixtures.SingleMasterBus;
import dev.cantus.simulator.fixtures.Sweeps;
import dev.cantus.simulator.time.Host;
import dev.cantus.simulator.time.VirtualNetwork;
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
        SingleMasterBus bus = SingleMasterBus.of(
                new BusParameters(new BitTiming(1_000_000, dataBitrate), abortable, 10 * MS, 100_000, 0),
                BusRules.NO_LIMIT);
        bus.wire.keepsFrames = false;
        bus.expectsBlocks = true;
        List<CanFrame> genuine = new ArrayList<>();
        bus.network.tap((frame, endNs) -> {
            if (genuine.size() < 3000 && Identifier.priority(frame.id()) < Priority.LAST) {
                genuine.add(new CanFrame().copyFrom(frame));
            }
        });
        Host host = bus.network.start("drive");
        Recorder speed = bus.recorder();
        Publisher log = host.channels().nonRealTime("log").announce(Bulk.upTo(300), fault -> {});
        SoftPublisher key =
                host.channels().softRealTime("key").announce(Soft.within(ms(20)).expiry(ms(50)), fault -> {});
        Publisher door = host.channels().hardRealTime("door").announce(Sporadic.atMostEvery(ms(30)), fault -> {});
        bus.counter(host.channels(), "speed", Periodic.every(ms(10)).bytes(4).allowing(Map.of("a", "b")), fault -> {});
        Stream.of("log", "key", "door")
                .forEach(subject -> bus.gateway.channels().any(subject).subscribe(event -> {}, fault -> {}));
        bus.ready(speed.subscribe(host.channels().hardRealTime("speed")));

        Random random = new Random(seed);
        for (int i = 0; i < Sweeps.size(250_000); i++) {
            if (i % 50 == 0) {
                log.publish(new byte[random.nextInt(300)]);
                key.publish(ByteBuffer.allocate(8), Map.of("n", "1"));
                door.publish(new byte[8]);
            }
            try (CanPort port = bus.stranger()) {
                port.offer(
                        random.nextInt(4) == 0
                                ? noise(random, bus.parameters)
                                : mutated(genuine.get(random.nextInt(genuine.size())), random, bus.parameters),
                        0,
                        bus.network.nowNs());
                bus.network.runFor(Duration.ofNanos(300_000));
            }
            speed.faults.clear();
            speed.events.clear();
            bus.wire.faults.clear();
        }
        bus.run(20_000);
        speed.events.clear();
        bus.run(1000);

        assertThat(host.facade().losses().get(Loss.BAD_FRAME)).isGreaterThan(1000);
        assertThat(speed.events).hasSizeBetween(99, 101);
    }

    /** Forged triggers come a moment before the real ones, with a verdict on whatever update is under way. */
    @ParameterizedTest
    @CsvSource({"1, true", "2, false"})
    void backupMastersOutliveForgedVerdictsAndMutatedFrames(long seed, boolean abortable) {
        ReplicatedMasterBus bus = new ReplicatedMasterBus(abortable, seed);
        VirtualNetwork network = bus.simulation.network();
        BusParameters parameters =
                bus.master("gateway").overview().proven().rules().bus();
        Random random = new Random(seed);
        List<CanFrame> genuine = new ArrayList<>();
        long[] page = {LeaderPage.NONE};
        network.tap((frame, endNs) -> {
            int priority = Identifier.priority(frame.id());
            if (priority <= Priority.REQUEST && genuine.size() < 3000) {
                genuine.add(new CanFrame().copyFrom(frame));
            }
            if (priority == Priority.TRIGGER
                    && Identifier.tag(frame.id()) >> 10 == 14
                    && frame.length() == Long.BYTES) {
                page[0] = ControlWord.word(frame);
            }
        });
        bus.run(ReplicatedMasterBus.CYCLE);

        for (int round = 0; round < 1500; round++) {
            if (round % 20 == 0) {
                var unused = bus.simulation.change("drive", ReplicatedMasterBus.speed(10 + 10 * random.nextInt(5)));
            }
            try (CanPort port = network.bus().open(() -> {})) {
                if (LeaderPage.phase(page[0]) == LeaderPage.Phase.PROPOSED && random.nextInt(3) == 0) {
                    Trigger forged = new Trigger(parameters);
                    forged.begin(0, bus.host("drive").facade().cycle() + 1);
                    forged.setLeaderPage(LeaderPage.verdict(
                            random.nextInt(4),
                            LeaderPage.next(LeaderPage.revision(page[0])),
                            true,
                            1000L * random.nextInt(1 << random.nextInt(24)),
                            random.nextInt(1 << random.nextInt(30))));
                    forged.setTimes(0, ReplicatedMasterBus.CYCLE / 2);
                    for (int i = 0; i < forged.pages(); i++) {
                        port.offer(forged.writePage(i, new CanFrame()), i, network.nowNs());
                    }
                } else {
                    port.offer(
                            mutated(genuine.get(random.nextInt(genuine.size())), random, parameters),
                            0,
                            network.nowNs());
                }
                bus.run(random.nextLong(ReplicatedMasterBus.CYCLE / 4, ReplicatedMasterBus.CYCLE));
            }
        }
        bus.run(600 * ReplicatedMasterBus.CYCLE);
        Recorder position = new Recorder(network);
        position.subscribe(bus.host("panel").channels().hardRealTime("drive/position"));
        bus.run(100 * ReplicatedMasterBus.CYCLE);

        assertThat(bus.simulation.events()).anyMatch(event -> event.contains("fell out of step"));
        assertThat(bus.leaders()).hasSize(1);
        assertThat(bus.simulation.masters().running().values())
                .noneMatch(master -> master.overview().duty() == MasterState.Duty.CATCHING_UP);
        assertThat(position.events).hasSizeGreaterThan(50);
    }

    private static CanFrame noise(Random random, BusParameters parameters) {
        boolean extended = random.nextInt(8) > 0;
        int id = !extended
                ? random.nextInt(1 << 11)
                : random.nextBoolean() ? random.nextInt(1 << 29) : random.nextInt(1 << 24);
        CanFrame frame = new CanFrame()
                .reset(
                        id,
                        extended,
                        parameters.timing().fd(),
                        random.nextInt(parameters.timing().maxBytes() + 1));
        random.nextBytes(frame.data());
        return frame;
    }

    private static CanFrame mutated(CanFrame original, Random random, BusParameters parameters) {
        int id = random.nextInt(4) == 0 ? original.id() ^ 1 << random.nextInt(29) : original.id();
        CanFrame frame = parameters.reset(
                new CanFrame(),
                id,
                random.nextInt(8) == 0 ? random.nextInt(parameters.timing().maxBytes() + 1) : original.length());
        System.arraycopy(original.data(), 0, frame.data(), 0, frame.length());
        for (int flips = random.nextInt(3); flips > 0; flips--) {
            frame.data()[random.nextInt(Math.max(1, frame.length()))] ^= (byte) (1 << random.nextInt(8));
        }
        return frame;
    }
}

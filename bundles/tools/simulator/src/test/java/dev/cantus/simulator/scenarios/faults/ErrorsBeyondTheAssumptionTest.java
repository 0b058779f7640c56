package dev.cantus.simulator.scenarios.faults;

import static dev.cantus.simulator.fixtures.SingleMasterBus.MS;
import static dev.cantus.simulator.fixtures.SingleMasterBus.ms;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.api.Fault;
import dev.cantus.api.Handle;
import dev.cantus.api.Publisher;
import dev.cantus.api.Sporadic;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.simulator.CandumpLog;
import dev.cantus.simulator.fixtures.MixedTraffic;
import dev.cantus.simulator.fixtures.Recorder;
import dev.cantus.simulator.fixtures.SingleMasterBus;
import dev.cantus.simulator.fixtures.Sweeps;
import dev.cantus.transport.virtual.BusFaults;
import dev.cantus.transport.virtual.TransmissionFault;
import java.io.StringWriter;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ErrorsBeyondTheAssumptionTest {

    @Test
    void aRuinedAsynchronousWindowCostsNoPeriodicEvent() {
        SingleMasterBus bus = SingleMasterBus.of(MixedTraffic.bus(true, 200_000, 1), MixedTraffic.NO_LIMIT);
        MixedTraffic traffic = new MixedTraffic(bus.network, bus.network::start);
        Random random = new Random(1);
        bus.network.faults().countErrors(false);
        bus.network
                .faults()
                .inject((frame, startNs) -> Identifier.priority(frame.id()) > Priority.STALE && random.nextInt(4) > 0
                        ? new TransmissionFault.BitError(random.nextDouble())
                        : null);

        bus.run(2000);

        assertThat(bus.wire.faults).isEmpty();
        assertThat(traffic.periodic.faults).isEmpty();
        assertThat(traffic.bulk.faults).isEmpty();
        traffic.assertBulkIsWholeAndSingle();
    }

    @Test
    void aRuinedHardWindowDelaysNoTriggerAndNoAlarm() {
        SingleMasterBus bus = SingleMasterBus.of(MixedTraffic.bus(true, 0, 1), MixedTraffic.NO_LIMIT);
        MixedTraffic traffic = new MixedTraffic(bus.network, bus.network::start);
        Random random = new Random(1);
        bus.network.faults().countErrors(false);
        bus.network
                .faults()
                .inject((frame, startNs) -> Identifier.priority(frame.id()) == Priority.FRESH
                        ? new TransmissionFault.BitError(0.8 * random.nextDouble())
                        : null);

        bus.run(2000);

        assertThat(traffic.periodic.faults).isNotEmpty();
        assertThat(bus.wire.faults).isEmpty();
        assertThat(traffic.sporadic.faults).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void everythingRecoversFromAStormAndNoBulkEventIsDamagedOrDoubled(boolean abortable) {
        LongStream.range(0, Integer.getInteger("cantus.storms", Sweeps.size(30)))
                .forEach(seed -> {
                    try {
                        weatherStorm(abortable, seed);
                    } catch (AssertionError | RuntimeException e) {
                        throw new AssertionError("seed " + seed + ": " + e.getMessage(), e);
                    }
                });
    }

    @Test
    void anIdleSporadicPublisherIsToldWhenTriggersStopAndItsEventsWait() {
        SingleMasterBus bus = SingleMasterBus.standard();
        Recorder seen = bus.recorder();
        Recorder told = bus.recorder();
        Publisher alarm = bus.ready(bus.node("door")
                .hardRealTime("alarm")
                .announce(Sporadic.atMostEvery(ms(50)).bytes(1), told));
        bus.ready(seen.subscribe(bus.node("panel").hardRealTime("alarm")));
        bus.run(50);

        bus.gateway.stall(ms(45));
        bus.run(21);
        assertThat(told.faults).containsExactly(new Fault.Suspended("alarm", "no trigger is coming"));
        assertThat(alarm.publish(new byte[] {7}).taken()).isTrue();
        bus.run(20);
        assertThat(seen.events).isEmpty();

        bus.run(20);
        assertThat(alarm.state()).isEqualTo(Handle.State.READY);
        assertThat(seen.firstBytes()).containsExactly(7);
    }

    @Test
    void errorFramesAreLoggedAsCandumpWritesThem() {
        SingleMasterBus bus = SingleMasterBus.standard();
        StringWriter log = new StringWriter();
        bus.network.tap(new CandumpLog(log));
        bus.network.faults().once(any -> true, new TransmissionFault.BitError(0));

        bus.run(5);

        assertThat(log.toString().lines()).first().asString().endsWith(") can0 20000088#0000010000000000");
    }

    private static void weatherStorm(boolean abortable, long seed) {
        Random random = new Random(seed * 7919);
        SingleMasterBus bus =
                SingleMasterBus.of(MixedTraffic.bus(abortable, 200_000, random.nextInt(2)), MixedTraffic.NO_LIMIT);
        bus.wire.keepsFrames = false;
        bus.network.drift(100);
        MixedTraffic traffic = new MixedTraffic(bus.network, bus.network::start);
        BusFaults faults = bus.network.faults();
        faults.bitErrorRate(Math.pow(10, -2 - 3 * random.nextDouble()));
        faults.inconsistencyRates(0.05 * random.nextDouble(), 0.2 * random.nextDouble());
        for (int i = 0; i < 4; i++) {
            faults.burst(bus.network.nowNs() + random.nextLong(2000 * MS), random.nextLong(MS << random.nextInt(12)));
        }

        bus.run(2000);
        faults.clear();
        bus.run(3000);

        traffic.assertBulkIsWholeAndSingle();
        traffic.forget();
        bus.run(500);
        traffic.assertNothingWasLost();
    }
}

package dev.cantus.simulator;

import static dev.cantus.simulator.Rig.MS;
import static dev.cantus.simulator.Rig.ms;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.api.Fault;
import dev.cantus.api.Handle;
import dev.cantus.api.Publisher;
import dev.cantus.api.Sporadic;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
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
        Rig rig = Rig.of(Plant.bus(true, 200_000, 1), Plant.NO_LIMIT);
        Plant plant = new Plant(rig.network, rig.network::start);
        Random random = new Random(1);
        rig.network.faults().countErrors(false);
        rig.network
                .faults()
                .inject((frame, startNs) -> Identifier.priority(frame.id()) > Priority.STALE && random.nextInt(4) > 0
                        ? new TransmissionFault.BitError(random.nextDouble())
                        : null);

        rig.run(2000);

        assertThat(rig.wire.faults).isEmpty();
        assertThat(plant.periodic.faults).isEmpty();
        assertThat(plant.bulk.faults).isEmpty();
        plant.assertBulkIsWholeAndSingle();
    }

    @Test
    void aRuinedHardWindowDelaysNoTriggerAndNoAlarm() {
        Rig rig = Rig.of(Plant.bus(true, 0, 1), Plant.NO_LIMIT);
        Plant plant = new Plant(rig.network, rig.network::start);
        Random random = new Random(1);
        rig.network.faults().countErrors(false);
        rig.network
                .faults()
                .inject((frame, startNs) -> Identifier.priority(frame.id()) == Priority.FRESH
                        ? new TransmissionFault.BitError(0.8 * random.nextDouble())
                        : null);

        rig.run(2000);

        assertThat(plant.periodic.faults).isNotEmpty();
        assertThat(rig.wire.faults).isEmpty();
        assertThat(plant.sporadic.faults).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void everythingRecoversFromAStormAndNoBulkEventIsDamagedOrDoubled(boolean abortable) {
        LongStream.range(0, Integer.getInteger("cantus.storms", 30)).forEach(seed -> {
            try {
                weatherStorm(abortable, seed);
            } catch (AssertionError | RuntimeException e) {
                throw new AssertionError("seed " + seed + ": " + e.getMessage(), e);
            }
        });
    }

    @Test
    void anIdleSporadicPublisherIsToldWhenTriggersStopAndItsEventsWait() {
        Rig rig = Rig.standard();
        Recorder seen = rig.recorder();
        Recorder told = rig.recorder();
        Publisher alarm = rig.ready(rig.node("door")
                .hardRealTime("alarm")
                .announce(Sporadic.atMostEvery(ms(50)).bytes(1), told));
        rig.ready(seen.subscribe(rig.node("panel").hardRealTime("alarm")));
        rig.run(50);

        rig.gateway.stall(ms(45));
        rig.run(21);
        assertThat(told.faults).containsExactly(new Fault.Suspended("alarm", "no trigger is coming"));
        assertThat(alarm.publish(new byte[] {7}).taken()).isTrue();
        rig.run(20);
        assertThat(seen.events).isEmpty();

        rig.run(20);
        assertThat(alarm.state()).isEqualTo(Handle.State.READY);
        assertThat(seen.firstBytes()).containsExactly(7);
    }

    @Test
    void errorFramesAreLoggedAsCandumpWritesThem() {
        Rig rig = Rig.standard();
        StringWriter log = new StringWriter();
        rig.network.tap(new CandumpLog(log));
        rig.network.faults().once(any -> true, new TransmissionFault.BitError(0));

        rig.run(5);

        assertThat(log.toString().lines()).first().asString().endsWith(") can0 20000088#0000010000000000");
    }

    private static void weatherStorm(boolean abortable, long seed) {
        Random random = new Random(seed * 7919);
        Rig rig = Rig.of(Plant.bus(abortable, 200_000, random.nextInt(2)), Plant.NO_LIMIT);
        rig.wire.keepsFrames = false;
        rig.network.drift(100);
        Plant plant = new Plant(rig.network, rig.network::start);
        BusFaults faults = rig.network.faults();
        faults.bitErrorRate(Math.pow(10, -2 - 3 * random.nextDouble()));
        faults.inconsistencyRates(0.05 * random.nextDouble(), 0.2 * random.nextDouble());
        for (int i = 0; i < 4; i++) {
            faults.burst(rig.network.nowNs() + random.nextLong(2000 * MS), random.nextLong(MS << random.nextInt(12)));
        }

        rig.run(2000);
        faults.clear();
        rig.run(3000);

        plant.assertBulkIsWholeAndSingle();
        plant.forget();
        rig.run(500);
        plant.assertNothingWasLost();
    }
}

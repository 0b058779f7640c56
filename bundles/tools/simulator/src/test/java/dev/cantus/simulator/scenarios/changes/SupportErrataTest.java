package dev.cantus.simulator.scenarios.changes;

import static dev.cantus.simulator.fixtures.SingleMasterBus.ms;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.api.Periodic;
import dev.cantus.api.PeriodicPublisher;
import dev.cantus.master.admission.InitialTables;
import dev.cantus.master.tables.MasterObserver;
import dev.cantus.policy.edf.EarliestDeadlineFirst;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.scheduling.analysis.budget.BusRules;
import dev.cantus.simulator.fixtures.SingleMasterBus;
import dev.cantus.simulator.fixtures.WireChecker;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The planning scheduler's equations 2 and 4 are printed with floor and ceiling swapped. The wire shows which is which.
 */
class SupportErrataTest implements MasterObserver {
    private static final int PHASE = 3;

    private final SingleMasterBus bus = new SingleMasterBus(
            InitialTables.of(
                            new BusRules(SingleMasterBus.standard().parameters, BusRules.NO_LIMIT),
                            new EarliestDeadlineFirst(),
                            1,
                            List.of(),
                            List.of())
                    .get(),
            64,
            1,
            this);
    private StreamInfo admitted;
    private long retimeCycle;

    @Override
    public void admitted(Roster.Entry entry) {
        admitted = entry.stream();
        retimeCycle = (bus.network.nowNs() - bus.wire.startOf(0)) / bus.parameters.cycleNs() + 1;
    }

    @ParameterizedTest
    @ValueSource(ints = {5, 7, 11, 13})
    void thePlannedPhaseTakesTheCeilingAndTheSupportedInstancesTheFloor(int period) {
        PeriodicPublisher speed = bus.ready(
                bus.counter(bus.node("drive"), "speed", Periodic.every(ms(200)).phase(ms(10 * PHASE)), fault -> {}));
        bus.run(2010);
        bus.runUntil(speed.change(ms(10L * period), ms(10L * period))::isDone);
        bus.run(2000);
        long[] supported = cyclesWith(Priority.SUPPORT_FRESH).toArray();
        long firstPlanned = cyclesWith(Priority.FRESH).findFirst().orElseThrow();

        long rest = admitted.supportEnd() - PHASE;
        assertThat(firstPlanned - admitted.supportEnd())
                .as("the phase in the first new plan, equation 2")
                .isEqualTo((long) Math.ceil((double) rest / period) * period - rest)
                .isPositive();
        long span = firstPlanned - retimeCycle;
        assertThat(supported).as("the supported instances, equation 4").hasSize((int) (span / period));
        assertThat(supported[0] - retimeCycle)
                .as("the release delay, equation 5")
                .isEqualTo(span - (long) supported.length * period)
                .isPositive();
    }

    private LongStream cyclesWith(int priority) {
        return bus.wire.frames.stream()
                .filter(frame -> frame.priority() == priority && frame.cycle() >= retimeCycle)
                .mapToLong(WireChecker.Seen::cycle);
    }
}

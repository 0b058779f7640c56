package dev.cantus.master.planning;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.master.admission.InitialTables;
import dev.cantus.master.admission.SampleBus;
import dev.cantus.master.tables.MasterObserver;
import dev.cantus.master.tables.ReplicatedTables;
import dev.cantus.master.tables.Update;
import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.scheduling.analysis.Verdict;
import dev.cantus.scheduling.analysis.budget.DeviceTraffic;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class PlannerTest {
    private final InitialTables initial = SampleBus.admit(SampleBus.periodic("x", 2));
    private final ReplicatedTables tables = new ReplicatedTables(
            initial.roster(), Update.Policy.FALLBACK, 0, DeviceTraffic.NONE, new MasterObserver() {});
    private final ScheduleHorizon start = new ScheduleHorizon(
            initial.proven(), List.of(), initial.proven().requirements().periodic(), 0);
    private final ScheduleHandoff handoff = new ScheduleHandoff(new DispatchSchedule(start, null));
    private final Planner planner = new Planner(start, handoff, 4, PolicyRunner.INLINE, null, new MasterObserver() {});

    @Test
    void theDispatcherFollowsTheProofWhileThePlannerDoesNothing() {
        long first = initial.roster().streams().get(0).stream().firstCycle();

        assertThat(dispatch(12, 0))
                .containsExactly(LongStream.iterate(first, c -> c < 12, c -> c + 2)
                        .boxed()
                        .toArray(Long[]::new));
    }

    @Test
    void aChangeThatTheDispatcherOvertakesIsWorkedOutAgainForALaterCycle() {
        Announcement wanted = SampleBus.periodic("y", 1);
        Rescheduler admit = new Rescheduler(
                tables.prepare(new Update.Admit(1, wanted, wanted)).get(), null);
        List<Long> attempts = new ArrayList<>();

        StreamInfo stream = planner.commit(horizon -> {
                    attempts.add(horizon.from());
                    if (attempts.size() == 1) {
                        dispatch(3, 0);
                    }
                    return admit.applyTo(horizon);
                })
                .get()
                .streams()
                .get(0);

        assertThat(attempts).hasSize(2);
        assertThat(stream.firstCycle()).isGreaterThanOrEqualTo(3);
        assertThat(dispatch(20, stream.slot())).startsWith(stream.firstCycle(), stream.firstCycle() + 1);
    }

    @Test
    void aRefusedChangeLeavesTheScheduleAsItWas() {
        planner.keepAhead();
        DispatchSchedule before = handoff.peek();

        assertThat(planner.commit(horizon -> new Verdict.Unfit<>("no room")).reason())
                .isEqualTo("no room");
        assertThat(handoff.peek()).isSameAs(before);
    }

    /** Takes so many cycles as the dispatcher does, and returns those that name a slot. */
    private List<Long> dispatch(int cycles, int slot) {
        List<Long> named = new ArrayList<>();
        for (int i = 0; i < cycles; i++) {
            long cycle = handoff.nextCycle();
            if (handoff.claim().schedule(cycle).sends(slot)) {
                named.add(cycle);
            }
        }
        return named;
    }
}

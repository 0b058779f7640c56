package dev.cantus.scheduling.analysis.periodic;

import static dev.cantus.scheduling.analysis.StreamSets.CYCLE_NS;
import static dev.cantus.scheduling.analysis.StreamSets.released;
import static dev.cantus.scheduling.analysis.StreamSets.streams;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.scheduling.Instance;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.PeriodicStream;
import dev.cantus.scheduling.analysis.packing.Backlog;
import dev.cantus.scheduling.analysis.packing.WindowSelection;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The periods are the primes up to 37, which repeat after 7 x 10^12 cycles. */
class CoprimePeriodsTest {
    /** The first window is overfull, so playing even one cycle would ask the policy. */
    private static final SchedulingPolicy NEVER_ASKED = new SchedulingPolicy() {
        @Override
        public String name() {
            return "never-asked";
        }

        @Override
        public int compare(Instance a, Instance b) {
            throw new AssertionError("the schedule was played");
        }
    };

    private final Backlog backlog = released(
            streams(IntStream.of(2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37)
                    .mapToObj(period -> "160/" + period)
                    .toArray(String[]::new)),
            new int[12]);

    @Test
    void aSetThatFitsIsProvenByTheBoundWithoutPlayingACycle() {
        DeadlineProof schedule =
                PeriodicAnalysis.verify(backlog, NEVER_ASKED, CYCLE_NS, 320).get();

        assertThat(schedule.exact()).isFalse();
        DeadlineProof.Selector selector = schedule.selector();
        WindowSelection sent = new WindowSelection(backlog.size());
        while (backlog.cycle() < 100_000 && backlog.firstLate() < 0) {
            selector.select(backlog, sent);
            backlog.advance(sent);
        }
        assertThat(backlog.firstLate()).isNegative();
    }

    /** Its load is 255 bits a cycle, but the window takes only one frame, and it needs 1.6. */
    @Test
    void aSetThatWouldMissIsRefusedByTheBoundToo() {
        assertThat(PeriodicAnalysis.verify(backlog, NEVER_ASKED, CYCLE_NS, 319).reason())
                .contains("whole frames can fill 160 ns");
        Backlog unequal = backlog.with(new PeriodicStream(12, "odd", 161, 41, 41, 0), 0);

        assertThat(PeriodicAnalysis.verify(unequal, NEVER_ASKED, CYCLE_NS, 319).reason())
                .contains("could be late", "too long to repeat");
    }
}

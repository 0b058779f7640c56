package dev.cantus.scheduling.analysis;

import static dev.cantus.scheduling.analysis.Sets.CYCLE_NS;
import static dev.cantus.scheduling.analysis.Sets.released;
import static dev.cantus.scheduling.analysis.Sets.streams;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.scheduling.Instance;
import dev.cantus.scheduling.SchedulingPolicy;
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
        Schedule schedule =
                PeriodicAnalysis.verify(backlog, NEVER_ASKED, CYCLE_NS, 320).get();

        assertThat(schedule.exact()).isFalse();
        Schedule.Follower follower = schedule.follower();
        Selection sent = new Selection(backlog.size());
        while (backlog.cycle() < 100_000 && backlog.firstLate() < 0) {
            follower.select(backlog, sent);
            backlog.advance(sent);
        }
        assertThat(backlog.firstLate()).isNegative();
    }

    /** Its load is 255 bits a cycle, but the window takes only one frame, and it needs 1.6. */
    @Test
    void aSetThatWouldMissIsRefusedByTheBoundToo() {
        assertThat(PeriodicAnalysis.verify(backlog, NEVER_ASKED, CYCLE_NS, 319).reason())
                .contains("could be late", "too long to repeat");
    }
}

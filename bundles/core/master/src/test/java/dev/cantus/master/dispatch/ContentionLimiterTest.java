package dev.cantus.master.dispatch;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.master.admission.SampleBus;
import dev.cantus.protocol.trigger.Trigger;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ContentionLimiterTest {
    private static final int NODES = 40;

    private final ContentionLimiter limiter = new ContentionLimiter(SampleBus.BUS, new BurstDemand());
    private final Trigger trigger = new Trigger(SampleBus.BUS);

    @Test
    void whatTheContendersLeaveBehindDrainsBeforeTheHardWindow() {
        for (long closeNs = 3_000_000; closeNs < SampleBus.CYCLE_NS; closeNs += 100_000) {
            long frames = 1L + share(closeNs).size();

            assertThat(trigger.lastOfferNs() + frames * SampleBus.BUS.longestFrameNs())
                    .isLessThanOrEqualTo(closeNs);
        }
    }

    @Test
    void everyNodeGetsATurn() {
        Set<Integer> served = new HashSet<>();
        for (int cycle = 0; cycle < NODES; cycle++) {
            served.addAll(share(3_000_000));
        }

        assertThat(served).hasSize(NODES);
    }

    private List<Integer> share(long closeNs) {
        trigger.begin(NODES, 0);
        limiter.share(
                trigger, 1_000_000, closeNs, 0, NODES, ControlTurns.Owner.NODES, ControlQueues.NOBODY, false, false);
        limiter.onTurnTaken();
        return IntStream.range(0, NODES).filter(trigger::mayContend).boxed().toList();
    }
}

package dev.cantus.simulator.firmware;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.policy.dm.DeadlineMonotonic;
import dev.cantus.policy.edf.EarliestDeadlineFirst;
import dev.cantus.policy.llf.LeastLaxityFirst;
import dev.cantus.policy.rm.RateMonotonic;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.simulator.campaign.Campaign;
import dev.cantus.simulator.campaign.Outcome;
import dev.cantus.simulator.campaign.Trial;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** The fault campaign, with C nodes among the gateways. {@code -Dfirmware.seeds=5000} runs more, and {@code -Dfirmware.seed} says from which. */
class CCampaignTest {
    private static final List<SchedulingPolicy> POLICIES =
            List.of(new DeadlineMonotonic(), new EarliestDeadlineFirst(), new LeastLaxityFirst(), new RateMonotonic());

    /** In these, two masters wake from a stall together, and mix the pages of their triggers. */
    private static final long[] MIXED_TRIGGERS = {1251, 4726};

    @Test
    void noSeedBreaksAnInvariant() {
        Harness.load(false);
        Harness.load(true);
        long first = Long.getLong("firmware.seed", 0);
        Campaign campaign = new Campaign();
        Map<String, Long> counts = new ConcurrentSkipListMap<>();
        List<String> faults = new CopyOnWriteArrayList<>();
        LongStream.concat(
                        LongStream.range(first, first + Long.getLong("firmware.seeds", 40)),
                        first == 0 ? LongStream.of(MIXED_TRIGGERS) : LongStream.empty())
                .distinct()
                .parallel()
                .forEach(seed -> {
                    CNodes nodes = new CNodes(seed, seed % 2 == 0);
                    Trial trial = Trial.of(seed, POLICIES, nodes);
                    Outcome outcome = trial.run();
                    nodes.close();
                    if (Long.getLong("firmware.seeds", 0) == 1) {
                        outcome.story().forEach(System.out::println);
                    }
                    campaign.add(outcome);
                    nodes.counts.forEach((what, count) -> counts.merge(what, count, Long::sum));
                    nodes.faults.stream()
                            .filter(fault -> !outcome.beyond())
                            .limit(1)
                            .forEach(fault -> faults.add("seed " + seed + ": " + fault));
                });

        System.out.println(campaign.text() + counts);
        assertThat(faults).isEmpty();
        assertThat(campaign.failed()).as(campaign.text()).isZero();
        assertThat(counts)
                .containsKeys(
                        "one mailbox",
                        "three mailboxes",
                        "minimal nodes",
                        "supported frames",
                        "sporadic frames",
                        "soft frames",
                        "bulk frames",
                        "changes granted",
                        "events delivered");
    }
}

package dev.cantus.master;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.master.admission.InitialTables;
import dev.cantus.master.admission.SampleBus;
import dev.cantus.master.planning.PolicyRunner;
import dev.cantus.master.tables.MasterObserver;
import dev.cantus.master.tables.ReplicatedTables;
import dev.cantus.master.tables.Update;
import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.Terms;
import dev.cantus.scheduling.Instance;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.budget.BusRules;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A master starts again with streams that fit only under a deployed policy, whose bundle starts after it. */
class BusStarterTest {
    /** Each of two cycles holds one long frame and two short ones. The fallback would send both long ones first. */
    private static final BusRules RULES = new BusRules(SampleBus.BUS, 800_000);

    private static final List<Integer> BYTES = List.of(8, 4, 4, 8, 4, 4);
    private static final SchedulingPolicy BY_NAME = new SchedulingPolicy() {
        @Override
        public String name() {
            return "by-name";
        }

        @Override
        public int compare(Instance a, Instance b) {
            return a.subject().compareTo(b.subject());
        }
    };

    private final Map<String, SchedulingPolicy> deployed = new HashMap<>();
    private long nowNs;
    private final BusStarter starter = new BusStarter(
            RULES,
            new MasterSetup(0, PolicyRunner.INLINE, null, name -> Optional.ofNullable(deployed.get(name))),
            () -> nowNs);

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void itWaitsForThePolicyAndKeepsEveryStream(boolean resuming) {
        assertThat(start(resuming)).isEmpty();

        nowNs += 2_000_000_000L;
        deployed.put(BY_NAME.name(), BY_NAME);

        assertThat(start(resuming).orElseThrow().tables().roster().streams()).hasSameSizeAs(BYTES);
    }

    @Test
    void itStartsWithoutThePolicyInTheEndAndNamesWhatNoLongerFits() {
        assertThat(start(true)).isEmpty();

        nowNs += 10_000_000_000L;

        InitialTables tables = start(true).orElseThrow().tables();
        assertThat(tables.roster().streams()).hasSize(BYTES.size() - 1);
        assertThat(tables.refusals()).hasSize(1);
    }

    private Optional<StartingTables> start(boolean resuming) {
        List<InitialTables.WantedStream> wishes = IntStream.range(0, BYTES.size())
                .mapToObj(i -> new InitialTables.WantedStream(
                        "a",
                        new Announcement(
                                "s" + i,
                                new Terms.Periodic(
                                        BYTES.get(i), 2 * SampleBus.CYCLE_NS, 2 * SampleBus.CYCLE_NS, 0, 0))))
                .toList();
        Roster roster =
                InitialTables.of(RULES, BY_NAME, 7, List.of("a"), wishes).get().roster();
        assertThat(roster.streams()).hasSameSizeAs(BYTES);
        return starter.start(
                new ReplicatedTables(
                        roster, new Update.Policy(BY_NAME.name(), 0), 0, RULES.devices(), new MasterObserver() {}),
                RULES.devices(),
                resuming ? new StoredTables(roster, BY_NAME.name(), SampleBus.BUS, 1000, 0, false) : null);
    }
}

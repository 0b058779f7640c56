package dev.cantus.master.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.protocol.Roster;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class StoreWriterTest {
    private static final long MS = 1_000_000;
    private static final int BYTES = 8000;

    private final List<Roster> written = new ArrayList<>();
    private final Roster roster = Roster.empty(9);
    private long nowNs;
    private final StoreWriter writer = new StoreWriter(stored -> written.add(stored) ? BYTES : 0, () -> nowNs);

    @Test
    void aFewUpdatesAreEachWrittenAtOnce() {
        loop(20);

        assertThat(written).hasSize(20).containsOnly(roster);
    }

    @Test
    void aLoopCostsAboutOneWriteASecondAndLeavesAStoreThatHasTheNodesAskAgain() {
        loop(3000);

        assertThat(written).hasSizeBetween(60, 95);
        assertThat(last().epoch()).isNotEqualTo(roster.epoch());
    }

    @Test
    void anOperatorsChangeIsWrittenAtOnceEvenThen() {
        loop(100);
        writer.changed(() -> roster, true);

        assertThat(last()).isEqualTo(roster);
    }

    @Test
    void theStoreIsWholeAgainSoonAfterTheLoopOrAtAStop() {
        loop(100);
        nowNs += 3000 * MS;
        writer.work();
        assertThat(last()).isEqualTo(roster);

        loop(100);
        writer.flush();
        assertThat(last()).isEqualTo(roster);
    }

    private void loop(int updates) {
        for (int i = 0; i < updates; i++) {
            nowNs += 20 * MS;
            writer.changed(() -> roster, false);
            writer.work();
        }
    }

    private Roster last() {
        return written.get(written.size() - 1);
    }
}

package dev.cantus.master.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanController;
import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.ChangeHistory;
import dev.cantus.protocol.Contexts;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.WireWriter;
import dev.cantus.support.state.StateFile;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StoredStateTest {
    private static final long MS = 1_000_000;
    private static final Instant ZERO = Instant.parse("2026-01-02T03:04:05.678Z");
    private static final Contexts CONTEXTS = new Contexts(Map.of("unit", "°C"), List.of(Map.of("zone", "top")));

    /** Has something of every kind. */
    private static final StoredState SNAPSHOT = new StoredState(
            Map.of("cycle", "10ms", "policy", "edf"),
            new BusParameters(new BitTiming(500_000, 2_000_000), false, 10 * MS, MS, 2),
            "rm",
            1000,
            ZERO,
            new Roster(
                    5,
                    List.of(new Roster.Member(0x123456789AL, "gateway", false), new Roster.Member(7, "")),
                    List.of(
                            new Roster.Binding("heat", 0),
                            new Roster.Binding("heat", 1),
                            new Roster.Binding("door", 0),
                            new Roster.Binding("note", 0),
                            new Roster.Binding("file", 0)),
                    List.of(
                            new Roster.Entry(
                                    new Announcement("heat", 1, periodic(40 * MS, Terms.Periodic.OPEN_PHASE), CONTEXTS),
                                    new StreamInfo(1, 1, 0, periodic(20 * MS, 10 * MS), CONTEXTS, 3, 901, 904),
                                    true),
                            entry("door", 2, new Terms.Sporadic(1, 100 * MS, 30 * MS)),
                            entry("note", 3, new Terms.Soft(4, 50 * MS, 200 * MS)),
                            entry("file", 4, new Terms.Bulk(70_000, 2)))),
            false);

    @Test
    void whatIsWrittenIsReadBack() {
        Roster old = SNAPSHOT.roster();
        ChangeHistory history = ChangeHistory.NONE.withPolicyChange(4).withChange(5);
        Roster.Entry first = old.streams().get(0);
        StoredState whole = new StoredState(
                SNAPSHOT.settings(),
                SNAPSHOT.bus(),
                "rm",
                1000,
                ZERO,
                new Roster(
                        5,
                        List.of(
                                new Roster.Member(1, "a", true, new CanController(0, 1, 300_000)),
                                new Roster.Member(2, "b", false)),
                        old.tags(),
                        List.of(new Roster.Entry(first.asked(), first.stream(), true, history.newest())),
                        history),
                true);

        assertThat(StoredState.decode(whole.encode())).isEqualTo(whole);
    }

    @Test
    void aFileOfFormatOneOpensWhole(@TempDir Path folder) throws IOException {
        Path file = folder.resolve("master-can0");
        try (InputStream golden = getClass().getResourceAsStream("/master-format-1")) {
            Files.copy(golden, file);
        }

        assertThat(new StateFile(file, StoredState.FORMAT).read(StoredState::decode))
                .contains(SNAPSHOT);
    }

    @Test
    void contentsThatAreCutOffAreRefused() {
        byte[] whole = SNAPSHOT.encode();
        // Release 1.0 ends where the additions begin, and the flag of a stray may be missing too.
        int additions = new WireWriter().rosterAdditions(SNAPSHOT.roster()).length();
        for (int length = 0; length < whole.length - 1; length++) {
            if (length == whole.length - 1 - additions) {
                continue;
            }
            byte[] part = Arrays.copyOf(whole, length);
            assertThatIllegalArgumentException().isThrownBy(() -> StoredState.decode(part));
        }
    }

    private static Terms periodic(long periodNs, long phaseNs) {
        return new Terms.Periodic(2, periodNs, 20 * MS, phaseNs, 9);
    }

    private static Roster.Entry entry(String subject, int tag, Terms terms) {
        return new Roster.Entry(
                new Announcement(subject, terms), new StreamInfo(0, tag, tag, terms, Contexts.NONE, 0, 0), false);
    }
}

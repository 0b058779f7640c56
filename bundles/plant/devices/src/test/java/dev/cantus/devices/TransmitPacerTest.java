package dev.cantus.devices;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cantus.api.Outcome;
import dev.cantus.can.BitTiming;
import dev.cantus.network.dbc.parser.DbcReader;
import dev.cantus.transport.virtual.VirtualBus;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Pacing, in virtual time. */
class TransmitPacerTest {
    private static final long MS = 1_000_000;
    private static final String DBC = """
            BU_: Us
            BO_ 1 Cyclic: 1 Us
            BO_ 2 Event: 1 Us
            BO_ 3 Other: 1 Us
            BA_DEF_ BO_ "GenMsgCycleTime" INT 0 65535;
            BA_ "GenMsgCycleTime" BO_ 1 20;
            """;

    private final VirtualBus bus = new VirtualBus(BitTiming.classic(500_000), false);
    private final TransmitPacer pacer = new TransmitPacer(bus.timing(), 0, () -> 5 * MS, () -> {});
    private final Random random = new Random(1);
    private final List<String> frames = new ArrayList<>();
    private final List<Long> timesNs = new ArrayList<>();
    private DevicePort port;
    private MessageIndex messageIndex;
    private long nowNs;
    private int losses;

    @BeforeEach
    void listen() throws Exception {
        messageIndex = new MessageIndex(
                List.of(new DeviceFile("can0", DbcReader.parse("t.dbc", DBC), Set.of("Us"), 2, J1939Settings.NONE)));
        port = open();
        bus.tap((frame, endNs) -> {
            frames.add(frame.toString());
            timesNs.add(endNs);
        });
    }

    @Test
    void aRepeatedFrameKeepsItsRateThoughTheHostWakesLate() throws Exception {
        claim("Cyclic").repeat(new byte[] {7}, List.of());

        run(9_990 * MS, MS / 2);

        assertThat(frames).hasSize(500).containsOnly("001#07");
    }

    @Test
    void aStallIsNotMadeUpFor() throws Exception {
        claim("Cyclic").repeat(new byte[1], List.of());

        run(10_000 * MS, 70 * MS);

        assertThat(gapsNs()).hasSizeGreaterThan(50).allMatch(gapNs -> gapNs >= 19 * MS);
    }

    @Test
    void oneWriterAfterAnotherIsNoFaster() throws Exception {
        for (int i = 0; i < 50; i++) {
            WriterQueue claim = claim("Cyclic");
            assertThatThrownBy(() -> claim("Cyclic")).hasMessageStartingWith("it has another writer");
            claim.send(new byte[1], List.of());
            run(2 * MS, 0);
            claim.release();
        }

        assertThat(gapsNs()).hasSizeGreaterThan(2).allMatch(gapNs -> gapNs >= 20 * MS);
    }

    @Test
    void eventsTakeTurnsWithinTheirAllowance() throws Exception {
        WriterQueue event = claim("Event");
        WriterQueue other = claim("Other");
        for (byte i = 1; i <= 2; i++) {
            event.send(new byte[] {i}, List.of());
            other.send(new byte[] {i}, List.of());
        }
        assertThat(event.flush(Duration.ZERO)).isFalse();

        run(100 * MS, 0);

        assertThat(frames).containsExactly("002#01", "003#01", "002#02", "003#02");
        assertThat(gapsNs()).allMatch(gapNs -> Math.abs(gapNs - 5 * MS) < MS / 50);
        assertThat(event.flush(Duration.ZERO)).isTrue();
    }

    @Test
    void whatWaitedForABusThatWasDownIsLostAndNotSentStale() throws Exception {
        WriterQueue event = claim("Event");
        port.close();
        while (event.send(new byte[1], List.of()) != Outcome.QUEUE_FULL) {
            run(MS, 0);
        }
        run(1_100 * MS, 0);

        port = open();
        event.send(new byte[] {9}, List.of());
        run(100 * MS, 0);

        assertThat(losses).isEqualTo(WriterQueue.MAX_WAITING);
        assertThat(frames).containsExactly("002#09");
        assertThat(event.flush(Duration.ZERO)).isFalse();
    }

    private DevicePort open() {
        return new DevicePort(bus.open(() -> {}), messageIndex, pacer, () -> false, (message, id, endNs) -> {});
    }

    private WriterQueue claim(String message) throws Exception {
        return pacer.claim(messageIndex.named(message), () -> losses++);
    }

    private void run(long lengthNs, long maxLatenessNs) {
        for (long endNs = nowNs + lengthNs; nowNs < endNs; ) {
            nowNs = Math.min(endNs, port.work(nowNs)) + random.nextLong(maxLatenessNs + 1);
        }
    }

    private List<Long> gapsNs() {
        return IntStream.range(1, timesNs.size())
                .mapToObj(i -> timesNs.get(i) - timesNs.get(i - 1))
                .toList();
    }
}

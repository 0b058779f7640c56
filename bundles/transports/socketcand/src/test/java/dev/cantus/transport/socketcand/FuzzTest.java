package dev.cantus.transport.socketcand;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.can.BitTiming;
import dev.cantus.support.transport.QueuedDriver;
import dev.cantus.transport.virtual.VirtualBus;
import java.io.IOException;
import java.net.ProtocolException;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Damaged text may end a connection, and do nothing worse. Every buffer has a fixed size, and throws if overfilled. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class FuzzTest {
    private static final int ROUNDS = 100_000;
    private static final long STEP_NS = 300_000;
    private static final BitTiming TIMING = new BitTiming(1_000_000, 5_000_000);
    private static final List<String> PIECES =
            List.of(" ", "<", ">", "0", "F", ".", "-", "\0", "\u00ff", "99999999", "2147483647", " 1 ".repeat(90));

    private final Random random = new Random(1);
    private final CommandWriter out = new CommandWriter();

    @Test
    void theServerSurvivesItsClients() throws IOException {
        List<String> samples = List.of(
                "< send 123 3 1 ab 0 >",
                "< fdsend 1AAAAAAA 01 64" + " 5A".repeat(64) + " >",
                "< add 0 20000 123 1 42 >",
                "< update 123 1 11 >",
                "< delete 123 >",
                "< subscribe 0 10 123 >",
                "< filter 1 500000 123 2 FF 00 >",
                "< unsubscribe 123 >",
                "< bcmmode >",
                "< rawmode >< bcmmode >",
                "< until 99.5 >< time >");
        var bus = new VirtualBus(TIMING, true);
        long[] frames = {0};
        bus.tap((frame, endNs) -> frames[0]++);
        long refused = 0;
        for (int round = 0; round < ROUNDS; ) {
            var session = new ServerSession(
                    Map.of("can0", bus), new ClientPermissions(1, 100, true, false), out, () -> {}, 0, round * STEP_NS);
            boolean gateway = random.nextInt(3) == 0;
            try {
                session.work(Peer.bytes("< open can0 >" + (gateway ? "< cantus 1 >" : "")), round * STEP_NS);
                do {
                    session.work(Peer.bytes(mutated(samples)), ++round * STEP_NS);
                    if (random.nextInt(500) == 0) {
                        out.discard();
                    }
                } while (round % 5000 != 0);
            } catch (ProtocolException disconnected) {
                out.discard();
            }
            refused += session.losses().refused();
            session.close();
        }

        assertThat(frames[0]).isGreaterThan(ROUNDS / 100);
        assertThat(refused).isGreaterThan(ROUNDS / 10);
    }

    @Test
    void theClientSurvivesItsServer() {
        List<String> samples = List.of(
                "< frame 123 23.424242 11 22 33 44 >",
                "< fdframe 1AAAAAAA 01 1700000000.000001 " + "5A".repeat(64) + " >",
                "< sent 005 4294967295.000200  >",
                "< time 5.0 >",
                "< echo >< hi >< ok >",
                "< cantus 1 1000000 5000000 send >",
                "< error 004 23.5 >");
        var driver = new QueuedDriver(TIMING, false, () -> {});
        var node = new Peer(driver.transport());
        for (int round = 0; round < ROUNDS; ) {
            var session = new ClientSession("can0", driver, out, driver::up, round * STEP_NS);
            try {
                session.work(Peer.bytes("< hi >< ok >< ok >< echo >"), round * STEP_NS);
                while (round < ROUNDS) {
                    out.discard();
                    session.work(Peer.bytes(mutated(samples)), ++round * STEP_NS);
                    node.poll(round * STEP_NS);
                    if (!node.timesNs.isEmpty()) {
                        assertThat(node.timesNs.get(node.timesNs.size() - 1)).isLessThanOrEqualTo(round * STEP_NS);
                    }
                }
            } catch (ProtocolException disconnected) {
                driver.down("disconnected");
            }
        }

        assertThat(node.timesNs).hasSizeGreaterThan(ROUNDS / 20).isSorted();
        assertThat(Long.parseLong(driver.status().get("unreadable"))).isGreaterThan(ROUNDS / 10);
    }

    private String mutated(List<String> samples) {
        var text = new StringBuilder(samples.get(random.nextInt(samples.size())));
        for (int edits = random.nextInt(3); edits > 0; edits--) {
            int at = random.nextInt(text.length() + 1);
            String piece = switch (random.nextInt(3)) {
                case 0 -> "";
                case 1 -> String.valueOf((char) random.nextInt(256));
                default -> PIECES.get(random.nextInt(PIECES.size()));
            };
            text.replace(at, at + random.nextInt(3), piece);
        }
        return text.toString();
    }
}

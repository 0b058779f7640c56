package dev.cantus.transport.virtual;

import static dev.cantus.transport.virtual.Recorder.frame;
import static dev.cantus.transport.virtual.Recorder.poll;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import org.junit.jupiter.api.Test;

class BusFaultsTest {
    private static final BitTiming TIMING = BitTiming.classic(1_000_000);
    private static final long BIT = 1000;
    private static final long LATER = 100_000 * BIT;
    private static final CanFrame FRAME = frame("200#11");
    private static final long FRAME_NS = TIMING.exactNs(FRAME);

    private final VirtualBus bus = new VirtualBus(TIMING, true, 1);
    private final CanPort sender = bus.open("sender", () -> {});
    private final CanPort near = bus.open("near", () -> {});
    private final CanPort far = bus.open("far", () -> {});

    @Test
    void aDestroyedFrameContendsAgainAfterTheErrorFrame() {
        bus.faults().once(any -> true, new TransmissionFault.BitError(0));
        sender.offer(FRAME, 1, 0);
        sender.offer(frame("200#22"), 2, 0);
        near.offer(frame("100#"), 3, BIT);

        Recorder seen = poll(far, LATER);

        assertThat(seen.news).containsExactly("100#", "200#11", "200#22");
        assertThat(seen.endsNs.get(0)).isEqualTo(24 * BIT + TIMING.exactNs(frame("100#")));
    }

    @Test
    void aFrameThatWasAbortedOnTheWireIsDroppedIfItFails() {
        bus.faults().once(any -> true, new TransmissionFault.BitError(TransmissionFault.LAST_BIT));
        sender.offer(FRAME, 1, 0);

        assertThat(sender.abort(1, BIT)).isFalse();

        assertThat(poll(sender, LATER).news).containsExactly("dropped 1");
        assertThat(poll(far, LATER).news).isEmpty();
    }

    @Test
    void chosenReceiversMissAFrameOrGetItTwice() {
        bus.faults().once(FRAME::sameAs, new TransmissionFault.Omission("far"::equals));
        bus.faults().once(other -> other.id() == 0x300, new TransmissionFault.Duplication("far"::equals));
        sender.offer(FRAME, 1, 0);
        sender.offer(frame("300#"), 2, 0);

        assertThat(poll(sender, LATER).news).containsExactly("sent 1 200#11", "sent 2 300#");
        assertThat(poll(near, LATER).news).containsExactly("200#11", "300#");
        assertThat(poll(far, LATER).news).containsExactly("300#", "300#");
    }

    @Test
    void aSenderThatKeepsFailingGoesPassiveThenBusOffAndRecovers() {
        long passiveNs = 16 * 24 * BIT;
        long offNs = passiveNs + 16 * (8 + 24) * BIT;
        long backNs = offNs + 128 * 11 * BIT;
        bus.faults().burst(0, offNs);
        sender.offer(FRAME, 1, 0);
        sender.offer(FRAME, 2, 0);

        bus.advanceTo(passiveNs - 1);
        assertThat(bus.status()).containsEntry("state", "error-active").containsEntry("transmit-errors", "120");
        bus.advanceTo(passiveNs);
        assertThat(bus.status()).containsEntry("state", "error-passive").containsEntry("receive-errors", "16");
        assertThat(poll(sender, offNs).news).containsExactly("dropped 1", "dropped 2");
        assertThat(bus.status()).containsEntry("state", "bus-off").containsEntry("error-frames", "32");

        near.offer(frame("100#"), 3, offNs);
        assertThat(sender.offer(FRAME, 4, backNs - 1)).isFalse();
        assertThat(sender.offer(FRAME, 5, backNs)).isTrue();
        assertThat(poll(sender, backNs + FRAME_NS).news).containsExactly("sent 5 200#11");
        assertThat(bus.status()).containsEntry("state", "error-active").containsEntry("bus-offs", "1");
    }

    @Test
    void noiseDestroysTheShareOfAttemptsThatItsRateImplies() {
        int frames = 20_000;
        bus.faults().bitErrorRate(1e-3);
        for (int i = 0; i < frames; i++) {
            sender.offer(FRAME, i, i * LATER);
            assertThat(poll(sender, (i + 1) * LATER).news).hasSize(1);
        }

        double expected = frames * (Math.pow(1 - 1e-3, 3 - (double) FRAME_NS / BIT) - 1);
        assertThat(Double.parseDouble(bus.status().get("error-frames"))).isBetween(0.9 * expected, 1.1 * expected);
    }
}

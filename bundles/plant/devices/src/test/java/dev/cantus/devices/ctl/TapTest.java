package dev.cantus.devices.ctl;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import dev.cantus.management.view.FrameTap;
import dev.cantus.transport.virtual.VirtualBus;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class TapTest {
    @Test
    @Timeout(60)
    void aReaderThatStallsHoldsUpNothingAndLosesOnlyWhatIsCounted() throws Exception {
        VirtualBus bus = new VirtualBus(BitTiming.classic(1_000_000), false);
        int frames = FrameTap.CAPACITY + 500;
        try (FrameTap tap = new FrameTap(bus);
                FramePlayer player = new FramePlayer(bus, () -> {})) {
            CanFrame frame = new CanFrame().reset(0x2AA, false, false, 0);
            for (int i = 0; i < frames; i++) {
                player.play(frame, System.nanoTime());
            }
            player.finish();

            int read = 0;
            while (read + tap.dropped() < frames) {
                read += tap.next(1_000_000) == null ? 0 : 1;
            }

            assertThat(tap.dropped()).isPositive().isEqualTo(frames - read);
        }
    }
}

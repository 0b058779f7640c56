package dev.cantus.transport.virtual;

import static dev.cantus.transport.virtual.Recorder.frame;
import static dev.cantus.transport.virtual.Recorder.poll;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import dev.cantus.can.CanListener;
import dev.cantus.can.CanPort;
import java.lang.management.ManagementFactory;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class VirtualPortTest {
    private static final long MS = 1_000_000;
    private static final long LATER = 10_000 * MS;

    private CanPort port;
    private CanPort other;

    @Test
    void anAbortablePortSendsByPriorityAndThenInOrder() {
        open(true, "300#", "100#02", "200#", "100#01");

        assertThat(poll(port, LATER).news)
                .containsExactly("sent 1 100#02", "sent 3 100#01", "sent 2 200#", "sent 0 300#");
    }

    @Test
    void aFrameAbortedBeforeItsStartLeavesNoTrace() {
        open(true, "100#", "200#", "300#");

        assertThat(port.abort(0, 0)).isTrue();
        assertThat(port.abort(2, 1)).isTrue();
        assertThat(poll(port, LATER).news).containsExactly("sent 1 200#");
        assertThat(poll(other, LATER).news).containsExactly("200#");
    }

    @Test
    void aFrameThatHasStartedCannotBeAborted() {
        open(true, "100#");

        assertThat(port.abort(0, 1)).isFalse();
        assertThat(port.abort(0, LATER)).isFalse();
        assertThat(poll(port, LATER).news).containsExactly("sent 0 100#");
    }

    @Test
    void closingAnAbortablePortWithdrawsAllButTheFrameOnTheWire() {
        open(true, "100#", "200#");
        poll(port, 1);
        port.close();

        assertThat(poll(other, LATER).news).containsExactly("100#");
    }

    @Test
    void aPortThatCannotAbortIsAQueueOfTen() {
        String[] frames = IntStream.range(0, 10).mapToObj(i -> (109 - i) + "#").toArray(String[]::new);
        open(false, frames);

        assertThat(port.offer(frame("001#"), 10, 0)).isFalse();
        assertThat(port.abort(9, 0)).isFalse();
        assertThat(poll(other, LATER).news).containsExactly(frames);
        assertThat(poll(port, LATER).news).hasSize(10);
        assertThat(port.offer(frame("001#"), 10, LATER)).isTrue();
    }

    @Test
    void onlyTheHeadOfAQueueContends() {
        open(false, "300#", "100#");
        other.offer(frame("200#"), 0, 0);

        assertThat(poll(other, LATER).news).containsExactly("sent 0 200#", "300#", "100#");
    }

    @Test
    void aQueueStillDrainsAfterItsPortIsClosed() {
        open(false, "200#", "100#");
        port.close();

        assertThat(port.offer(frame("300#"), 2, 0)).isFalse();
        assertThat(poll(other, LATER).news).containsExactly("200#", "100#");
        assertThat(poll(port, LATER).news).isEmpty();
        assertThat(port.nextEventNs()).isEqualTo(CanPort.NEVER);
    }

    @Test
    void aSlowPortLosesTheOldestFramesOfOthersButNoConfirmation() {
        open(true, "001#", "002#");
        for (int i = 0; i < FrameRing.CAPACITY + 5; i++) {
            assertThat(other.offer(frame("100#%04X".formatted(i)), i, i * MS)).isTrue();
            poll(other, (i + 1) * MS);
        }

        assertThat(poll(port, LATER).news)
                .startsWith("sent 0 001#", "sent 1 002#", "overrun 5", "100#0005")
                .hasSize(3 + FrameRing.CAPACITY);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void steadyTrafficAllocatesNothing(boolean abortable) {
        open(abortable);
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        Traffic traffic = new Traffic();
        traffic.run(1000);

        // The JVM itself allocates a little on this thread when it recompiles, but not in every round.
        long leastBytes = Long.MAX_VALUE;
        for (int round = 0; round < 5; round++) {
            long before = threads.getCurrentThreadAllocatedBytes();
            traffic.run(1000);
            leastBytes = Math.min(leastBytes, threads.getCurrentThreadAllocatedBytes() - before);
        }

        assertThat(threads.getCurrentThreadAllocatedBytes()).isPositive();
        assertThat(leastBytes).isZero();
        assertThat(traffic.heard).isEqualTo(6000 * (abortable ? 2 : 3));
    }

    private void open(boolean abortable, String... frames) {
        VirtualBus bus = new VirtualBus(BitTiming.classic(500_000), abortable);
        port = bus.open(() -> {});
        other = bus.open(() -> {});
        for (int token = 0; token < frames.length; token++) {
            assertThat(port.offer(frame(frames[token]), token, 0)).isTrue();
        }
    }

    private final class Traffic implements CanListener {
        private final CanFrame frame = new CanFrame();
        private long nowNs;
        private int heard;

        void run(int passes) {
            for (int i = 0; i < passes; i++) {
                port.offer(frame.reset(3, true, false, 8), 0, nowNs);
                port.offer(frame.reset(2, true, false, 4), 1, nowNs);
                other.offer(frame.reset(1, true, false, 0), 2, nowNs);
                port.abort(0, nowNs);
                while (port.nextEventNs() != CanPort.NEVER) {
                    nowNs = port.nextEventNs();
                    port.poll(this, nowNs);
                    other.poll(this, nowNs);
                }
            }
        }

        @Override
        public void onFrame(CanFrame seen, long endNs) {
            heard++;
        }

        @Override
        public void onSent(CanFrame sent, int token, long endNs) {}

        @Override
        public void onDropped(int token) {}

        @Override
        public void onOverrun(int frames) {}
    }
}

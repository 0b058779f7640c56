package dev.cantus.support.transport;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFilter;
import dev.cantus.can.CanFrame;
import dev.cantus.can.CanListener;
import dev.cantus.can.CanPort;
import dev.cantus.can.CanTransport;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class DriverTransportTest {
    private static final long TIMEOUT_NS = 1_000_000_000;

    private final Wire wire = new Wire();
    private final DriverTransport transport = transport(false);
    private int wakeUps;
    private final CanPort port = transport.open(() -> wakeUps++);

    @BeforeEach
    void bringUp() {
        transport.setUp(true);
        wakeUps = 0;
    }

    @Test
    void anEchoConfirmsToTheSenderAndIsAFrameToOtherPorts() {
        CanPort other = transport.open(() -> {});
        port.offer(frame(1), 7, 0);

        transport.receivedOrEchoed(frame(2), 10);
        transport.receivedOrEchoed(frame(1), 20);

        assertThat(poll(port, 30)).containsExactly("002# at 10", "sent 7 at 20");
        assertThat(poll(other, 30)).containsExactly("002# at 10", "001# at 20");
        assertThat(wakeUps).isEqualTo(2);
    }

    @Test
    void aLinkWithoutEchoesAnswersInOrder() {
        port.offer(frame(1), 1, 0);
        port.offer(frame(2), 2, 0);

        transport.dropOldest();
        transport.confirmOldest(5);
        transport.confirmOldest(6);

        assertThat(poll(port, 10)).containsExactly("dropped 1", "sent 2 at 5");
    }

    @Test
    void aLostEchoTimesOutOnce() {
        port.offer(frame(1), 7, 0);

        assertThat(port.nextEventNs()).isEqualTo(TIMEOUT_NS);
        assertThat(poll(port, TIMEOUT_NS - 1)).isEmpty();
        assertThat(poll(port, TIMEOUT_NS)).containsExactly("dropped 7");
        transport.receivedOrEchoed(frame(1), 9);
        assertThat(poll(port, TIMEOUT_NS)).containsExactly("001# at 9");
        assertThat(transport.status()).containsEntry("unconfirmed", "1");
    }

    @Test
    void aFrameThatEndsAfterTheCallersNowWaitsForTheNextPoll() {
        transport.received(frame(1), 20);

        assertThat(poll(port, 10)).isEmpty();
        assertThat(port.nextEventNs()).isEqualTo(20);
        assertThat(poll(port, 20)).containsExactly("001# at 20");
        assertThat(port.nextEventNs()).isEqualTo(CanPort.NEVER);
    }

    @Test
    void aLinkThatGoesDownKeepsNoBacklogAndWakesItsPortsWhenItIsBack() {
        port.offer(frame(1), 1, 0);

        transport.setUp(false);

        assertThat(port.offer(frame(2), 2, 0)).isFalse();
        assertThat(poll(port, 0)).containsExactly("dropped 1");
        wakeUps = 0;
        transport.setUp(true);
        assertThat(wakeUps).isOne();
        assertThat(wire.sent).containsExactly("001#");
    }

    @Test
    void aFullLinkIsTriedAgainSoon() {
        wire.full = true;

        assertThat(port.offer(frame(1), 1, 0)).isFalse();

        assertThat(port.nextEventNs()).isBetween(1L, 1_000_000L);
        assertThat(poll(port, port.nextEventNs())).isEmpty();
        assertThat(port.nextEventNs()).isEqualTo(CanPort.NEVER);
    }

    @Test
    void aPortThatIsNotPolledLosesFramesButNoAnswer() {
        for (int token = 0; token < CanTransport.MIN_QUEUE_FRAMES; token++) {
            assertThat(port.offer(frame(1), token, 0)).isTrue();
        }
        assertThat(port.offer(frame(1), 99, 0)).isFalse();

        for (int i = 0; i < 3000; i++) {
            transport.received(frame(2), 1);
        }
        transport.setUp(false);

        assertThat(poll(port, 1)).hasSize(2049).contains("dropped 0").endsWith("dropped 9", "overrun 962");
    }

    @Test
    void theLinkIsAskedForWhatAnyPortWants() {
        CanFilter one = new CanFilter(1, 0x7FF, false);
        CanFilter two = new CanFilter(2, 0x7FF, false);
        port.accept(List.of(one));

        CanPort other = transport.open(() -> {});
        assertThat(wire.filters).isEmpty();
        other.accept(List.of(one, two));
        assertThat(wire.filters).containsExactly(one, two);
        other.close();
        assertThat(wire.filters).containsExactly(one);
    }

    @Test
    void listeningOnlyNeverSends() {
        DriverTransport listener = transport(true);
        listener.setUp(true);

        assertThat(listener.open(() -> {}).offer(frame(1), 1, 0)).isFalse();
        assertThat(wire.sent).isEmpty();
    }

    private DriverTransport transport(boolean listenOnly) {
        return new DriverTransport(BitTiming.classic(500_000), listenOnly, Duration.ofNanos(TIMEOUT_NS), wire);
    }

    private static CanFrame frame(int id) {
        return new CanFrame().reset(id, false, false, 0);
    }

    private static List<String> poll(CanPort port, long nowNs) {
        List<String> news = new ArrayList<>();
        port.poll(
                new CanListener() {
                    @Override
                    public void onFrame(CanFrame frame, long endNs) {
                        news.add(frame + " at " + endNs);
                    }

                    @Override
                    public void onSent(CanFrame frame, int token, long endNs) {
                        news.add("sent " + token + " at " + endNs);
                    }

                    @Override
                    public void onDropped(int token) {
                        news.add("dropped " + token);
                    }

                    @Override
                    public void onOverrun(int frames) {
                        news.add("overrun " + frames);
                    }
                },
                nowNs);
        return news;
    }

    private static final class Wire implements CanDriver {
        final List<String> sent = new ArrayList<>();
        List<CanFilter> filters;
        boolean full;

        @Override
        public boolean send(CanFrame frame) {
            return !full && sent.add(frame.toString());
        }

        @Override
        public void accept(List<CanFilter> wanted) {
            filters = wanted;
        }

        @Override
        public Map<String, String> status() {
            return Map.of();
        }
    }
}

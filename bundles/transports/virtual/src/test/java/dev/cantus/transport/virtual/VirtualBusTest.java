package dev.cantus.transport.virtual;

import static dev.cantus.transport.virtual.Recorder.frame;
import static dev.cantus.transport.virtual.Recorder.poll;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class VirtualBusTest {
    private static final BitTiming TIMING = BitTiming.classic(500_000);
    private static final long LATER = 1_000_000_000L;

    private final VirtualBus bus = new VirtualBus(TIMING, true);
    private final CanPort observer = bus.open(() -> {});

    @Test
    void arbitrationGoesBitByBitSoABaseFrameBeatsOnlyExtendedOnesThatStartNoLower() {
        List<String> inOrder = List.of(
                "00000001#", "001#", "0487FFFF#", "122#", "04880000#", "04880001#", "123#", "7FF#", "1FFFFFFF#");
        List<String> shuffled = new ArrayList<>(inOrder);
        Collections.shuffle(shuffled, new Random(1));
        shuffled.forEach(text -> send(text, 0));

        assertThat(poll(observer, LATER).news).isEqualTo(inOrder);
    }

    @Test
    void framesOfferedInOneInstantContendEvenIfAPortIsPolledBetweenThem() {
        send("200#", 5);
        poll(observer, 5);
        send("100#", 5);

        assertThat(poll(observer, LATER).news).containsExactly("100#", "200#");
    }

    @Test
    void aFrameOnTheWireIsNotPreempted() {
        send("300#", 0);
        send("200#", 1);
        send("100#", 2);

        assertThat(poll(observer, LATER).news).containsExactly("300#", "100#", "200#");
    }

    @Test
    void aFrameOfferedAsAnotherEndsJoinsTheNextArbitration() {
        send("200#", 0);
        send("300#", 0);
        send("100#", ns("200#"));

        assertThat(poll(observer, LATER).news).containsExactly("200#", "100#", "300#");
    }

    @Test
    void waitingFramesGoBackToBackAndOneOnAnIdleBusAtOnce() {
        send("100#0000000000000000", 70);
        send("101#55", 80);
        send("102#", LATER);
        long firstEndNs = 70 + ns("100#0000000000000000");

        assertThat(poll(observer, 2 * LATER).endsNs)
                .containsExactly(firstEndNs, firstEndNs + ns("101#55"), LATER + ns("102#"));
    }

    @Test
    void aFrameIsForetoldAndArrivesExactlyAtItsEnd() {
        assertThat(observer.nextEventNs()).isEqualTo(CanPort.NEVER);
        send("100#AA", 0);
        long endNs = ns("100#AA");

        assertThat(observer.nextEventNs()).isEqualTo(endNs);
        assertThat(poll(observer, endNs - 1).news).isEmpty();
        assertThat(poll(observer, endNs).news).containsExactly("100#AA");
        assertThat(observer.nextEventNs()).isEqualTo(CanPort.NEVER);
    }

    @Test
    void anOfferOnAnIdleBusWakesThePortsThatCouldNotForetellIt() {
        AtomicInteger wakeUps = new AtomicInteger();
        bus.open(wakeUps::incrementAndGet);
        send("100#", 0);

        assertThat(wakeUps).hasValue(1);
    }

    @Test
    void equalFramesCrossAsOneAndEachSenderIsConfirmed() {
        CanPort one = send("100#AA", 0);
        CanPort other = send("100#AA", 0);

        assertThat(poll(observer, LATER).news).containsExactly("100#AA");
        assertThat(poll(one, LATER).news).containsExactly("sent 0 100#AA");
        assertThat(poll(other, LATER).news).containsExactly("sent 0 100#AA");
        assertThat(bus.collisions()).isZero();
    }

    @ParameterizedTest
    @ValueSource(strings = {"100#AB", "100#AA00"})
    void differentDataUnderOneIdentifierIsCountedAsACollision(String rival) {
        send("100#AA", 0);
        send(rival, 0);

        assertThat(poll(observer, LATER).news).containsExactlyInAnyOrder("100#AA", rival);
        assertThat(bus.collisions()).isOne();
    }

    @Test
    void theTapSeesEachFrameWithItsEnd() {
        Recorder tap = new Recorder();
        bus.tap(tap::onFrame);
        send("100#01", 0);
        bus.advanceTo(LATER);

        assertThat(tap.news).containsExactly("100#01");
        assertThat(tap.endsNs).containsExactly(ns("100#01"));
    }

    @Test
    void onlyTheDataPhaseOfAnFdFrameRunsAtTheDataRate() {
        CanPort port = new VirtualBus(new BitTiming(500_000, 2_000_000), true).open(() -> {});
        CanFrame frame = new CanFrame().reset(0x555, false, true, 64);
        Arrays.fill(frame.data(), (byte) 0x55);
        port.offer(frame, 0, 0);

        // No bit of this frame is stuffed: 17 + 12 are slow, and 5 + 512 + 33 fast.
        assertThat(poll(port, LATER).endsNs).containsExactly(29 * 2000L + 550 * 500L);
    }

    @Test
    void aClassicBusRefusesAnFdFrame() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> observer.offer(new CanFrame().reset(1, true, true, 8), 0, 0));
    }

    private CanPort send(String text, long nowNs) {
        CanPort port = bus.open(() -> {});
        assertThat(port.offer(frame(text), 0, nowNs)).isTrue();
        return port;
    }

    private static long ns(String text) {
        return TIMING.exactNs(frame(text));
    }
}

package dev.cantus.transport.socketcand;

import static dev.cantus.transport.socketcand.Peer.frame;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import dev.cantus.support.transport.QueuedDriver;
import java.io.IOException;
import org.junit.jupiter.api.Test;

/** The client's side of the protocol, against scripts, in virtual time. */
class ClientSessionTest {
    private static final BitTiming TIMING = BitTiming.classic(500_000);

    // The driver dates frames by the real clock. Long before it, none is stale.
    private long nowNs = System.nanoTime() - 10_000_000_000L;
    private final QueuedDriver driver = new QueuedDriver(TIMING, false, () -> {});
    private final Peer node = new Peer(driver.transport());
    private final CommandWriter out = new CommandWriter();
    private final ClientSession session = new ClientSession("vcan0", driver, out, driver::up, nowNs);

    @Test
    void aPlainServersFramesAreConfirmedByEstimate() throws IOException {
        meetAPlainServer();
        node.port.offer(frame("00000123#01AB"), 0, nowNs);
        node.port.offer(frame("005#"), 1, nowNs);
        long firstNs = nowNs + TIMING.exactNs(frame("00000123#01AB"));
        long secondNs = firstNs + TIMING.exactNs(frame("005#"));

        assertThat(hear("")).isEqualTo("< send 00000123 2 01 AB >< send 005 0 >");
        nowNs = secondNs - 1;
        hear("");
        assertThat(node.poll(nowNs)).containsExactly("sent 00000123#01AB");
        nowNs++;
        hear("");
        assertThat(node.poll(nowNs)).endsWith("sent 005#");
        assertThat(node.timesNs).containsExactly(firstNs, secondNs);
    }

    @Test
    void framesAreReadInEitherLayoutAndAcrossReads() throws IOException {
        meetAPlainServer();

        hear("< frame 123 23.424242 11 22 >< error 004 23.5 >< frame 1 2 >< frame 00000");
        hear("123 23.524242 1122 >< fdframe 123 01 23.6 11 >< frame 7FF 23.7  >");

        assertThat(node.poll(nowNs)).containsExactly("123#1122", "00000123#1122", "7FF#");
        assertThat(driver.status())
                .containsEntry("errors", "1")
                .containsEntry("unreadable", "1")
                .containsEntry("FD frames ignored", "1");
    }

    @Test
    void nothingIsWrittenToAPlainServerThatHasStalled() throws IOException {
        meetAPlainServer();
        nowNs += ClientSession.PING_EVERY_NS + QueuedDriver.STALE_NS;
        node.port.offer(frame("005#"), 1, nowNs);

        assertThat(hear("")).isEmpty();
        nowNs += ClientSession.SILENCE_NS;
        assertThatThrownBy(() -> hear("")).hasMessage("the server does not answer");
    }

    @Test
    void anEqualFrameOfAnotherNodeConfirmsNothing() throws IOException {
        hear("< hi >< ok >< ok >< cantus 1 500000 0 send >< echo >< time 5.0 >");
        node.port.offer(frame("005#"), 1, nowNs);
        nowNs += 1_000_000;

        hear("< frame 005 5.000100  >< sent 005 5.000200  >");

        assertThat(node.poll(nowNs)).containsExactly("005#", "sent 005#");
        assertThat(node.timesNs.get(1) - node.timesNs.get(0)).isEqualTo(100_000);
    }

    @Test
    void aBusOfAnotherRateIsRefusedWithTheSettingThatFits() {
        assertThatThrownBy(() -> hear("< hi >< ok >< ok >< cantus 1 250000 0 send >"))
                .hasMessageContaining("bitrate = 250 kbit/s");
    }

    @Test
    void aFrameThatAPlainServerCannotSendIsNotReportedAsSent() throws IOException {
        meetAPlainServer();
        node.port.offer(frame("123##101"), 7, nowNs);

        assertThat(hear("")).isEmpty();
        assertThat(node.poll(nowNs + 2_000_000_000L)).containsExactly("dropped 7");
        assertThat(driver.status().get("problem")).contains("cannot send FD frames");
    }

    @Test
    void remoteFramesGoBothWaysThroughACantusServer() throws IOException {
        hear("< hi >< ok >< ok >< cantus 1 500000 0 send >< echo >< time 5.0 >");
        node.port.offer(new CanFrame().resetRemote(0x705, false, 2), 1, nowNs);

        assertThat(hear("")).contains("< send 40000705 2 0 0 >");
        nowNs += 1_000_000;
        hear("< rtrsent 705 5.000100 2 >< rtr 706 5.000200 >");
        assertThat(node.poll(nowNs)).containsExactly("sent 705#R2", "706#R");
    }

    @Test
    void theServersRefusalIsPassedOn() {
        assertThatThrownBy(() -> hear("< hi >< error could not open bus >")).hasMessageEndingWith("could not open bus");
    }

    private void meetAPlainServer() throws IOException {
        assertThat(hear("< hi >")).isEqualTo("< open vcan0 >");
        assertThat(hear("< ok >")).isEqualTo("< rawmode >");
        assertThat(hear("< ok >")).isEqualTo("< cantus 1 >< echo >");
        hear("< error unknown command >< echo >");
        assertThat(driver.status()).containsEntry("link", "confirmed by estimate");
    }

    private String hear(String text) throws IOException {
        session.work(Peer.bytes(text), nowNs);
        return Peer.drain(out);
    }
}

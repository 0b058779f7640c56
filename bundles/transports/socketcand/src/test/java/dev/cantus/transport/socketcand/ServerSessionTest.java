package dev.cantus.transport.socketcand;

import static dev.cantus.transport.socketcand.Peer.frame;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import dev.cantus.can.CanTransport;
import dev.cantus.support.transport.QueuedDriver;
import dev.cantus.transport.virtual.VirtualBus;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The server's side of the protocol, in virtual time. */
class ServerSessionTest {
    private static final long MS = 1_000_000;
    private static final BitTiming TIMING = new BitTiming(500_000, 2_000_000);
    private static final ClientPermissions USUAL = new ClientPermissions(1, 10, true, false);

    private final Map<String, CanTransport> buses = new HashMap<>(Map.of(
            "can0", new VirtualBus(TIMING, false),
            "classic", new VirtualBus(BitTiming.classic(500_000), false)));
    private final Peer other = new Peer(buses.get("can0"));
    private final CommandWriter out = new CommandWriter();
    private ServerSession session;
    private ByteBuffer in = Peer.bytes("");
    private long nowNs;

    @ParameterizedTest
    @CsvSource({
        "< send 123 3 1 ab 0 >, 123#01AB00",
        "< send 5 0  >, 005#",
        "< send 00000123 1 F1 >, 00000123#F1",
        "< send 18FEF1 1 1 >, 0018FEF1#01",
        "noise<send 1 1 2>, 001#02",
        "< send 123 2 -18 3 >, 123#E803",
        "< send 123 2 ffffffffffffffe8 3 >, 123#E803",
        "< send -6710fefe 1 1 >, 18EF0102#01",
        "< send ffffffff98ef0102 1 1 >, 18EF0102#01",
        "< send 98ef0102 1 1 >, 18EF0102#01",
        "< send 40000705 1 0 >, 705#R1",
        "< send C0000705 0 >, 00000705#R",
        "< fdsend 123 00 1 1 >, 123##001",
        "< fdsend 123 01 2 1 2 >, 123##10102",
        "< send 123 C 1 2 3 4 5 6 7 8 9 a b c >, 123##10102030405060708090A0B0C",
        "< fdsend 123 01 10 1 2 3 4 5 6 7 8 9 a >, 123##10102030405060708090A0000"
    })
    void framesAreSentAsToolsWriteThem(String text, String expected) throws IOException {
        open(USUAL, "< rawmode >");

        assertThat(say(text, 5)).isEmpty();
        assertThat(other.events).containsExactly(expected);
    }

    @ParameterizedTest
    @CsvSource({
        "< send 123 2 1 >, the length does not match the data",
        "< send 123 1 100 >, bad number",
        "< send 20000000 0 >, bad number",
        "< send >, too few words",
        "< add 0 0 123 0 >, the interval is zero",
        "< update 123 0 >, no such job",
        "< cantus 2 >, unknown command",
        "< isotpmode >, unknown command"
    })
    void aBadCommandIsAnsweredAndSendsNothing(String text, String cause) throws IOException {
        open(USUAL, "");

        assertThat(say(text + "< echo >", 5)).isEqualTo("< error " + cause + " >< echo >");
        assertThat(other.events).isEmpty();
    }

    @Test
    void framesWaitUntilTheClientHasReadItsOk() throws IOException {
        open(USUAL, "");
        other.port.offer(frame("123#"), 0, nowNs);
        other.port.offer(frame("00000123##101AB"), 0, nowNs);

        assertThat(say("< rawmode >", 200)).isEqualTo("< ok >");
        assertThat(say("", 100)).matches(" < frame 123 0\\.\\d{6}  > < frame 00000123 0\\.\\d{6} 01AB >");
    }

    @Test
    void aClassicBusRefusesFdFrames() throws IOException {
        connect(USUAL);

        assertThat(say("< open classic >< fdsend 1 0 0 >", 1)).endsWith("< error this bus is not CAN FD >");
    }

    @Test
    void aSessionEndsWithoutItsBus() throws IOException {
        connect(USUAL);
        assertThatThrownBy(() -> say("< open can9 >", 1)).hasMessage("could not open bus");

        connect(USUAL);
        nowNs += ServerSession.OPEN_WITHIN_NS;
        assertThatThrownBy(() -> say("", 1)).hasMessage("no bus was opened in time");

        open(USUAL, "");
        buses.remove("can0");
        assertThatThrownBy(() -> say("", 1)).hasMessage("the bus has gone");
    }

    @Test
    void anEndlessMessageEndsTheSession() throws IOException {
        open(USUAL, "");

        assertThatThrownBy(() -> say("x".repeat(CommandReader.MAX_BYTES + 1), 1))
                .hasMessageContaining("longer than");
    }

    @Test
    void aJobRepeatsUntilItIsDeleted() throws IOException {
        open(USUAL, "");

        say("< add 0 20000 123 1 1 >", 30);
        say("< update 123 1 2 >", 20);
        say("< delete 123 >", 100);

        assertThat(other.events).containsExactly("123#01", "123#01", "123#02");
    }

    @Test
    void aJobThatIsAlwaysDueCanBeDeleted() throws IOException {
        open(USUAL, "");
        say("< add 0 1 123 0 >", 10);

        say("< delete 123 >", 10);
        other.events.clear();
        say("", 10);

        assertThat(other.events).isEmpty();
    }

    @Test
    void subscriptionsAndFiltersChooseWhatIsReported() throws IOException {
        open(USUAL, "< subscribe 0 0 1 >< filter 0 0 2 1 0F >< subscribe 1 0 3 >< subscribe 0 0 4 >< unsubscribe 4 >");
        for (String text : "001#0102 00000001# 002#01 002#11 002#12 003#01 003#02 004#".split(" ", -1)) {
            other.port.offer(frame(text), 0, nowNs);
        }

        assertThat(say("", 5).replaceAll(" 0\\.\\d+", ""))
                .isEqualTo(" < frame 001 01 02 > < frame 002 01 > < frame 002 12 > < frame 003 01 >");
    }

    @Test
    void aFloodOfFramesKeepsToItsShare() throws IOException {
        open(USUAL, "");

        say("< send 0 0 >".repeat(1000), 100);

        assertThat(other.events.size() * TIMING.exactNs(frame("000#"))).isBetween(9 * MS, 11 * MS);
    }

    @Test
    void aFloodOfGarbageIsReadAtALimitedRate() throws IOException {
        open(USUAL, "");

        say(">".repeat(100_000), 100);

        assertThat(session.losses().refused())
                .isBetween(2000L, 100 * MS / ServerSession.MESSAGE_NS + ServerSession.BURST + 1);
    }

    @Test
    void aClientThatNeverReadsLosesCountedFramesAndCanStillSend() throws IOException {
        open(USUAL, "< rawmode >");
        for (int i = 0; i < 4000; i++) {
            other.port.offer(frame("123#"), 0, nowNs);
            run(1);
        }
        in = Peer.bytes("< send 7 0 >");
        run(1);

        long read = say("", 10).chars().filter(c -> c == '>').count();
        assertThat(other.events).endsWith("007#");
        assertThat(read).isLessThan(3000);
        assertThat(read + session.losses().unread()).as("with its own").isEqualTo(4001);
    }

    @Test
    void framesForABusThatIsDownAreDroppedAndNotSavedUp() throws IOException {
        buses.put("can0", new QueuedDriver(TIMING, false, () -> {}).transport());
        open(USUAL, "");

        say("< send 1 0 >".repeat(50), 300);

        assertThat(session.losses().unsent()).isEqualTo(50);
    }

    @Test
    void aServerThatOnlyListensSendsNothing() throws IOException {
        open(new ClientPermissions(1, 10, true, true), "");

        assertThat(say("< send 1 0 >< fdsend 1 0 0 >< add 0 1000 1 0 >", 10))
                .isEqualTo("< error listening only >".repeat(3));
        assertThatThrownBy(() -> say("< cantus 1 >< send 1 0 >", 10)).hasMessage("listening only");
        assertThat(other.poll(nowNs + 10 * MS)).isEmpty();
    }

    @Test
    void aGatewayIsToldOfItsOwnFramesInTheOrderOfTheWire() throws IOException {
        open(USUAL, "");
        other.port.offer(frame("002##1"), 0, nowNs);

        assertThat(say("< cantus 1 >< send 1 0 >< send 3 0 >", 1).replaceAll(" 0\\.\\d+ ", ""))
                .isEqualTo("< cantus 1 500000 2000000 send > < sent 001 > < fdframe 002 01 > < sent 003 >");
    }

    @Test
    void aGatewaysStaleFrameIsNotSent() throws IOException {
        open(USUAL, "< cantus 1 >");

        assertThatThrownBy(() -> say("< until 0.000500 >< send 1 0 >", 1)).hasMessageContaining("too late");
        assertThat(other.poll(nowNs + 10 * MS)).isEmpty();
    }

    @Test
    void gatewaysCanBeKeptOut() {
        assertThatThrownBy(() -> open(new ClientPermissions(1, 10, false, false), "< cantus 1 >"))
                .hasMessageContaining("no gateways");
    }

    @Test
    void inRawModeARefusalLooksLikeAnErrorFrameAndRemoteFramesArePassedOn() throws IOException {
        open(USUAL, "< rawmode >");

        assertThat(say("< send 123 2 1 >", 1)).matches("< error 001 0\\.\\d{6} the length does not match the data >");
        other.port.offer(new CanFrame().resetRemote(0x705, false, 1), 0, nowNs);
        assertThat(say("", 2)).matches(" < rtr 705 0\\.\\d{6} 1 >");
    }

    private void connect(ClientPermissions permissions) {
        session = new ServerSession(buses, permissions, out, () -> {}, 0, nowNs);
    }

    private void open(ClientPermissions permissions, String then) throws IOException {
        out.discard();
        connect(permissions);
        assertThat(say("< open can0 >" + then, 1)).startsWith("< hi >< ok >").doesNotContain("error");
    }

    /** Returns all that the server says in so many milliseconds. */
    private String say(String text, int ms) throws IOException {
        in = Peer.bytes(text);
        var answers = new StringBuilder();
        for (int i = 0; i < ms; i++) {
            run(1);
            answers.append(Peer.drain(out));
        }
        return answers.toString();
    }

    /** Within a millisecond, works only when the session asks for it. */
    private void run(int ms) throws IOException {
        long endNs = nowNs + ms * MS;
        for (; nowNs < endNs; nowNs = Math.min(endNs, Math.max(nowNs + 1, session.dueNs()))) {
            session.work(in, nowNs);
        }
        other.poll(nowNs);
    }
}

package dev.cantus.devices;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.network.dbc.PayloadBuilder;
import dev.cantus.network.dbc.parser.DbcReader;
import dev.cantus.network.text.BadInputException;
import dev.cantus.support.signal.SignalValue;
import dev.cantus.transport.virtual.VirtualBus;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What writers put on a bus, and what a J1939 peer gets for an answer, in virtual time. */
class DeviceWritingTest {
    private static final long MS = 1_000_000;
    private static final long NAME = 0x8000_0000_0000_0500L;
    private static final String PLAIN = """
        BU_: Ecu Gw
        BO_ 512 Heater: 2 Gw
         SG_ On : 0|1@1+ (1,0) [0|1] "" Ecu
         SG_ Limit : 8|8@1+ (1,0) [10|100] "%" Ecu
        BO_ 513 Drive: 3 Gw
         SG_ Run : 0|1@1+ (1,0) [0|1] "" Ecu
         SG_ Torque : 8|16@1+ (0.5,-1000) [-1000|1000] "Nm" Ecu
        BO_ 514 Pages: 2 Gw
         SG_ Page M : 0|8@1+ (1,0) [0|1] "" Ecu
         SG_ A m0 : 8|8@1+ (1,0) [0|255] "" Ecu
         SG_ B m1 : 8|8@1+ (1,0) [0|255] "" Ecu
        BO_ 515 Oven: 1 Gw
         SG_ Heat : 0|8@1+ (1,0) [10|100] "" Ecu
        BA_ "GenMsgCycleTime" BO_ 514 100;
        BA_ "GenSigStartValue" SG_ 512 Limit 80;
        BA_ "GenSigStartValue" SG_ 513 Torque 2000;
        """;
    private static final String J1939 = """
        BU_: Ecu Gw
        BO_ 2566848551 Lamp: 8 Gw
         SG_ Beacon : 0|2@1+ (1,0) [0|3] "" Ecu
         SG_ WorkLight : 2|2@1+ (1,0) [0|3] "" Ecu
        BO_ 2566856743 Totals: 10 Gw
         SG_ First : 0|16@1+ (1,0) [0|0] "" Ecu
         SG_ Last : 64|16@1+ (1,0) [0|0] "" Ecu
        BO_ 2583629863 Tank: 10 Gw
         SG_ First : 0|16@1+ (1,0) [0|0] "" Ecu
         SG_ Last : 64|16@1- (1,0) [0|0] "" Ecu
        BO_ 2565865214 Recipe: 10 Ecu
         SG_ Last : 64|16@1+ (1,0) [0|0] "" Gw
        BA_ "ProtocolType" "J1939";
        """;
    private static final String OUR_CLAIM = "18EEFF27#0005000000000080";

    private final VirtualBus bus = new VirtualBus(BitTiming.classic(250_000), false);
    private final CanPort peer = bus.open(() -> {});
    private final List<String> frames = new ArrayList<>();
    private final List<Long> timesNs = new ArrayList<>();
    private final List<String> delivered = new ArrayList<>();
    private MessageIndex messageIndex;
    private TransmitPacer pacer;
    private DevicePort port;
    private long nowNs;
    private int losses;

    @ParameterizedTest
    @CsvSource({"Heater, On, 200#0150", "Drive, Run, 201#01D007"})
    void aSignalThatIsNotSetHasItsStartValue(String message, String signal, String frame) throws Exception {
        start(PLAIN, NAME);
        send(message, signal, 1);

        assertThat(run(10)).containsExactly(frame);
    }

    @Test
    void aSignalThatIsNotSetNeverGoesOutOfRange() throws Exception {
        start(PLAIN, NAME);

        assertThatThrownBy(builder("Oven")::payload).hasMessage("Heat needs a value, since zero bits mean Heat=0");
    }

    @Test
    void theWritersOfTwoPagesTakeTurnsAndKeepOffEachOthersPage() throws Exception {
        start(PLAIN, NAME);
        PayloadBuilder first = set(builder("Pages"), "Pages", "A", 1);
        PayloadBuilder second = set(set(builder("Pages"), "Pages", "Page", 1), "Pages", "B", 2);
        writer("Pages").repeat(first.payload(), first.page());
        WriterQueue other = writer("Pages");
        other.repeat(second.payload(), second.page());

        assertThat(run(350)).containsExactly("202#0001", "202#0102", "202#0001", "202#0102");
        assertThatThrownBy(() -> other.send(first.payload(), first.page()))
                .hasMessage("another writer repeats the page [Page=0]");
    }

    @Test
    void aParameterGroupWaitsForItsAddressAndHasOnesWhereNothingIsSet() throws Exception {
        start(J1939, NAME);
        assertThat(run(500)).as("until something is written").isEmpty();
        send("Lamp", "Beacon", 1);

        assertThat(run(300)).containsExactly(OUR_CLAIM, "18FF0027#FDFFFFFFFFFFFFFF");
        assertThat(timesNs.get(1) - timesNs.get(0)).isGreaterThanOrEqualTo(250 * MS);
    }

    @Test
    void itDefendsItsAddressAgainstAHigherNameAndYieldsToALowerOne() throws Exception {
        WriterQueue lamp = startWithAnAddress(NAME);

        assertThat(answerTo("18EEFF27#0006000000000080")).containsExactly(OUR_CLAIM);
        assertThat(answerTo("18EEFF80#0100000000000000")).isEmpty();
        assertThat(answerTo("18EEFF27#0200000000000000")).containsExactly("18EEFF81#0005000000000080");
        lamp.send(new byte[8], List.of());
        assertThat(run(300)).containsExactly("18FF0081#0000000000000000");
        assertThat(pacer.lostAddresses()).isEqualTo(Map.of(0x27, 0x81));
    }

    @Test
    void aNameThatMayNotMoveFallsSilentAndItsMessagesAreLost() throws Exception {
        WriterQueue lamp = startWithAnAddress(0x500);

        assertThat(answerTo("18EEFF27#0200000000000000")).containsExactly("18EEFFFE#0005000000000000");
        lamp.send(new byte[8], List.of());
        assertThat(run(1_100)).isEmpty();
        assertThat(losses).isOne();
    }

    @ParameterizedTest
    @CsvSource({
        "18EAFF03#00EE00, " + OUR_CLAIM,
        "18EA2703#00EE00, " + OUR_CLAIM,
        "18EA2803#00EE00, ''",
        "18EAFF03#00FF00, 18FF0027#FDFFFFFFFFFFFFFF",
        "18EA2703#E5FE00, 18E8FF27#01FFFFFF03E5FE00",
        "18EAFF03#E5FE00, ''"
    })
    void aRequestIsAnsweredOrRefused(String request, String answer) throws Exception {
        startWithAnAddress(NAME);

        assertThat(String.join(" ", answerTo(request))).isEqualTo(answer);
    }

    @Test
    void itsOwnRequestWaitsForItsAddress() throws Exception {
        start(J1939, NAME);
        pacer.request(messageIndex.j1939Address(), 0xFEE5, 3);

        assertThat(run(300)).containsExactly(OUR_CLAIM, "18EA0327#E5FE00");
    }

    @Test
    void aRefusalHoldsUntilTheDeviceIsAskedAgain() throws Exception {
        startWithAnAddress(NAME);
        pacer.request(messageIndex.j1939Address(), 0xFEE5, 3);
        answerTo("18E8FF04#01FFFFFF27E5FE00");
        assertThat(pacer.isRefused(0xFEE5, 3)).isFalse();

        answerTo("18E8FF03#01FFFFFF27E5FE00");
        assertThat(pacer.isRefused(0xFEE5, 3)).isTrue();

        pacer.request(messageIndex.j1939Address(), 0xFEE5, 3);
        assertThat(pacer.isRefused(0xFEE5, 3)).isFalse();
    }

    @Test
    void longMessagesGoAsABroadcastOrAFastPacketOneAtATime() throws Exception {
        startWithAnAddress(NAME);
        send("Totals", "First", 1000);
        send("Tank", "First", 1000);

        assertThat(run(300))
                .containsExactly(
                        "1CECFF27#200A0002FF20FF00",
                        "1CEBFF27#01E803FFFFFFFFFF",
                        "1CEBFF27#02FFFFFFFFFFFFFF",
                        "19FF1027#000AE803FFFFFFFF",
                        "19FF1027#01FFFFFF7FFFFFFF");
        assertThat(timesNs.get(2) - timesNs.get(1)).isBetween(49 * MS, 60 * MS);
        assertThat(delivered)
                .endsWith(
                        "Totals  First=1000  Last=not available  from 0x27",
                        "Tank  First=1000  Last=not available  from 0x27");
    }

    @Test
    void aConnectionToItsAddressIsClearedPacketByPacketAndAcknowledged() throws Exception {
        startWithAnAddress(NAME);

        assertThat(answerTo("1CEC2703#100A00020100EF00")).containsExactly("1CEC0327#110101FFFF00EF00");
        assertThat(answerTo("1CEB2703#0100000000000000")).containsExactly("1CEC0327#110102FFFF00EF00");
        assertThat(answerTo("1CEB2703#0200D007FFFFFFFF")).containsExactly("1CEC0327#130A0002FF00EF00");
        assertThat(delivered).endsWith("Recipe  Last=2000  from 0x03 to 0x27");
    }

    private void start(String dbc, long name) throws BadInputException {
        messageIndex = new MessageIndex(
                List.of(new DeviceFile("can0", DbcReader.parse("t.dbc", dbc), Set.of("Gw"), 2, J1939Settings.NONE)));
        pacer = new TransmitPacer(bus.timing(), name, () -> 5 * MS, () -> {});
        port = new DevicePort(
                bus.open(() -> {}),
                messageIndex,
                pacer,
                () -> false,
                (message, id, endNs) -> delivered.add(message.message() + message.text()));
        bus.tap((frame, endNs) -> {
            frames.add(frame.toString());
            timesNs.add(endNs);
        });
    }

    private WriterQueue startWithAnAddress(long name) throws Exception {
        start(J1939, name);
        WriterQueue lamp = send("Lamp", "Beacon", 1);
        run(300);
        return lamp;
    }

    private PayloadBuilder builder(String message) {
        MessageIndex.Entry entry = messageIndex.named(message);
        return new PayloadBuilder(entry.codec(), entry.unsetValues());
    }

    private PayloadBuilder set(PayloadBuilder builder, String message, String signal, double value) {
        return builder.set(
                SignalValue.ofPhysical(messageIndex.named(message).codec().signal(signal), value));
    }

    private WriterQueue writer(String message) throws Exception {
        return pacer.claim(messageIndex.named(message), () -> losses++);
    }

    private WriterQueue send(String message, String signal, double value) throws Exception {
        WriterQueue writer = writer(message);
        writer.send(set(builder(message), message, signal, value).payload(), List.of());
        return writer;
    }

    private List<String> answerTo(String text) {
        byte[] data = HexFormat.of().parseHex(text.substring(9));
        CanFrame frame = new CanFrame().reset(HexFormat.fromHexDigits(text, 0, 8), true, false, data.length);
        System.arraycopy(data, 0, frame.data(), 0, data.length);
        peer.offer(frame, 0, nowNs);
        return run(20).stream().skip(1).toList();
    }

    /** Returns the frames of so many milliseconds. The port works only when it has asked to. */
    private List<String> run(int ms) {
        frames.clear();
        timesNs.clear();
        for (long endNs = nowNs + ms * MS; nowNs < endNs; ) {
            nowNs = Math.max(nowNs + 1, Math.min(endNs, Math.min(port.work(nowNs), port.nextEventNs())));
        }
        return frames;
    }
}

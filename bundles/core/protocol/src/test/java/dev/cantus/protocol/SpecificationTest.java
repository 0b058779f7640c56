package dev.cantus.protocol;

import static dev.cantus.protocol.Buses.CLASSIC;
import static dev.cantus.protocol.Buses.MS;
import static dev.cantus.protocol.Buses.QUEUED;
import static dev.cantus.protocol.Progress.COMPLETE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.can.CanController;
import dev.cantus.can.CanFrame;
import dev.cantus.protocol.control.ControlCodec;
import dev.cantus.protocol.control.ControlWord;
import dev.cantus.protocol.control.Identity;
import dev.cantus.protocol.control.KeepAlive;
import dev.cantus.protocol.control.Segments;
import dev.cantus.protocol.trigger.Retime;
import dev.cantus.protocol.trigger.Trigger;
import dev.cantus.protocol.trigger.TriggerTest;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Each example in docs/reference/protocol.md is what the encoders write, and the decoders read from it what its caption says. */
class SpecificationTest {
    private static final Path PAGE = Path.of("../../../docs/reference/protocol.md");
    private static final Pattern EXAMPLE = Pattern.compile("(?m)^# ([a-z ]+): .*\\R((?:\\p{XDigit}{8}#.*\\R)+)");
    private static final int NODE = 5;
    private static final long DOOR = Identity.of("door");
    private static final Contexts RPM = new Contexts(Map.of("unit", "rpm"), List.of());

    private final Map<String, List<CanFrame>> unchecked = new HashMap<>();

    @Test
    void everyExampleAgreesWithTheCode() throws IOException {
        // The simulator has the test of that last section.
        String page = Files.readString(PAGE).split("## A whole join", 2)[0];
        EXAMPLE.matcher(page)
                .results()
                .forEach(example -> unchecked.put(
                        example.group(1),
                        example.group(2).lines().map(SpecificationTest::parse).toList()));
        assertThat(unchecked.values().stream().flatMap(List::stream))
                .as("frames under a caption")
                .hasSize((int)
                        Pattern.compile("\\p{XDigit}#").matcher(page).results().count());

        checkTrigger("trigger", CLASSIC);
        checkTrigger("paged trigger", QUEUED);
        checkBurst();
        checkBeaconAndJoining();
        checkRequestsAndNotices();
        checkRetimeAndKeepAlive();
        checkEvents();
        checkFragments();

        assertThat(unchecked).isEmpty();
    }

    private void checkTrigger(String name, BusParameters bus) {
        Trigger written = new Trigger(bus);
        written.begin(0, 1029);
        List.of(0, 2, 9).forEach(written::addSlot);
        written.setTimes(100_000, 7_500_000);
        if (!bus.abortable()) {
            written.setContention(5 * MS, 4, 3);
        }
        Trigger read = new Trigger(bus);

        assertThat(example(name, Buses.pages(written)))
                .map(page -> read.readPage(page, 100_000 + bus.timing().exactNs(page)))
                .endsWith(COMPLETE);
        assertThat(read.cycle()).isEqualTo(1029 % 512);
        assertThat(read.cycleStartNs()).isBetween(-bus.cycleNs() / 65_536, 0L);
        assertThat(read.hardStartNs()).isEqualTo(7_500_000);
        assertThat(TriggerTest.slotsOf(read)).containsExactly(0, 2, 9);
        if (!bus.abortable()) {
            assertThat(read.lastOfferNs()).isEqualTo(5 * MS);
            assertThat(IntStream.range(1, 127).filter(read::mayContend)).containsExactly(4, 5, 6);
        }
    }

    private void checkBurst() {
        Trigger written = new Trigger(QUEUED);
        written.begin(0, 1029);
        written.setTimes(100_000, 7_500_000);
        written.setBurst(5 * MS, 4, 7, 4, 1);
        Trigger read = new Trigger(QUEUED);

        assertThat(example("burst", Buses.pages(written)))
                .map(page -> read.readPage(page, 0))
                .endsWith(COMPLETE);
        assertThat(IntStream.range(0, 10).map(read::share)).containsExactly(1, 1, 0, 0, 7, 1, 0, 0, 0, 1);
    }

    private void checkBeaconAndJoining() {
        long probe = Identity.probe(CLASSIC, DOOR >>> 36 << 36, 12, Identity.MIN_ROOM);

        checkSignal("parameters", ControlWord.PARAMETERS, ControlWord.parameters(CLASSIC));
        checkSignal("clock", ControlWord.CLOCK, ControlWord.clock(0xABCDEF, 1029));
        checkSignal("probe", ControlWord.PROBE, probe);
        example("answer", List.of(frame(Priority.JOIN, Identifier.ANONYMOUS, Identity.answer(DOOR, probe))));
        checkSignal("assign", ControlWord.ASSIGN, ControlWord.assign(DOOR, NODE));
    }

    private void checkRequestsAndNotices() {
        Terms asked = new Terms.Periodic(2, 20 * MS, 10 * MS, Terms.Periodic.OPEN_PHASE, 0);
        Terms admitted = new Terms.Periodic(2, 20 * MS, 10 * MS, 10 * MS, 0);

        checkRequest("hello", 1, new Request.Hello("door", false));
        checkRequest("declaring hello", 1, new Request.Hello("door", true, new CanController(50_000, 1, 20_000)));
        checkRequest("subscribe", 2, new Request.Subscribe("lock"));
        checkRequest("announce", 3, new Request.Announce(new Announcement("speed", 0, asked, RPM)));
        checkNotice("described", 0, new Notice.Described(new StreamInfo(NODE, 7, 7, admitted, RPM, 2, 1041)));
        checkNotice("done", 1, new Notice.Done(NODE, 3, 7, 1));
        checkRequest("withdraw", 4, new Request.Withdraw(7));
        checkNotice("gone", 2, new Notice.Gone(NODE, 7, Notice.Gone.Why.WITHDRAWN));
        checkNotice("refused", 3, new Notice.Refused(NODE, 5, "full"));
    }

    private void checkRetimeAndKeepAlive() {
        Trigger written = new Trigger(CLASSIC);
        written.begin(0, 1029);
        written.setTimes(0, CLASSIC.cycleNs() - CLASSIC.driftNs());
        written.setRetime(Retime.of(2, 6, 1, 4, 3));
        Trigger read = new Trigger(CLASSIC);
        CanFrame alive = KeepAlive.begin(CLASSIC, NODE, 2, new CanFrame());
        KeepAlive.setTag(alive, 0, 8);
        KeepAlive.setTag(alive, 1, 300);

        assertThat(example("retime", Buses.pages(written)))
                .map(page -> read.readPage(page, 0))
                .endsWith(COMPLETE);
        long word = read.retime();
        assertThat(List.of(
                        Retime.slot(word),
                        Retime.supportCycles(word),
                        Retime.delay(word),
                        Retime.period(word),
                        Retime.deadline(word)))
                .containsExactly(2, 6, 1, 4, 3);
        CanFrame heard = example("keep alive", List.of(alive)).get(0);
        assertThat(IntStream.range(0, KeepAlive.tags(heard)).map(i -> KeepAlive.tag(heard, i)))
                .containsExactly(8, 300);
    }

    private void checkEvents() {
        byte[] speed = {0x0B, (byte) 0xB8};

        example("periodic", List.of(frame(Priority.FRESH, NODE, 7, speed), frame(Priority.STALE, NODE, 7, speed)));
        example("sporadic", List.of(frame(Priority.sporadic(25 * MS), NODE, 8, (byte) 0x2A, (byte) 1)));
        example(
                "soft",
                Stream.of(40 * MS, MS)
                        .map(leftNs -> frame(Priority.soft(leftNs, CLASSIC.frameNs(8)), NODE, 9, (byte) 0x2A))
                        .toList());
    }

    private void checkFragments() {
        byte[] hello = {'h', 'e', 'l', 'l', 'o'};
        byte[] envelope = EnvelopeTest.seal(Map.of(), hello);
        List<CanFrame> written = List.of(fragment(envelope, 0), fragment(envelope, 1));

        List<CanFrame> fragments = example("bulk", written);
        ByteBuffer joined =
                ByteBuffer.allocate(Envelope.declaredLength(fragments.get(0).data(), 8, new Terms.Bulk(5, 3)));
        fragments.forEach(fragment -> joined.put(fragment.data(), 1, fragment.length() - 1));

        assertThat(Envelope.open(joined.array())).isEqualTo(new Envelope.Contents(Map.of(), ByteBuffer.wrap(hello)));
    }

    private void checkSignal(String name, ControlWord signal, long word) {
        assertThat(example(name, List.of(signal.write(CLASSIC, 0, word, new CanFrame())))
                        .get(0))
                .extracting(ControlWord::of, ControlWord::word)
                .containsExactly(signal, word);
    }

    private void checkRequest(String name, int id, Request request) {
        List<CanFrame> written = Buses.segments(CLASSIC, Priority.REQUEST, NODE, id, ControlCodec.encode(id, request));

        assertThat(ControlCodec.decodeRequest(join(example(name, written))))
                .isEqualTo(new Request.Numbered(id, request));
    }

    private void checkNotice(String name, int serial, Notice notice) {
        List<CanFrame> written = Buses.segments(CLASSIC, Priority.MASTER, 0, serial, ControlCodec.encode(notice));

        assertThat(ControlCodec.decodeNotice(join(example(name, written)))).isEqualTo(notice);
    }

    /** Returns the page's frames, having checked that they are the ones written. */
    private List<CanFrame> example(String name, List<CanFrame> written) {
        List<CanFrame> documented = unchecked.remove(name);
        assertThat(documented).as(name).hasToString(written.toString());
        return documented;
    }

    private static byte[] join(List<CanFrame> segments) {
        Segments reader = new Segments();
        assertThat(segments).map(reader::read).endsWith(COMPLETE);
        return reader.message();
    }

    private static CanFrame fragment(byte[] envelope, int index) {
        byte[] data = new byte[8];
        data[0] = Envelope.fragmentHeader(index == 0, 127 + index);
        System.arraycopy(envelope, 7 * index, data, 1, 7);
        return frame(Priority.FIRST_BULK + 2, NODE, 10, data);
    }

    private static CanFrame parse(String line) {
        int id = HexFormat.fromHexDigits(line, 0, 8);
        return frame(
                Identifier.priority(id),
                Identifier.node(id),
                Identifier.tag(id),
                HexFormat.of().parseHex(line.substring(9)));
    }

    private static CanFrame frame(int priority, int node, int tag, byte... data) {
        CanFrame frame = CLASSIC.reset(new CanFrame(), Identifier.of(priority, node, tag), data.length);
        System.arraycopy(data, 0, frame.data(), 0, data.length);
        return frame;
    }
}

package dev.cantus.simulator.firmware;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanController;
import dev.cantus.can.CanFrame;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Contexts;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.control.ControlCodec;
import dev.cantus.protocol.control.Segments;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The C library writes, or acts on, each example in docs/reference/protocol.md. The test plays the master. */
class CSpecificationTest {
    static final Path PAGE = Path.of("../../../docs/reference/protocol.md");
    private static final Pattern EXAMPLE = Pattern.compile("(?m)^# ([a-z ]+): .*\\R((?:\\p{XDigit}{8}#.*\\R)+)");
    private static final long MS = 1_000_000;
    private static final BitTiming TIMING = BitTiming.classic(500_000);
    private static final BusParameters BUS = new BusParameters(TIMING, true, 10 * MS, MS, 0);
    private static final Terms.Periodic SPEED = new Terms.Periodic(2, 20 * MS, 10 * MS, Terms.Periodic.OPEN_PHASE, 0);
    private static final Terms.Sporadic ALARM = new Terms.Sporadic(1, 25 * MS, 25 * MS);
    private static final Terms.Soft KEY = new Terms.Soft(1, 40 * MS, Terms.Soft.NO_EXPIRY);
    private static final Terms.Bulk LOG = new Terms.Bulk(6, 3);

    private final Map<String, List<String>> examples = new HashMap<>();
    private final Set<String> checked = new HashSet<>();
    private CNode node;
    private String header;
    private int cycle;
    private int nowUs;
    private int requests;

    @Test
    void everyExampleAgreesWithTheLibrary() throws IOException {
        EXAMPLE.matcher(Files.readString(PAGE))
                .results()
                .forEach(example ->
                        examples.put(example.group(1), example.group(2).lines().toList()));

        checkJoiningAndAPeriodicStream();
        checkWhoContends();
        checkPublishedEvents();
        checkReceivedEvents();

        assertThat(checked).isEqualTo(examples.keySet());
    }

    private void checkJoiningAndAPeriodicStream() {
        start(
                true,
                StreamSpec.subscriber("lock", KEY),
                StreamSpec.publisher("speed", SPEED).with("-", Map.of("unit", "rpm")));
        hear(example("probe"));
        assertThat(nextCycle()).isEqualTo(example("answer"));
        hear(example("assign"));
        trigger(++cycle, "");
        // Another node's three requests use up the control budget.
        Collections.nCopies(3, example("hello")).forEach(this::hear);
        assertThat(sent()).isEmpty();
        assertThat(nextCycle()).isEqualTo(example("declaring hello"));
        tell(6, new Notice.Done(5, 1, 0, 0));
        assertThat(nextFrames(1)).isEqualTo(example("subscribe"));
        tell(7, new Notice.Done(5, 2, 1, 0));
        assertThat(nextFrames(4)).isEqualTo(example("announce"));
        hear(example("described"));
        hear(example("done"));
        assertThat(node.state(1)).isEqualTo(CNode.State.READY);

        runTo(1029 + 512);
        node.publish(1, new byte[] {0x0B, (byte) 0xB8}, nowUs);
        play(example("trigger"));
        assertThat(node.waitUs(nowUs) + nowUs - cycle * 10_000).isBetween(7496, 7500);
        assertThat(sent()).isEmpty();
        List<String> periodic = new ArrayList<>(inTheHardWindow());
        nextCycle();
        trigger(++cycle, "04");
        periodic.addAll(inTheHardWindow());
        assertThat(periodic).isEqualTo(example("periodic"));

        runTo(1029 + 1024);
        play(example("retime"));
        assertThat(IntStream.rangeClosed(1, 10).filter(ahead -> nextCycle().contains("00E14007#0BB8")))
                .containsExactly(1, 5);

        node.setOpen(1, false);
        assertThat(nextFrames(1)).isEqualTo(example("withdraw"));
        hear(example("gone"));
        tell(2, new Notice.Done(5, 4, 0, 0));
        node.setOpen(1, true);
        nextFrames(4);
        hear(example("refused"));
        assertThat(node.state(1)).isEqualTo(CNode.State.REFUSED);
        assertThat(node.losses(CNode.Loss.BAD_FRAME)).isZero();
        node.close();
    }

    private void checkWhoContends() {
        for (int number : List.of(3, 4, 5, 6, 7, 9)) {
            for (String name : List.of("paged trigger", "burst")) {
                start(false);
                runTo(1029 + 512);
                hear(List.of("00600803#2534E2DE1DEC000" + number));
                play(example(name));

                assertThat(!sent().isEmpty())
                        .as("%s, node %d", name, number)
                        .isEqualTo((name.equals("burst") ? List.of(4, 5, 9) : List.of(4, 5, 6)).contains(number));
                node.close();
            }
        }
    }

    private void checkPublishedEvents() {
        join(
                List.of(8, 300, 9, 10),
                StreamSpec.publisher("a", ALARM),
                StreamSpec.publisher("b", ALARM),
                StreamSpec.publisher("c", KEY),
                StreamSpec.publisher("d", LOG));
        assertThat(nextFrames(1)).isEqualTo(example("keep alive"));

        node.publish(0, new byte[] {0x2A}, nowUs);
        // The library has no choices of attributes, so its event lacks that byte.
        assertThat(nextCycle()).map(frame -> frame + "01").isEqualTo(example("sporadic"));

        for (int ageUs : List.of(0, 39_000)) {
            trigger(++cycle, "");
            node.publish(2, new byte[] {0x2A}, nowUs - ageUs);
            assertThat(sent()).containsExactly(example("soft").get(ageUs == 0 ? 0 : 1));
        }

        // Three fragments, and 62 times two, bring the sequence to 127.
        for (int i = 0; i <= 62; i++) {
            node.publish(3, new byte[i == 0 ? 6 : 0], nowUs);
            nextCycle();
        }
        node.publish(3, "hello".getBytes(UTF_8), nowUs);
        assertThat(nextCycle()).isEqualTo(example("bulk"));
        node.close();
    }

    private void checkReceivedEvents() {
        join(
                List.of(8, 9, 10),
                StreamSpec.subscriber("a", ALARM),
                StreamSpec.subscriber("c", KEY),
                StreamSpec.subscriber("d", LOG));

        Stream.of("sporadic", "soft", "bulk").map(this::example).forEach(this::hear);

        assertThat(node.takeCalls())
                .map(call -> call.stream() + " " + call.payload())
                .containsExactly("0 2a", "1 2a", "1 2a", "2 68656c6c6f");
        node.close();
    }

    private void start(boolean abortable, StreamSpec... streams) {
        node = new CNode(
                Harness.load(false), "door", TIMING, new CanController(50_000, 1, 20_000), true, List.of(streams));
        header = abortable ? "0290C000" : "0290C000800000";
        cycle = 1029;
        nowUs = cycle * 10_000 + 1000;
        hear(abortable ? example("parameters") : List.of("00600800#0027100003E80000"));
        hear(example("clock"));
    }

    /** Starts node 5, and grants each of its streams a tag. */
    private void join(List<Integer> tags, StreamSpec... streams) {
        start(true, streams);
        hear(example("assign"));
        nextCycle();
        requests = 1;
        tell(requests, new Notice.Done(5, requests, 0, 0));
        for (int i = 0; i < streams.length; i++) {
            IntStream.range(0, 3).forEach(unused -> nextCycle());
            requests++;
            tell(
                    requests,
                    new Notice.Described(
                            new StreamInfo(5, tags.get(i), tags.get(i), streams[i].terms(), Contexts.NONE, 1, 0)));
            tell(requests, new Notice.Done(5, requests, tags.get(i), 1));
        }
    }

    private List<String> example(String name) {
        checked.add(name);
        return requireNonNull(examples.get(name), name);
    }

    private void tell(int serial, Notice notice) {
        byte[] message = ControlCodec.encode(notice);
        for (int i = 0; i < Segments.count(BUS, message); i++) {
            CanFrame frame = new CanFrame();
            Segments.write(BUS, Priority.MASTER, 0, serial, message, i, frame);
            node.receive(frame, nowUs);
        }
    }

    private void hear(List<String> frames) {
        frames.forEach(text -> node.receive(frame(text), nowUs));
    }

    /** Plays the pages of this cycle's trigger, as late as they say. */
    private void play(List<String> pages) {
        nowUs = cycle * 10_000 + (pages.get(0).contains("#0290") ? 100 : 0);
        for (String page : pages) {
            nowUs += (int) (TIMING.exactNs(frame(page)) / 1000);
            node.receive(frame(page), nowUs);
        }
    }

    private void trigger(int number, String slots) {
        play(List.of("%08X#%s%s".formatted(0x200 | number % 512, header, slots)));
    }

    /** Runs to the start of a cycle. Its triggers name slot 2, so that no stream seems to be forgotten, and it leaves that unsent. */
    private void runTo(int target) {
        while (++cycle < target) {
            trigger(cycle, "04");
            sent();
        }
        nowUs = cycle * 10_000 + 10;
        sent();
    }

    private List<String> nextCycle() {
        trigger(++cycle, "");
        return sent();
    }

    private List<String> nextFrames(int count) {
        List<String> frames = new ArrayList<>();
        for (int i = 0; i < 200 && frames.size() < count; i++) {
            frames.addAll(nextCycle());
        }
        return frames;
    }

    private List<String> inTheHardWindow() {
        nowUs = cycle * 10_000 + 7500;
        return sent();
    }

    private List<String> sent() {
        List<String> frames = new ArrayList<>();
        CanFrame frame = new CanFrame();
        for (int mailbox; (mailbox = node.transmit(nowUs, frame)) >= 0; ) {
            frames.add(frame.toString());
            nowUs += (int) (TIMING.exactNs(frame) / 1000);
            node.sent(mailbox, nowUs);
        }
        return frames;
    }

    private static CanFrame frame(String text) {
        byte[] data = HexFormat.of().parseHex(text.substring(9));
        CanFrame frame = new CanFrame().reset(HexFormat.fromHexDigits(text, 0, 8), true, false, data.length);
        System.arraycopy(data, 0, frame.data(), 0, data.length);
        return frame;
    }
}

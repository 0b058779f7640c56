package dev.cantus.simulator.firmware;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cantus.api.Bulk;
import dev.cantus.api.Event;
import dev.cantus.api.EventChannels;
import dev.cantus.api.Fault;
import dev.cantus.api.Field;
import dev.cantus.api.Periodic;
import dev.cantus.api.Publisher;
import dev.cantus.api.RequestChannel;
import dev.cantus.api.Soft;
import dev.cantus.api.Sporadic;
import dev.cantus.can.CanController;
import dev.cantus.node.spi.NodeFacade;
import dev.cantus.protocol.DirectoryPage;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Progress;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.trigger.Trigger;
import dev.cantus.simulator.fixtures.Recorder;
import dev.cantus.simulator.fixtures.TextBus;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** One C node beside the real master and a gateway, in virtual time. */
class CNodeTest {
    private static final long MS = 1_000_000;
    private static final Terms.Periodic FAST = new Terms.Periodic(2, 20 * MS, 20 * MS, Terms.Periodic.OPEN_PHASE, 0);
    private static final Terms.Soft KEY = new Terms.Soft(1, 50 * MS, 100 * MS);
    private static final CanController ONE_MAILBOX = new CanController(50_000, 1, 50_000);
    private static final String QUEUED = "bitrate: 500k, cycle: 10ms, host-latency: 1ms, abortable: false";

    record Heat(@Field(unit = "C") short heat) {}

    private final List<CNode.Call> calls = new ArrayList<>();
    private TextBus bus;
    private EventChannels gateway;
    private Microcontroller device;

    @AfterEach
    void freeTheNode() {
        if (device != null) {
            device.crash();
        }
    }

    @Test
    void theJoinInTheSpecificationIsWhatCrossesTheBus() throws IOException {
        start(QUEUED, StreamSpec.publisher("speed", FAST));
        List<String> frames = new ArrayList<>();
        bus.simulation.tap((frame, endNs) -> frames.add(frame.toString()));
        bus.run(600);
        String page = Files.readString(CSpecificationTest.PAGE);
        List<String> documented = Pattern.compile("(?m)^\\p{XDigit}{8}#\\p{XDigit}*")
                .matcher(page.substring(page.indexOf("## A whole join")))
                .results()
                .map(MatchResult::group)
                .toList();

        assertThat(frames).containsSubsequence(documented);
        assertThat(frames.subList(0, frames.indexOf(documented.get(documented.size() - 1))))
                .filteredOn(frame -> Identifier.node(HexFormat.fromHexDigits(frame, 0, 8)) > 0)
                .isSubsetOf(documented);
    }

    @ParameterizedTest
    @ValueSource(strings = {QUEUED, "bitrate: 500k, cycle: 10ms, abortable: true", QUEUED + ", data-bitrate: 2M"})
    void allClassesGoBothWays(String settings) {
        Terms.Sporadic alarm = new Terms.Sporadic(1, 100 * MS, 100 * MS);
        Terms.Bulk log = new Terms.Bulk(300, 3);
        List<Terms> terms = List.of(FAST, alarm, KEY, log);
        start(
                settings,
                IntStream.range(0, 8)
                        .mapToObj(i -> i < 4
                                ? StreamSpec.publisher("up" + i, terms.get(i))
                                : StreamSpec.subscriber("down" + i % 4, terms.get(i % 4)))
                        .toArray(StreamSpec[]::new));
        List<Recorder> up = IntStream.range(0, 4)
                .mapToObj(i -> bus.subscribe("g", "up" + i))
                .toList();
        List<Publisher> down = List.of(
                gateway.hardRealTime("down0")
                        .announce(Periodic.every(Duration.ofMillis(20)).bytes(2), fault -> {}),
                gateway.hardRealTime("down1")
                        .announce(Sporadic.atMostEvery(Duration.ofMillis(100)).bytes(1), fault -> {}),
                gateway.softRealTime("down2")
                        .announce(Soft.within(Duration.ofMillis(50)).bytes(1), fault -> {}),
                gateway.nonRealTime("down3").announce(Bulk.upTo(300), fault -> {}));
        bus.run(3000);
        List<byte[]> payloads =
                terms.stream().map(each -> new byte[each.bytes()]).toList();
        payloads.forEach(new Random(1)::nextBytes);

        for (int i = 0; i < 4; i++) {
            assertThat(device.publish(i, payloads.get(i))).isEqualTo(CNode.Result.TAKEN);
            down.get(i)
                    .publish(
                            ByteBuffer.wrap(payloads.get(i)),
                            i < 2 ? Map.of() : Map.of("origin", "x".repeat(130), "empty", ""));
        }
        bus.run(1500);

        for (int i = 0; i < 4; i++) {
            assertThat(up.get(i).events).map(Event::payload).contains(payloads.get(i));
            assertThat(calls)
                    .contains(new CNode.Call(
                            4 + i, CNode.Kind.DATA, HexFormat.of().formatHex(payloads.get(i))));
        }
        assertThat(Stream.of(CNode.Loss.BAD_FRAME, CNode.Loss.INCOMPLETE, CNode.Loss.MISSED)
                        .map(device.node::losses))
                .containsOnly(0);
    }

    @Test
    void whatItCannotTakeOrSendInTimeIsCounted() {
        start(
                QUEUED,
                StreamSpec.publisher("alarm", new Terms.Sporadic(1, 100 * MS, 100 * MS)),
                StreamSpec.publisher("key", KEY));
        assertThat(device.publish(1, new byte[1])).isEqualTo(CNode.Result.NOT_READY);
        bus.run(1000);

        device.stall(Duration.ofMillis(200));
        assertThat(List.of(
                        device.publish(0, new byte[1]), device.publish(0, new byte[1]), device.publish(1, new byte[2])))
                .containsExactly(CNode.Result.TAKEN, CNode.Result.TOO_SOON, CNode.Result.WRONG_SIZE);
        assertThat(IntStream.range(0, 9).mapToObj(i -> device.publish(1, new byte[1])))
                .endsWith(CNode.Result.TAKEN, CNode.Result.QUEUE_FULL);
        bus.run(500);

        assertThat(Stream.of(CNode.Loss.NOT_TAKEN, CNode.Loss.EXPIRED, CNode.Loss.MISSED)
                        .map(device.node::losses))
                .containsExactly(4, 8, 1);
    }

    @Test
    void anEventIsNotOldForAStampThatIsALittleAheadNorRecentForAClockThatHasWrapped() {
        start(
                QUEUED.replace("10ms", "1s"),
                StreamSpec.publisher("alarm", new Terms.Sporadic(1, 60_000 * MS, 60_000 * MS)),
                StreamSpec.publisher("key", new Terms.Soft(1, 2000 * MS, 5000 * MS)));
        Recorder key = bus.subscribe("g", "key");
        bus.run(120_000);
        device.node.publish(1, new byte[1], device.nowUs() + 500_000);
        device.publish(0, new byte[1]);
        bus.run((1L << 32) / 1000 + 10);

        assertThat(key.events).hasSize(1);
        assertThat(device.publish(0, new byte[1])).isEqualTo(CNode.Result.TAKEN);
    }

    @ParameterizedTest
    @ValueSource(strings = {"close", "close close", "overrun close", "close open close"})
    void aClosedStreamIsWithdrawnWhateverCameBefore(String steps) {
        start(QUEUED, StreamSpec.publisher("speed", FAST));
        bus.run(1000);

        for (String step : steps.split(" ", -1)) {
            if (step.equals("overrun")) {
                device.node.overrun();
            } else {
                device.node.setOpen(0, step.equals("open"));
            }
        }
        bus.run(300);

        assertThat(bus.simulation.grants().roster().streams()).hasSize(1);
    }

    @Test
    void aSpecBeyondItsLimitsIsRefusedAtOnce() {
        start(QUEUED, StreamSpec.publisher("speed", FAST));

        assertThat(List.of(
                        StreamSpec.publisher("x".repeat(201), KEY),
                        StreamSpec.publisher("", KEY),
                        StreamSpec.publisher("late", new Terms.Soft(1, 3_600_000 * MS, Terms.Soft.NO_EXPIRY))))
                .allSatisfy(spec -> assertThatThrownBy(() -> power(spec)).hasMessageContaining("cantus_init"));
    }

    @Test
    void aStallCostsNoInstanceThatHasTimeForASecondChance() {
        start(
                QUEUED,
                StreamSpec.publisher("slow", new Terms.Periodic(2, 100 * MS, 100 * MS, Terms.Periodic.OPEN_PHASE, 0)));
        device.publish(0, new byte[2]);
        Recorder slow = bus.subscribe("g", "slow");
        bus.run(2000);
        int before = slow.events.size();

        for (int i = 0; i < 20; i++) {
            device.stall(Duration.ofMillis(25));
            bus.run(205);
        }

        assertThat(slow.events).hasSize(before + 41);
        assertThat(slow.faults).noneMatch(Fault.Missing.class::isInstance);
    }

    @Test
    void anOperatorsChangeOutlastsItsRestartAndARemovalHoldsUntilItAsksAgain() {
        start(QUEUED, StreamSpec.publisher("speed", FAST));
        bus.run(1000);
        Request.Target target = new Request.Target("speed", "door", 0);
        var unused = bus.host("g").facade().ask(new Request.Change(target, 50 * MS, 50 * MS));
        bus.run(500);
        device.crash();
        power(StreamSpec.publisher("speed", FAST));
        assertThat(releasesInASecond()).isEqualTo(20);

        device.crash();
        power(StreamSpec.publisher("speed", new Terms.Periodic(2, 40 * MS, 40 * MS, Terms.Periodic.OPEN_PHASE, 0)));
        assertThat(releasesInASecond())
                .as("with other terms than it last announced")
                .isEqualTo(25);

        unused = bus.host("g").facade().ask(new Request.Remove(target));
        assertThat(releasesInASecond()).isZero();
        assertThat(device.node.state(0)).isEqualTo(CNode.State.REFUSED);
        device.setOpen(0, true);
        assertThat(releasesInASecond()).isEqualTo(25);
    }

    @ParameterizedTest
    @CsvSource({"heat:i16 C, true", "heat:i16 K, false", "heat:i16, false", "warmth:i16 C, false"})
    void fieldsAreDescribedToGatewaysAndCheckedAgainstTheirs(String fields, boolean agree) {
        Terms.Soft terms = new Terms.Soft(2, 50 * MS, Terms.Soft.NO_EXPIRY);
        start(
                QUEUED,
                StreamSpec.publisher("up", terms).with("heat:i16 C", Map.of()),
                StreamSpec.subscriber("down", terms).with(fields, Map.of()));
        Recorder up = bus.subscribe("g", "up");
        var down = gateway.typed("down", Heat.class).announce(Soft.within(Duration.ofMillis(50)), fault -> {});
        NodeFacade.DirectoryView directory = bus.host("g").facade().readDirectory("");
        bus.run(7000);

        device.publish(0, new byte[] {1, 2});
        down.publish(new Heat((short) 258));
        bus.run(100);

        assertThat(up.events.get(0).values()).hasToString("{heat=258}");
        assertThat(calls)
                .map(CNode.Call::kind)
                .contains(agree ? CNode.Kind.DATA : CNode.Kind.REFUSAL)
                .doesNotContain(agree ? CNode.Kind.REFUSAL : CNode.Kind.DATA);
        assertThat(directory.current().entry("down").subscribers())
                .map(DirectoryPage.Subscribed::layout)
                .containsExactly(fields);
    }

    @Test
    void itServesTwoCallersAtOnceAndRunsNoRequestTwice() {
        Terms.Bulk terms = new Terms.Bulk(72, 1);
        start(
                QUEUED,
                StreamSpec.subscriber("cantus/call/add", terms),
                StreamSpec.subscriber("cantus/call/add", terms),
                StreamSpec.publisher("cantus/reply/add", terms)
                        .with("-", Map.of("cantus:claim", "", "cantus:reply", "", "cantus:request", "")));
        List<RequestChannel<byte[], byte[]>> callers = Stream.of(
                        gateway, bus.simulation.network().start("other").channels())
                .map(channels -> channels.requests("add", byte[].class, byte[].class))
                .toList();
        bus.run(3000);
        bus.simulation.faults().inconsistencyRates(0, 0.2);

        List<CompletableFuture<byte[]>> replies = callers.stream()
                .map(caller -> caller.call(new byte[40], Duration.ofSeconds(5)))
                .toList();
        CompletableFuture<byte[]> empty = callers.get(0).call(new byte[0], Duration.ofSeconds(5));
        bus.run(4000);

        assertThat(replies)
                .allSatisfy(reply -> assertThat(reply.getNow(null)).hasSize(40).containsOnly(1));
        assertThatThrownBy(() -> empty.getNow(null)).hasMessageContaining("empty");
        assertThat(calls).filteredOn(call -> call.kind() == CNode.Kind.DATA).hasSize(3);
    }

    @Test
    void aReasonThatIsTooLongForTheReplyIsCut() {
        start(
                QUEUED,
                StreamSpec.subscriber("cantus/call/add", new Terms.Bulk(9, 1)),
                StreamSpec.publisher("cantus/reply/add", new Terms.Bulk(11, 1))
                        .with("-", Map.of("cantus:claim", "", "cantus:reply", "", "cantus:request", "")));
        RequestChannel<byte[], byte[]> caller = gateway.requests("add", byte[].class, byte[].class);
        bus.run(3000);

        CompletableFuture<byte[]> empty = caller.call(new byte[0], Duration.ofSeconds(5));
        bus.run(2000);

        assertThatThrownBy(() -> empty.getNow(null)).hasMessageEndingWith(" emp");
    }

    @Test
    void itKeepsItsLeaseAndItsSporadicStreamsWhileItIsSilentAndJoinsAgainAfterTheMastersRestart() {
        start(
                QUEUED,
                IntStream.range(0, 5)
                        .mapToObj(i -> StreamSpec.publisher("alarm" + i, new Terms.Sporadic(1, 2000 * MS, 2000 * MS)))
                        .toArray(StreamSpec[]::new));
        bus.run(2000);
        List<Roster.Entry> streams = bus.simulation.grants().roster().streams();

        assertThat(bus.run(100_000).frames).noneMatch(frame -> frame.priority() == Priority.JOIN);
        assertThat(bus.simulation.grants().roster().streams()).hasSize(6).isEqualTo(streams);

        bus.simulation.crash("g");
        bus.run(50_000);
        assertThat(device.node.number()).isEqualTo(Identifier.ANONYMOUS);
        bus.simulation.restart("g");
        bus.run(4000);
        assertThat(device.publish(4, new byte[1])).isEqualTo(CNode.Result.TAKEN);
    }

    @Test
    void aWindowThatOnlyItUsesDoesNotWaitForAGateway() {
        start(
                QUEUED,
                StreamSpec.publisher("speed", new Terms.Periodic(1, 10 * MS, 10 * MS, Terms.Periodic.OPEN_PHASE, 0)));
        List<Long> marginsNs = new ArrayList<>();
        Trigger trigger = new Trigger(bus.compiled.bus());
        bus.run(1000);
        bus.simulation.tap((frame, endNs) -> {
            if (Identifier.priority(frame.id()) == Priority.TRIGGER
                    && trigger.readPage(frame, endNs) == Progress.COMPLETE) {
                marginsNs.add(10 * MS
                        - trigger.hardStartNs()
                        - trigger.slotCount() * bus.compiled.bus().frameNs(1));
            }
        });
        bus.run(1000);

        assertThat(marginsNs)
                .filteredOn(ns -> ns >= MS)
                .as("beside the gateway's own stream")
                .hasSize(1);
        assertThat(marginsNs)
                .filteredOn(ns -> ns < MS)
                .hasSize(99)
                .allSatisfy(ns -> assertThat(ns).as("its latency and its gap").isBetween(100_000L, 103_000L));
    }

    /** The gateway's own stream is there since a network needs one. */
    private void start(String settings, StreamSpec... streams) {
        bus = new TextBus("bus: {" + settings
                + "}\nnodes: [g]\nchannels:\n  tick: {class: hrt, publisher: g, bytes: 1, period: 1s}\n");
        gateway = bus.host("g").channels();
        power(streams);
    }

    private void power(StreamSpec... streams) {
        device = new Microcontroller(
                bus.simulation.network(), "door", Harness.load(false), ONE_MAILBOX, List.of(streams), 1);
        device.onCall(calls::add);
        if (streams[0].terms().equals(FAST) && streams.length == 1) {
            device.publish(0, new byte[] {0x0B, (byte) 0xB8});
        }
    }

    private long releasesInASecond() {
        bus.run(1000);
        calls.clear();
        bus.run(1000);
        return calls.stream().filter(call -> call.kind() == CNode.Kind.RELEASE).count();
    }
}

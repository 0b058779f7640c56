package dev.cantus.protocol.control;

import static dev.cantus.protocol.Buses.MS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.Contexts;
import dev.cantus.protocol.DirectoryPage;
import dev.cantus.protocol.HeldStream;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

public class ControlCodecTest {
    private static final long DAY = Terms.MAX_TIME_NS;
    private static final Contexts FULLEST = new Contexts(Map.of("k", "v".repeat(249)), List.of());
    private static final Contexts CHOICES =
            new Contexts(Map.of("unit", "°C", "", ""), List.of(Map.of("a", "1", "b", "2"), Map.of()));
    private static final List<Terms> TERMS = List.of(
            new Terms.Periodic(0, 1000, 1000, Terms.Periodic.OPEN_PHASE, 0),
            new Terms.Periodic(8, 10 * MS, 5 * MS, 0, 1),
            new Terms.Periodic(Terms.Bulk.MAX_BYTES, DAY, DAY, DAY - 1000, 255),
            new Terms.Sporadic(64, 1999, DAY),
            new Terms.Soft(8, MS, Terms.Soft.NO_EXPIRY),
            new Terms.Soft(8, MS, DAY),
            new Terms.Bulk(Terms.Bulk.MAX_BYTES, 5));

    public static List<Request> requests() {
        List<Request> requests = new ArrayList<>(List.of(
                new Request.Hello("Tür 🚪", true),
                new Request.Subscribe("a/b"),
                new Request.Withdraw(16_383),
                new Request.Holds(
                        1L << 39,
                        true,
                        IntStream.range(0, Request.Holds.MAX_TAGS)
                                .mapToObj(i -> 255 * i)
                                .toList()),
                new Request.Restore(
                        (1L << 48) - 1, new Announcement("é".repeat(100), 31, TERMS.get(2), FULLEST), DAY, DAY),
                new Request.RestorePolicy("dm"),
                new Request.Browse("é".repeat(100), 1L << 39, 1L << 39),
                new Request.Subscriptions(List.of(
                        new Request.Subscriptions.Entry(16_383, true, "a:u8"),
                        new Request.Subscriptions.Entry(0, false, ""))),
                new Request.Preview(new Request.Announce(new Announcement("é".repeat(100), 31, TERMS.get(2), FULLEST))),
                new Request.Preview(new Request.Change(new Request.Target("a", "b", 1), DAY, 0)),
                new Request.ForgetNode("door"),
                new Request.ForgetSubject("a/b")));
        for (Terms terms : TERMS) {
            requests.add(new Request.Announce(new Announcement("s", 0, terms, CHOICES)));
            requests.add(new Request.Announce(new Announcement("é".repeat(100), 31, terms, FULLEST)));
        }
        return requests;
    }

    public static List<Notice> notices() {
        List<Notice> notices = new ArrayList<>(List.of(
                new Notice.Gone(126, 16_383, Notice.Gone.Why.WITHDRAWN),
                new Notice.Done(
                        1,
                        127,
                        128,
                        4064,
                        Collections.nCopies(
                                Notice.Done.MAX_HELD,
                                new HeldStream(
                                        (1L << 42) - 1,
                                        16_383,
                                        new Terms.Sporadic(64, DAY, DAY),
                                        2047,
                                        (1L << 40) - 1))),
                new Notice.Done(
                        1,
                        2,
                        0,
                        0,
                        List.of(new HeldStream(
                                3, 4, new Terms.Periodic(8, 5000, 4000, Terms.Periodic.OPEN_PHASE, 255), 6, 7))),
                new Notice.Census(1L << 39),
                new Notice.Refused(2, 0, "r".repeat(400))));
        for (Terms terms : TERMS) {
            notices.add(new Notice.Described(new StreamInfo(0, 1, 2, terms, CHOICES, 3, 4)));
            notices.add(
                    new Notice.Described(new StreamInfo(126, 16_383, 16_382, terms, FULLEST, 2047, (1L << 40) - 1)));
        }
        return notices;
    }

    @ParameterizedTest
    @MethodSource("requests")
    void aRequestFitsTheSegmentsAndComesBackWhateverFollowsIt(Request request) {
        assertReadsBack(
                ControlCodec.encode(127, request), ControlCodec::decodeRequest, new Request.Numbered(127, request));
    }

    @ParameterizedTest
    @MethodSource("notices")
    void aNoticeFitsTheSegmentsAndComesBackWhateverFollowsIt(Notice notice) {
        assertReadsBack(ControlCodec.encode(notice), ControlCodec::decodeNotice, notice);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 3})
    void aMessageOfReleaseOneReadsAsBeforeWithOrWithoutPadding(int padding) {
        assertThat(ControlCodec.decodeRequest(HexFormat.of().parseHex("010104646F6F72" + "00".repeat(padding)))
                        .request())
                .isEqualTo(new Request.Hello("door", false));
        assertThat(ControlCodec.decodeNotice(HexFormat.of().parseHex("0305030701" + "00".repeat(padding))))
                .isEqualTo(new Notice.Done(5, 3, 7, 1));
    }

    @Test
    void aPageOfTheDirectoryComesBackAndItsLargestRowFits() {
        DirectoryPage.Row largest = new DirectoryPage.Published(
                new StreamInfo(126, 16_383, 16_382, TERMS.get(2), FULLEST, 2047, (1L << 40) - 1));
        Notice notice = new Notice.Done(
                1,
                2,
                0,
                0,
                List.of(),
                new DirectoryPage(
                        DirectoryPage.Extent.PART,
                        1L << 39,
                        1L << 39,
                        List.of(
                                largest,
                                new DirectoryPage.NodeName(3, "door"),
                                new DirectoryPage.SubjectName(7, "a/b"),
                                new DirectoryPage.Subscribed(3, 7, "a:u8"),
                                new DirectoryPage.Removed(largest.key()))));
        byte[] bytes = ControlCodec.encode(notice);

        assertThat(bytes.length).isLessThanOrEqualTo(Segments.MAX_MESSAGE_BYTES);
        assertThat(ControlCodec.decodeNotice(Arrays.copyOf(bytes, bytes.length + 3)))
                .isEqualTo(notice);
    }

    @Test
    void aLongReasonIsCutToFit() {
        byte[] bytes = ControlCodec.encode(new Notice.Refused(1, 1, "€".repeat(1000)));

        assertThat(bytes.length).isLessThanOrEqualTo(Segments.MAX_MESSAGE_BYTES);
        assertThat(((Notice.Refused) ControlCodec.decodeNotice(bytes)).reason())
                .startsWith("€".repeat(133))
                .endsWith("...");
    }

    @ParameterizedTest
    @CsvSource({
        "7F01, unknown request",
        "020100, cannot be empty",
        "020102610A, control characters",
        "0401FFFFFFFF0F, too large",
        "0401FFFFFFFFFFFFFF01, too long",
        "030101610009, unknown kind of stream",
        "03010161200401010000, at most 32 publishers",
        "03010161000401060000, priority",
        "0301016100020100010000, minimum interval",
        "030101610001080A0B00000000, deadline is longer",
        "030101610001080A0A0B000000, phase"
    })
    void aRequestThatBreaksARuleIsRefusedWithIt(String hex, String rule) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> ControlCodec.decodeRequest(HexFormat.of().parseHex(hex)))
                .withMessageContaining(rule);
    }

    @Test
    void namesAndAttributesAreLimitedInBytes() {
        assertThatIllegalArgumentException().isThrownBy(() -> new Request.Subscribe("é".repeat(100) + "x"));
        assertThatIllegalArgumentException().isThrownBy(() -> new Contexts(Map.of("k", "v".repeat(250)), List.of()));
    }

    @Test
    void anEventsAttributesLieOverItsChannels() {
        assertThat(CHOICES.with(Map.of("unit", "K", "a", "1"))).isEqualTo(Map.of("unit", "K", "a", "1", "", ""));
    }

    private static void assertReadsBack(byte[] bytes, Function<byte[], Object> decoder, Object expected) {
        byte[] extended = Arrays.copyOf(bytes, bytes.length + 3);
        extended[bytes.length] = (byte) 0xFF;

        assertThat(bytes.length).isLessThanOrEqualTo(Segments.MAX_MESSAGE_BYTES);
        assertThat(decoder.apply(bytes)).isEqualTo(expected);
        assertThat(decoder.apply(extended)).isEqualTo(expected);
        for (int length = 0; length < bytes.length; length++) {
            byte[] cut = Arrays.copyOf(bytes, length);
            if (!isWholeInReleaseOne(cut, expected)) {
                assertThatIllegalArgumentException().isThrownBy(() -> decoder.apply(cut));
            }
        }
    }

    /** Release 1.1 has added a field at the end of two messages. */
    private static boolean isWholeInReleaseOne(byte[] cut, Object message) {
        if (message instanceof Request.Numbered numbered && numbered.request() instanceof Request.Hello hello) {
            return Arrays.equals(cut, ControlCodec.encode(numbered.id(), new Request.Hello(hello.name(), false)));
        }
        return message instanceof Notice.Done done
                && Arrays.equals(
                        cut,
                        ControlCodec.encode(
                                new Notice.Done(done.node(), done.requestId(), done.subjectTag(), done.streams())));
    }
}

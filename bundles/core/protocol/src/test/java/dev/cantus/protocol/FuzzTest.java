package dev.cantus.protocol;

import static dev.cantus.protocol.Buses.CLASSIC;
import static dev.cantus.protocol.Progress.COMPLETE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.can.CanFrame;
import dev.cantus.protocol.control.ControlCodec;
import dev.cantus.protocol.control.ControlCodecTest;
import dev.cantus.protocol.control.ControlTag;
import dev.cantus.protocol.control.ControlWord;
import dev.cantus.protocol.control.Segments;
import dev.cantus.protocol.trigger.Trigger;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;
import java.util.zip.CRC32;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Whatever is on the bus, a decoder gives a result or an IllegalArgumentException. */
class FuzzTest {
    private static final int ROUNDS = 20_000;

    private final Random random = new Random(6);

    @Test
    void damagedRequestsAreReadOrRefused() {
        fuzz(
                ControlCodecTest.requests().stream()
                        .map(request -> ControlCodec.encode(1, request))
                        .toList(),
                bytes -> {
                    Request.Numbered read = ControlCodec.decodeRequest(bytes);
                    assertThat(ControlCodec.decodeRequest(ControlCodec.encode(read.id(), read.request())))
                            .isEqualTo(read);
                });
    }

    @Test
    void damagedNoticesAreReadOrRefused() {
        fuzz(ControlCodecTest.notices().stream().map(ControlCodec::encode).toList(), ControlCodec::decodeNotice);
    }

    @Test
    void damagedEnvelopesAreReadOrRefusedEvenWithAGoodChecksum() {
        fuzz(
                List.of(
                        EnvelopeTest.seal(Map.of(), new byte[0]),
                        EnvelopeTest.seal(Map.of("a", "b", "c", "d"), new byte[300])),
                bytes -> {
                    if (bytes.length >= Integer.BYTES) {
                        CRC32 crc = new CRC32();
                        crc.update(bytes, 0, bytes.length - Integer.BYTES);
                        ByteBuffer.wrap(bytes).putInt(bytes.length - Integer.BYTES, (int) crc.getValue());
                    }
                    Envelope.open(bytes);
                });
    }

    @Test
    void damagedParametersAreReadOrRefused() {
        byte[] word = ByteBuffer.allocate(Long.BYTES)
                .putLong(ControlWord.parameters(CLASSIC))
                .array();

        fuzz(List.of(word), bytes -> {
            BusParameters bus = ControlWord.parameters(
                    ByteBuffer.wrap(Arrays.copyOf(bytes, Long.BYTES)).getLong(), CLASSIC.timing());
            assertThat(bus.controlFrames()).isBetween(1, 32);
        });
    }

    @ParameterizedTest
    @MethodSource("dev.cantus.protocol.Buses#all")
    void noSequenceOfPagesMakesTheReaderThrow(BusParameters bus) {
        Trigger reader = new Trigger(bus);
        Set<Progress> seen = new HashSet<>();
        int page = 0;
        for (int i = 0; i < ROUNDS; i++) {
            page = nextIndex(page, 16);
            Progress progress = reader.readPage(frame(bus, page << 10 | rarely(1 << 9) | rarely(1)), i);
            seen.add(progress);
            if (progress == COMPLETE) {
                assertThat(reader.hardStartNs()).isBetween(0L, bus.cycleNs());
                assertThat(reader.cycleStartNs()).isLessThan(i);
                assertThat(reader.hasSlot(Integer.MAX_VALUE)).isFalse();
            }
        }
        assertThat(seen).containsExactlyInAnyOrder(Progress.values());
    }

    @ParameterizedTest
    @MethodSource("dev.cantus.protocol.Buses#all")
    void noSequenceOfSegmentsMakesTheReaderThrowOrGrow(BusParameters bus) {
        Segments reader = new Segments();
        Set<Progress> seen = new HashSet<>();
        int index = 0;
        for (int i = 0; i < ROUNDS; i++) {
            index = nextIndex(index, ControlTag.MAX_SEGMENTS);
            seen.add(reader.read(frame(bus, ControlTag.segment(rarely(1), index, rarely(1) == 1))));

            assertThat(reader.message().length).isLessThanOrEqualTo(Segments.MAX_MESSAGE_BYTES + CanFrame.FD_BYTES);
        }
        assertThat(seen).containsExactlyInAnyOrder(Progress.values());
    }

    private void fuzz(List<byte[]> samples, Consumer<byte[]> decoder) {
        int refused = 0;
        for (int i = 0; i < ROUNDS; i++) {
            try {
                decoder.accept(damaged(samples.get(random.nextInt(samples.size()))));
            } catch (IllegalArgumentException e) {
                refused++;
            }
        }
        assertThat(refused).as("damage that reaches both outcomes").isBetween(ROUNDS / 100, ROUNDS - ROUNDS / 100);
    }

    private byte[] damaged(byte[] sample) {
        byte[] bytes =
                Arrays.copyOf(sample, random.nextInt(4) == 0 ? random.nextInt(sample.length + 8) : sample.length);
        for (int left = random.nextInt(4); left > 0 && bytes.length > 0; left--) {
            int from = random.nextInt(random.nextBoolean() ? bytes.length : Math.min(16, bytes.length));
            int to = Math.min(bytes.length, from + 1 + rarely(6));
            Arrays.fill(bytes, from, to, (byte) random.nextInt(256));
        }
        return bytes;
    }

    /** Mostly in order, since a reader drops all else at once. */
    private int nextIndex(int index, int limit) {
        return random.nextInt(12) > 0 ? (index + 1) % limit : random.nextBoolean() ? 0 : random.nextInt(limit);
    }

    private int rarely(int value) {
        return random.nextInt(16) == 0 ? value : 0;
    }

    private CanFrame frame(BusParameters bus, int tag) {
        int bytes = random.nextInt(8) == 0 ? random.nextInt(65) : bus.timing().maxBytes();
        CanFrame frame = new CanFrame().reset(tag, true, bus.timing().fd() || bytes > 8, bytes);
        random.nextBytes(frame.data());
        return frame;
    }
}

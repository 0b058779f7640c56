package dev.cantus.transport.slcan;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.can.CanFrame;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LineCodecTest {
    private final LineCodec lines = new LineCodec();
    private final CanFrame frame = new CanFrame();

    @ParameterizedTest
    @CsvSource({
        "t123201ab, 123#01AB",
        "t7FF0, 7FF#",
        "T000001231FF, 00000123#FF",
        "t1231FFEA5F, 123#FF",
        "d1231FF, 123##0FF",
        "B1FFFFFFF9000102030405060708090A0B, 1FFFFFFF##1000102030405060708090A0B",
        "z, NOTHING",
        "r1232, 123#R2",
        "t8000, NONSENSE",
        "t1232FF, NONSENSE",
        "t1231FG, NONSENSE",
        "t1239000102030405060708090A0B, NONSENSE",
        "T, NONSENSE"
    })
    void aLineIsAFrameOnlyIfAllOfItIsRight(String line, String expected) {
        LineCodec.Found found = read((line + "\r").getBytes(US_ASCII));

        assertThat(found == LineCodec.Found.FRAME ? frame.toString() : found.name())
                .isEqualTo(expected);
    }

    @Test
    void aBellIsARefusal() {
        assertThat(lines.read((byte) 7, frame)).isEqualTo(LineCodec.Found.REFUSAL);
    }

    @Test
    @Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void everyFrameComesBackWhateverDamageWentBefore() {
        var random = new Random(1);
        var sent = new CanFrame();
        var out = ByteBuffer.allocate(LineCodec.MAX_BYTES);
        for (int round = 0; round < 100_000; round++) {
            boolean extended = random.nextBoolean();
            boolean fd = random.nextBoolean();
            sent.reset(random.nextInt(1 << (extended ? 29 : 11)), extended, fd, random.nextInt(fd ? 65 : 9));
            random.nextBytes(sent.data());
            LineCodec.write(sent, out.clear());
            byte[] good = Arrays.copyOf(out.array(), out.position());
            byte[] damaged = Arrays.copyOf(good, random.nextBoolean() ? good.length : 1 + random.nextInt(300));
            for (int edits = random.nextInt(4); edits > 0; edits--) {
                damaged[random.nextInt(damaged.length)] =
                        random.nextBoolean() ? (byte) random.nextInt() : good[random.nextInt(good.length)];
            }

            read(damaged);
            lines.read((byte) '\r', frame);

            assertThat(read(good) == LineCodec.Found.FRAME && frame.sameAs(sent))
                    .as("round %d", round)
                    .isTrue();
        }
    }

    private LineCodec.Found read(byte[] bytes) {
        LineCodec.Found last = LineCodec.Found.NOTHING;
        for (byte next : bytes) {
            last = lines.read(next, frame);
        }
        return last;
    }
}

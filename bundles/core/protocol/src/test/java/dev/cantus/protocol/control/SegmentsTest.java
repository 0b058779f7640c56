package dev.cantus.protocol.control;

import static dev.cantus.protocol.Buses.CLASSIC;
import static dev.cantus.protocol.Buses.FD;
import static dev.cantus.protocol.Progress.BROKEN;
import static dev.cantus.protocol.Progress.COMPLETE;
import static dev.cantus.protocol.Progress.PARTIAL;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.can.CanFrame;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Buses;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Progress;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class SegmentsTest {
    private final Random random = new Random(4);
    private final Segments reader = new Segments();
    private final byte[] message = Buses.randomBytes(random, 20);
    private final List<CanFrame> frames = segments(CLASSIC, 1, message);

    @ParameterizedTest
    @MethodSource("dev.cantus.protocol.Buses#all")
    void aMessageOfAnyLengthComesBackWithOnlyZerosAdded(BusParameters bus) {
        for (int length = 1; length <= Segments.MAX_MESSAGE_BYTES; length++) {
            byte[] sent = Buses.randomBytes(random, length);

            assertThat(read(segments(bus, length, sent)))
                    .containsOnlyOnce(COMPLETE)
                    .endsWith(COMPLETE)
                    .doesNotContain(BROKEN);
            assertThat(reader.message())
                    .isEqualTo(Arrays.copyOf(
                            sent,
                            length / 64 * 64 + (bus.timing().fd() ? CanFrame.paddedLength(length % 64) : length % 64)));
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2})
    void aLostSegmentCostsItsMessageAlone(int lost) {
        assertThat(read(IntStream.range(0, 3)
                        .filter(index -> index != lost)
                        .mapToObj(frames::get)
                        .toList()))
                .doesNotContain(COMPLETE);
        assertThat(read(frames)).containsExactly(PARTIAL, PARTIAL, COMPLETE);
        assertThat(reader.message()).isEqualTo(message);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2})
    void aDoubledSegmentIsHarmless(int doubled) {
        List<CanFrame> heard = new ArrayList<>(frames);
        heard.add(doubled, frames.get(doubled));

        assertThat(read(heard)).containsOnlyOnce(COMPLETE).doesNotContain(BROKEN);
        assertThat(reader.message()).isEqualTo(message);
    }

    @Test
    void aRepeatedRequestOfOneSegmentIsHeardAgain() {
        CanFrame only = segments(CLASSIC, 1, new byte[3]).get(0);

        assertThat(read(List.of(only, only))).containsExactly(COMPLETE, COMPLETE);
    }

    @Test
    void theHalvesOfTwoMessagesAreNotJoined() {
        List<CanFrame> next = segments(CLASSIC, 2, message);

        assertThat(read(List.of(frames.get(0), next.get(1), next.get(2)))).containsExactly(PARTIAL, BROKEN, BROKEN);
    }

    @Test
    void anOverlongMessageIsBroken() {
        assertThat(read(segments(FD, 1, new byte[4096]))).contains(BROKEN).doesNotContain(COMPLETE);
    }

    private List<Progress> read(List<CanFrame> heard) {
        return heard.stream().map(reader::read).toList();
    }

    private static List<CanFrame> segments(BusParameters bus, int serial, byte[] bytes) {
        return Buses.segments(bus, Priority.REQUEST, 5, serial, bytes);
    }
}

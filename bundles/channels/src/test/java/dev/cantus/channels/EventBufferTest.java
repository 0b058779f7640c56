package dev.cantus.channels;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.api.Bulk;
import dev.cantus.node.core.Message;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EventBufferTest {
    private static final int EVENTS = 200_000;

    @Test
    void theOldestMakeRoomAndWhatWasReadTakesNone() {
        var buffer = new EventBuffer(2);
        assertThat(Stream.of(1, 2, 3).map(number -> buffer.add(event(number, 0))))
                .containsExactly(0, 0, 1);

        assertThat(buffer.poll().timeNs()).isEqualTo(2);
        assertThat(buffer.add(event(4, 0))).isZero();
    }

    @Test
    void itHoldsTwoOfTheLargestEvents() {
        var buffer = new EventBuffer(100);
        Message largest = event(0, Bulk.MAX_BYTES);

        assertThat(Stream.of(largest, largest, event(1, 1)).map(buffer::add)).containsExactly(0, 0, 1);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 64})
    @Timeout(60)
    void besideAReaderEachEventIsReadOrCountedAndTheLastIsRead(int capacity) {
        var buffer = new EventBuffer(capacity);
        var dropped = CompletableFuture.supplyAsync(() -> IntStream.rangeClosed(1, EVENTS)
                .map(number -> buffer.add(event(number, 0)))
                .sum());

        List<Long> read = new ArrayList<>();
        for (boolean more = true; more; ) {
            more = !dropped.isDone();
            for (Message next = buffer.next(); next != null; next = buffer.next()) {
                read.add(next.timeNs());
            }
        }

        assertThat(read).isSorted().endsWith((long) EVENTS).hasSize(EVENTS - dropped.join());
    }

    private static Message event(int number, int bytes) {
        return new Message("s", 0, ByteBuffer.allocate(bytes), Map.of(), true, number, 0, 0);
    }
}

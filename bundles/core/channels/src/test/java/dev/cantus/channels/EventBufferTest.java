package dev.cantus.channels;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.api.Bulk;
import dev.cantus.node.spi.BusEvent;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class EventBufferTest {
    private static final int EVENTS = 6_000;
    private static final int BURST = 3;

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
        BusEvent largest = event(0, Bulk.MAX_BYTES);

        assertThat(Stream.of(largest, largest, event(1, 1)).map(buffer::add)).containsExactly(0, 0, 1);
    }

    /** The writer pauses after each burst until its last event has been read, so dropping that one would hang. */
    @Test
    @Timeout(60)
    void besideAReaderEachEventIsReadOrCountedAndTheNewestIsNeverDropped() {
        var buffer = new EventBuffer(1);
        var burstRead = new Semaphore(0);
        var dropped = CompletableFuture.supplyAsync(() -> IntStream.rangeClosed(1, EVENTS)
                .map(number -> {
                    int count = buffer.add(event(number, 0));
                    burstRead.acquireUninterruptibly(number % BURST == 0 ? 1 : 0);
                    return count;
                })
                .sum());

        List<Long> read = new ArrayList<>();
        for (long newest = 0; newest < EVENTS && !Thread.currentThread().isInterrupted(); ) {
            BusEvent next = buffer.next();
            if (next != null) {
                newest = next.timeNs();
                read.add(newest);
                burstRead.release(newest % BURST == 0 ? 1 : 0);
            }
        }

        assertThat(read).isSorted().endsWith((long) EVENTS).hasSize(EVENTS - dropped.join());
    }

    private static BusEvent event(int number, int bytes) {
        return new BusEvent("s", 0, ByteBuffer.allocate(bytes), Map.of(), "", true, number, 0, 0);
    }
}

package dev.cantus.node.ams;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class QueuedBytesTest {
    private static final int MIB = 1 << 20;

    private final AtomicLong node = new AtomicLong();

    @Test
    void oneStreamTakesHalfOfWhatANodeMayQueueAndNoneTheRoomOfAFrame() {
        QueuedBytes first = new QueuedBytes(node);
        QueuedBytes third = new QueuedBytes(node);

        assertThat(fill(first)).isEqualTo(32);
        assertThat(fill(new QueuedBytes(node))).isEqualTo(32);
        assertThat(third.take(MIB)).isFalse();
        assertThat(third.take(64)).isTrue();

        first.giveBack(MIB);
        assertThat(fill(third)).isEqualTo(1);
    }

    private static long fill(QueuedBytes queue) {
        return IntStream.range(0, 1000).takeWhile(unused -> queue.take(MIB)).count();
    }
}

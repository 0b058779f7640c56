package dev.cantus.channels;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.node.spi.EndpointListener.HardInbox;
import dev.cantus.support.thread.ThreadTuning;
import dev.cantus.support.thread.WaitStrategy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class ApplicationThreadsTest {
    private final ApplicationThreads threads = new ApplicationThreads(
            new ThreadTuning(WaitStrategy.SLEEP, ThreadTuning.NO_PRIORITY, ThreadTuning.ANY_CPU));
    private final HardInbox inbox = threads.inbox();

    @AfterEach
    void close() {
        threads.close();
    }

    @Test
    void aHardEventsHandlerRunsOnTheThreadThatTookItFromTheBus() {
        CompletableFuture<Thread> delivering = new CompletableFuture<>();
        CompletableFuture<Thread> handling = new CompletableFuture<>();
        CompletableFuture<Thread> ordinary = new CompletableFuture<>();
        inbox.offer(() -> {
            delivering.complete(Thread.currentThread());
            threads.execute(() -> {
                handling.complete(Thread.currentThread());
                threads.execute(() -> ordinary.complete(Thread.currentThread()));
            });
        });

        assertThat(handling).succeedsWithin(Duration.ofSeconds(20)).isSameAs(delivering.join());
        assertThat(ordinary)
                .succeedsWithin(Duration.ofSeconds(20))
                .extracting(Thread::getName)
                .asString()
                .doesNotContain("hard");
    }

    @Test
    void handlersThatBlockHoldUpNoOtherAndNoDeliveryIsLostOrOvertaken() throws InterruptedException {
        Semaphore never = new Semaphore(0);
        Semaphore handled = new Semaphore(0);
        List<Integer> order = Collections.synchronizedList(new ArrayList<>());
        for (int i = 0; i < 20_000; i += 2) {
            int first = i;
            inbox.offer(() -> {
                order.add(first);
                if (first % 2000 == 0) {
                    threads.execute(() -> acquire(never));
                }
                threads.execute(handled::release);
            });
            inbox.offer(() -> {
                order.add(first + 1);
                threads.execute(handled::release);
            });
            assertThat(handled.tryAcquire(2, 20, TimeUnit.SECONDS))
                    .as("the handlers of %d", i)
                    .isTrue();
        }

        assertThat(order).hasSize(20_000).isSorted();
    }

    @Test
    void onceClosedItTakesNothing() {
        threads.close();

        assertThat(inbox.offer(() -> {})).isFalse();
    }

    private static void acquire(Semaphore semaphore) {
        try {
            semaphore.acquire();
        } catch (InterruptedException closed) {
            Thread.currentThread().interrupt();
        }
    }
}

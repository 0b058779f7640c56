package dev.cantus.channels;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class HandlerThreadsTest {
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    private final List<Thread> started = new CopyOnWriteArrayList<>();
    private final AtomicBoolean exhausted = new AtomicBoolean();
    private final HandlerThreads threads = new HandlerThreads(thread -> {
        if (exhausted.get()) {
            throw new OutOfMemoryError("unable to create native thread");
        }
        started.add(thread);
        thread.start();
    });
    private final Semaphore gate = new Semaphore(0);

    @AfterEach
    void everyThreadEndsWithItsApplication() throws InterruptedException {
        gate.release(HandlerThreads.LIMIT);
        threads.close();
        for (Thread thread : started) {
            thread.join(PATIENCE.toMillis());
        }
        assertThat(started).noneMatch(Thread::isAlive);
    }

    @Test
    void beyondTheLimitAHandlerWaitsForAFreeThread() {
        for (int i = 0; i < HandlerThreads.LIMIT; i++) {
            threads.execute(gate::acquireUninterruptibly);
        }

        CompletableFuture<Void> last = CompletableFuture.runAsync(() -> {}, threads);

        assertThat(started).hasSize(HandlerThreads.LIMIT);
        assertThat(last).isNotDone();
        assertThat(threads.isExhausted(System.nanoTime() + PATIENCE.toNanos())).isTrue();
        gate.release();
        assertThat(last).succeedsWithin(PATIENCE);
    }

    @Test
    void withNoNewThreadToBeHadAnOldOneServes() {
        threads.execute(gate::acquireUninterruptibly);
        exhausted.set(true);

        CompletableFuture<Void> next = CompletableFuture.runAsync(() -> {}, threads);
        gate.release();

        assertThat(next).succeedsWithin(PATIENCE);
    }
}

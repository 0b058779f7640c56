package dev.cantus.transport.socketcand;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.SelectableChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.util.concurrent.locks.LockSupport;

/** A thread that waits for its sockets, for a time or to be woken. */
final class SelectorThread {
    private static final long MS_NS = 1_000_000;
    private static final long LONGEST_WAIT_NS = 1000 * MS_NS;
    private static final long NAP_NS = 100_000;

    private final Selector selector;
    private final Thread thread;
    private volatile boolean running = true;

    SelectorThread(String name, Runnable body) throws IOException {
        selector = Selector.open();
        thread = new Thread(body, name);
    }

    void start() {
        thread.start();
    }

    boolean running() {
        return running;
    }

    SelectionKey register(SelectableChannel channel, int interest) throws IOException {
        return channel.configureBlocking(false).register(selector, interest);
    }

    /** Returns whether the last wait found this channel ready. */
    boolean isReady(SelectionKey key) {
        return selector.selectedKeys().contains(key);
    }

    void wakeUp() {
        if (Thread.currentThread() != thread) {
            selector.wakeup();
        }
    }

    /** May return early. A selector counts in milliseconds, in which several frames pass, so the last one is napped. */
    void await(long dueNs) throws IOException {
        long nowNs = System.nanoTime();
        long waitNs = Math.min(Math.max(dueNs, nowNs), nowNs + LONGEST_WAIT_NS) - nowNs;
        selector.selectedKeys().clear();
        if (waitNs >= MS_NS) {
            selector.select(waitNs / MS_NS);
        } else if (selector.selectNow() == 0 && waitNs > 0) {
            LockSupport.parkNanos(Math.min(waitNs, NAP_NS));
        }
    }

    /** Returns once the body has. */
    void stop() {
        running = false;
        selector.wakeup();
        try (selector) {
            thread.join();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

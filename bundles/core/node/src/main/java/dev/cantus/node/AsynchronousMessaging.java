package dev.cantus.node;

import java.time.Duration;
import java.util.Collection;
import java.util.Optional;
import org.osgi.annotation.versioning.ProviderType;

/**
 * The AMS: messages that are sent when the application says, in the asynchronous window. A node's waiting messages go
 * by priority, and then in the order in which they were sent.
 */
@ProviderType
public interface AsynchronousMessaging {
    /**
     * Asks the master for a stream whose deadline is guaranteed, and returns at once. The shorter its deadline, the
     * higher its priority, and it goes before every stream without a guarantee.
     *
     * @param bytes the size of every message, which must fit one frame
     * @param queueLength how many messages may wait, up to 4096
     */
    Outbox openSporadic(String subject, int bytes, Duration minInterval, Duration deadline, int queueLength);

    /**
     * Asks the master for a stream without a guarantee, and returns at once.
     *
     * @param maxBytes the size of the largest message, up to 16 MiB
     * @param priority from 1, the most urgent, to 5
     * @param queueLength how many messages may wait, up to 4096
     */
    Outbox open(String subject, int maxBytes, int priority, int queueLength);

    /**
     * Starts to receive some subjects into one queue, and returns at once.
     *
     * @param queueLength how many messages may wait before the oldest is dropped
     */
    Inbox listen(Collection<String> subjects, int queueLength);

    /** The sending end of a stream. */
    @ProviderType
    interface Outbox extends Binding {
        /**
         * Queues a message without waiting.
         *
         * @return false if the queue is full or the stream refused or closed; for a sporadic stream also before its
         *     admission, and within its minimum interval
         */
        boolean send(byte[] data);
    }

    /** A queue of received messages. */
    @ProviderType
    interface Inbox extends Binding {
        /** Waits for a message of any subject, and returns the oldest or, at the timeout, nothing. */
        Optional<Datagram> receive(Duration timeout) throws InterruptedException;

        /** Waits for a message of one subject, and leaves the others in the queue. */
        Optional<Datagram> receive(String subject, Duration timeout) throws InterruptedException;

        /** Returns how many messages were dropped from the queue, or are known to have been lost on their way. */
        long lost();
    }
}

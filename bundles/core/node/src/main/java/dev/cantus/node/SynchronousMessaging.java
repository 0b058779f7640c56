package dev.cantus.node;

import java.time.Duration;
import java.util.Optional;
import org.osgi.annotation.versioning.ProviderType;

/**
 * The SMS: periodic messages, produced and consumed through shared buffers. The bus reads and writes the buffers by
 * itself, so no application can disturb its timing.
 */
@ProviderType
public interface SynchronousMessaging {
    /**
     * Asks the master for a periodic stream, and returns at once.
     *
     * @param bytes the size of every message, which must fit one frame
     * @param deadline from each release; at most the period
     * @param refreshness a message is fresh if its value was written less than this long before it is sent
     */
    Producer produce(String subject, int bytes, Duration period, Duration deadline, Duration refreshness);

    /**
     * Starts to consume a subject, and returns at once.
     *
     * @param promptness a sample is prompt if it is read less than this long after it arrived
     */
    Consumer consume(String subject, Duration promptness);

    /** The buffer from which a stream is sent. */
    @ProviderType
    interface Producer extends Binding {
        /** Replaces the value without waiting, and returns false if the stream was refused or closed. */
        boolean write(byte[] data);

        /**
         * Replaces the value and waits until it has been sent, so that a loop around this call runs at the stream's
         * period. It returns false at the timeout.
         */
        boolean writeInStep(byte[] data, Duration timeout) throws InterruptedException;
    }

    /** The buffer in which a subject's messages arrive, each replacing the last. */
    @ProviderType
    interface Consumer extends Binding {
        /** Returns the latest message without waiting, or nothing if none has come. */
        Optional<Sample> read();

        /** Waits for the next message, and returns it or, at the timeout, nothing. */
        Optional<Sample> readInStep(Duration timeout) throws InterruptedException;
    }

    /**
     * A message with its temporal accuracy.
     *
     * @param fresh its refreshness: whether it was sent soon enough after it was written
     * @param prompt its promptness: whether it was read soon enough after it arrived
     */
    record Sample(Datagram message, boolean fresh, boolean prompt) {}
}

package dev.cantus.node.spi;

import dev.cantus.protocol.Answer;
import dev.cantus.protocol.Contexts;
import dev.cantus.protocol.Terms;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** A publisher's endpoint. */
public interface Sender extends Endpoint {
    /** Whether a sender took an event. */
    enum Result {
        TAKEN,
        QUEUE_FULL,
        TOO_SOON,
        /** A sporadic stream takes no event before it is admitted, because none could be guaranteed. */
        NOT_READY,
        /** It was refused or closed. */
        CLOSED
    }

    /** Returns the terms that it asks for. Those that it has are in its status. */
    Terms terms();

    Contexts contexts();

    /** Asks for new times. Until the answer, and if refused, the old ones hold. */
    CompletableFuture<Answer> change(long intervalNs, long deadlineNs);

    /** As above, for any terms of the same kind and size. */
    CompletableFuture<Answer> change(Terms wanted);

    /**
     * Takes an event: the remaining bytes of the buffer, whose position stays as it is. It never blocks.
     *
     * @throws IllegalArgumentException if the size or the attributes are not as announced
     */
    Result send(ByteBuffer payload, Map<String, String> attributes);

    /** Returns how many events have been sent whole. */
    long sent();

    /** Returns how many events were not sent by their deadline. */
    long missed();

    /** Returns the longest that an event took to the end of its last frame, from its publication or release. */
    long maxLatencyNs();

    /** After closing with the reservation kept: gives that up after all, unless a successor has taken it by then. */
    void giveUp();

    /** Waits until no event that was taken is still waiting, and returns whether that came in time. */
    boolean flush(Duration timeout) throws InterruptedException;
}

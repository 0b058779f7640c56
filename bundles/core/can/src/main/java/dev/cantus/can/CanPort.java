package dev.cantus.can;

import java.util.List;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * One controller on a bus. One thread uses a port at a time. No method blocks, and none allocates in steady state.
 *
 * <p>The caller gives the time, in nanoseconds, so that the same code runs in real time, where it is
 * {@link System#nanoTime()}, and in virtual time. It never goes backwards.
 */
@ConsumerType
public interface CanPort extends AutoCloseable {
    /** What {@link #nextEventNs()} returns when the port knows of nothing to come. */
    long NEVER = Long.MAX_VALUE;

    /**
     * Hands a frame to the controller, which copies it. Unless it is aborted, a frame that was taken is later reported
     * to the listener exactly once, as sent or as dropped.
     *
     * @param token the caller's name for this frame until then
     * @return false if the controller is full; try again after the next poll that reports something
     */
    boolean offer(CanFrame frame, int token, long nowNs);

    /**
     * Withdraws a frame.
     *
     * @return false if it is too late, because the frame is on the wire or already sent, or if the transport is not
     *     {@linkplain CanTransport#abortable() abortable}. An abortable port does not resend a frame that was aborted on the
     *     wire: if that attempt fails, it reports the frame as dropped.
     */
    boolean abort(int token, long nowNs);

    /**
     * Says which frames are needed from now on, this port's own among them; an empty list, as at first, means all. A
     * transport may use that to filter early, and may still report others. It may allocate.
     */
    default void accept(List<CanFilter> filters) {}

    /** Tells the listener of all that has happened up to now, in the order of the wire. */
    void poll(CanListener listener, long nowNs);

    /** Returns when a poll will next have something to report, if the port can tell, or else {@link #NEVER}. */
    long nextEventNs();

    /** Leaves the bus. On a transport that is not abortable, frames that were taken may still be sent. */
    @Override
    void close();
}

package dev.cantus.can;

import org.osgi.annotation.versioning.ProviderType;

/**
 * Hears what a {@link CanPort} has to report. A frame is valid only during the call, and its time is its end on the
 * wire, as closely as the transport knows it. A listener does not call the port back.
 */
@ProviderType
public interface CanListener {
    /** Another controller sent this data frame. */
    void onFrame(CanFrame frame, long endNs);

    /**
     * Another controller sent this remote frame. No other method hears of it.
     *
     * @since 1.1
     */
    default void onRemoteFrame(CanFrame frame, long endNs) {}

    /**
     * Passes another controller's frame to the method for its kind.
     *
     * @since 1.1
     */
    static void tell(CanListener listener, CanFrame frame, long endNs) {
        if (frame.remote()) {
            listener.onRemoteFrame(frame, endNs);
        } else {
            listener.onFrame(frame, endNs);
        }
    }

    /** The frame that this port took under that token has been sent. */
    void onSent(CanFrame frame, int token, long endNs);

    /** The frame that this port took under that token will never be confirmed. */
    void onDropped(int token);

    /** So many frames were lost because the port was not polled in time. */
    void onOverrun(int frames);
}

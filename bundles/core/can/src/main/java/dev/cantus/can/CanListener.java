package dev.cantus.can;

import org.osgi.annotation.versioning.ProviderType;

/**
 * Hears what a {@link CanPort} has to report. A frame is valid only during the call, and its time is its end on the
 * wire, as closely as the transport knows it. A listener does not call the port back.
 */
@ProviderType
public interface CanListener {
    /** Another controller sent this frame. */
    void onFrame(CanFrame frame, long endNs);

    /** The frame that this port took under that token has been sent. */
    void onSent(CanFrame frame, int token, long endNs);

    /** The frame that this port took under that token will never be confirmed. */
    void onDropped(int token);

    /** So many frames were lost because the port was not polled in time. */
    void onOverrun(int frames);
}

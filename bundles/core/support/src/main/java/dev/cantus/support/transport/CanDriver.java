package dev.cantus.support.transport;

import dev.cantus.can.CanFilter;
import dev.cantus.can.CanFrame;
import java.util.List;
import java.util.Map;

/** The one connection through which a {@link DriverTransport} reaches a real bus: a socket or a serial port. */
public interface CanDriver {
    /**
     * Hands a frame over without blocking or allocating, and returns false if there is no room for it now. It is called
     * on a bus thread, with the transport's lock held.
     */
    boolean send(CanFrame frame);

    /** Asks for only these frames to be received or, with an empty list, for all. It may be ignored, and must be quick. */
    default void accept(List<CanFilter> filters) {}

    /** Returns the state of the controller or the connection, for the user. */
    Map<String, String> status();
}

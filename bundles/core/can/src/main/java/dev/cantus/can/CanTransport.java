package dev.cantus.can;

import java.util.Map;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * The way to one CAN bus. A transport registers this service with the property {@value #BUS}, and Cantus puts a node
 * on every bus that it finds.
 */
@ConsumerType
public interface CanTransport {
    /** The service property that names the bus, such as {@code can0}. */
    String BUS = "bus";

    /** A filter for the transports named NAME.a and NAME.b. They are the media of a redundant bus, and get no node. */
    String MEDIA = "(|(bus=*.a)(bus=*.b))";

    /** How many frames every port must take before it may refuse one. It is the length of SocketCAN's queue. */
    int MIN_QUEUE_FRAMES = 10;

    /** Returns the bus's bit rates. They do not change while the service is registered. */
    BitTiming timing();

    /**
     * Returns whether a port can withdraw a frame that has not started. An abortable port sends its pending frames by
     * priority, and those of equal identifier in the order offered; any other port sends all in the order offered.
     */
    boolean abortable();

    /**
     * Returns how promptly a port's frames reach the wire. It does not change while the service is registered.
     *
     * @since 1.1
     */
    default CanController controller() {
        return CanController.BACK_TO_BACK;
    }

    /**
     * Returns whether its ports may be offered {@linkplain CanFrame#remote() remote frames}.
     *
     * @since 1.1
     */
    default boolean carriesRemoteFrames() {
        return false;
    }

    /** Returns whether this transport never sends anything. Its ports then refuse every frame. */
    default boolean listenOnly() {
        return false;
    }

    /**
     * Returns the state of the controller or the connection, as names and values for the user, in order. A value whose
     * name starts with {@code problem}, or a {@code link} that starts with {@code down}, is among the gateway's problems.
     */
    default Map<String, String> status() {
        return Map.of();
    }

    /**
     * Attaches one controller to the bus.
     *
     * @param wakeUp to be run, on any thread, when the port has news that {@link CanPort#nextEventNs()} did not
     *     foretell. It is quick and never blocks.
     */
    CanPort open(Runnable wakeUp);
}

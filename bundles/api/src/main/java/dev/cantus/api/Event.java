package dev.cantus.api;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import org.osgi.annotation.versioning.ProviderType;

/** Something that happened: a subject, attributes and content. It never changes, and may be kept. */
@ProviderType
public interface Event {
    /** Stands for the publisher of a plain CAN device's frame, which is no node. */
    int DEVICE = 127;

    /**
     * The attribute of an event that has come from another bus through a bridge; its value is the bridge's name. Hard
     * guarantees end at a bridge: such an event is soft or bulk here, whatever it was there, and may have been delayed,
     * dropped or doubled on the way. Its {@link #publisher()} and {@link #age()} are the bridge's.
     */
    String BRIDGE = "cantus.bridge";

    /** Returns the subject. */
    String subject();

    /** Returns a copy of the content. */
    byte[] payload();

    /** Returns the content without copying it, in a new read-only, big-endian buffer. */
    ByteBuffer buffer();

    /** Returns the attributes of its publisher's channel, with its own laid over them. */
    Map<String, String> attributes();

    /**
     * Returns its fields by name, in order and in physical units, or none if its publisher has announced none. Each is a Boolean, a
     * Number, or the name of an enum's constant.
     *
     * @since 1.1
     */
    default Map<String, Object> values() {
        return Map.of();
    }

    /** Returns the number of the node that published it, or {@link #DEVICE}. */
    int publisher();

    /** Returns false for a periodic event whose publisher had not renewed its value in time, and otherwise true. */
    boolean fresh();

    /** Returns how long ago it came off the wire; for an event that was never sent, how long ago it was published. */
    Duration age();

    /**
     * Returns the expiry of its soft channel, if that has one. An expiry of the event's own does not cross the bus, and only
     * decides when its publisher drops it.
     */
    Optional<Duration> expiry();

    /** Returns whether its age has reached its expiry. An event that has waited for a slow subscriber is delivered all the same. */
    default boolean expired() {
        return expiry().filter(limit -> age().compareTo(limit) >= 0).isPresent();
    }
}

package dev.cantus.api;

import org.osgi.annotation.versioning.ProviderType;

/**
 * The channels of one bus, as an OSGi service. Where a gateway has several buses, choose one by the service property
 * {@value #BUS}: {@code @Reference(target = "(bus=can1)")}.
 *
 * <pre>{@code
 * @Component
 * public final class SpeedSensor {
 *     private final Publisher speed;
 *
 *     @Activate
 *     public SpeedSensor(@Reference EventChannels channels) {
 *         speed = channels.hardRealTime("drive/speed")
 *                 .announce(Periodic.every(Duration.ofMillis(10)).bytes(4), fault -> LOG.warn("{}", fault));
 *     }
 * }
 * }</pre>
 *
 * <p>Each bundle gets its own instance. When the bundle stops or lets the service go, all that it announced and
 * subscribed to is closed.
 *
 * <p>A subject is a name such as {@code drive/speed}: up to 200 bytes of UTF-8 with no control characters, in which
 * letter case counts. Its publishers must agree on its class and size. A method that is given any other name throws
 * IllegalArgumentException.
 */
@ProviderType
public interface EventChannels {
    /** The service property that names the bus. */
    String BUS = "bus";

    /** Returns a subject's channel whose deadlines are guaranteed (HRTEC). */
    HardRealTimeChannel hardRealTime(String subject);

    /** Returns a subject's channel whose events go earliest deadline first, with no guarantee (SRTEC). */
    SoftRealTimeChannel softRealTime(String subject);

    /** Returns a subject's channel for events of any size, in the time that the others leave (NRTEC). */
    NonRealTimeChannel nonRealTime(String subject);

    /** Returns a subject's channel for a subscriber that takes it in whichever class it is published. */
    EventChannel any(String subject);

    /**
     * Returns a subject's channel whose events are records.
     *
     * @throws IllegalArgumentException if the record has a component that cannot be a field
     * @since 1.1
     */
    default <T extends Record> TypedChannel<T> typed(String subject, Class<T> type) {
        throw new UnsupportedOperationException("typed");
    }

    /**
     * Returns a subject's channel for requests and replies. It is apart from the events of the same subject, which may have 187 bytes here.
     *
     * @param request a record, or {@code byte[].class}
     * @param reply likewise
     * @since 1.1
     */
    default <Q, R> RequestChannel<Q, R> requests(String subject, Class<Q> request, Class<R> reply) {
        throw new UnsupportedOperationException("requests");
    }

    /**
     * Returns the events of all subjects that match a pattern, of any class, and including those that appear later. Slashes separate the
     * levels of a subject. A level of {@code *} stands for any one level, and {@code **} for any number, as in {@code tank/**}.
     *
     * <p>Each event and fault names its own subject. The handlers run on ordinary threads, even for hard events.
     *
     * @throws IllegalArgumentException if a {@code *} is only part of a level
     * @since 1.1
     */
    default EventChannel matching(String pattern) {
        throw new UnsupportedOperationException("matching");
    }
}

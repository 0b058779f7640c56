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
}

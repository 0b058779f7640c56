package dev.cantus.testing;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * Marks a test method that takes a {@link TestBus}. So may its {@code @BeforeEach} methods, which get the same one.
 *
 * <pre>
 * &#64;BusTest
 * void fillsTheTank(TestBus bus) {
 *     new Controller(bus.node("control"));
 *     bus.run(Duration.ofSeconds(10));
 * }
 * </pre>
 *
 * <p>The settings are written as in a network file. The defaults are those of a bus that cannot abort a frame, such as SocketCAN.
 *
 * @since 1.1
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
@Test
@ExtendWith(TestBusExtension.class)
public @interface BusTest {
    /** The bit rate. */
    String bitrate() default "500k";

    /** The bit rate of the data phase, which makes the bus CAN FD; or an empty text. */
    String dataBitrate() default "";

    /** The length of a cycle. */
    String cycle() default "10ms";

    /** Each host wakes late by a random time of up to this. */
    String hostLatency() default "1ms";

    /** Chooses those times. The same seed gives the same run. */
    long seed() default 1;
}

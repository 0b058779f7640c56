package dev.cantus.api;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.osgi.service.component.annotations.ComponentPropertyType;

/**
 * Subscribes a component that is an {@link EventHandler} service to some subjects, of any class, by setting the service
 * property {@code subject}. A {@code bus} property beside it limits that to one bus. If the component is also a
 * {@link FaultHandler} it gets the faults, which otherwise go to the log.
 *
 * <pre>{@code
 * @Component
 * @Subject("drive/speed")
 * public final class SpeedDisplay implements EventHandler { ... }
 * }</pre>
 */
@ComponentPropertyType
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.TYPE)
public @interface Subject {
    /** The subjects. Each has a subscription of its own, so events of different ones may be handled at once. */
    String[] value();
}

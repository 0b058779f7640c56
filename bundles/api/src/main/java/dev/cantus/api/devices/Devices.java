package dev.cantus.api.devices;

import java.util.List;
import org.osgi.annotation.versioning.ProviderType;

/**
 * The devices of one bus, as an OSGi service that exists while a DBC file is configured for that bus. Where a gateway
 * has several, choose one by the service property {@value #BUS}.
 *
 * <pre>{@code
 * @Activate
 * public Cooling(@Reference Devices devices) {
 *     SignalWriter fan = devices.message("FanCommand").writer(fault -> LOG.warn("{}", fault));
 *     devices.message("EngineData").subscribe(
 *             engine -> fan.set("Duty", engine.value("Coolant") > 90 ? 100 : 20).repeat(),
 *             fault -> fan.set("Duty", 100).repeat());
 * }
 * }</pre>
 *
 * <p>Each bundle gets its own instance, and all that it opened is closed when it stops or lets the service go. When the
 * bus's messages change the service is replaced, so what an instance says of them never changes.
 */
@ProviderType
public interface Devices {
    /** The service property that names the bus. */
    String BUS = "bus";

    /** Returns every message, in the order of the files. */
    List<DeviceMessage> messages();

    /**
     * Returns the message with this name, in which letter case counts.
     *
     * @throws IllegalArgumentException if there is none, with the name that may have been meant
     */
    DeviceMessage message(String name);
}

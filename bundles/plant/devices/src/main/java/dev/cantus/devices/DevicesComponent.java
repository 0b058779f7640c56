package dev.cantus.devices;

import dev.cantus.support.settings.ComponentConfiguration;
import java.util.Map;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Modified;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.Designate;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Hands one configuration to the {@link DeviceRegistry}, where those of one bus add up. */
@Component(
        service = {},
        configurationPid = DevicesComponent.PID,
        configurationPolicy = ConfigurationPolicy.REQUIRE,
        immediate = true)
@Designate(ocd = DevicesComponent.Config.class, factory = true)
public final class DevicesComponent {
    public static final String PID = "dev.cantus.devices";

    private static final Logger LOG = LoggerFactory.getLogger(DevicesComponent.class);

    @ObjectClassDefinition(name = "Cantus devices", description = "The plain CAN devices that a DBC file describes")
    public @interface Config {
        @AttributeDefinition(description = "The bus, as its transport names it")
        String bus() default "can0";

        @AttributeDefinition(description = "The DBC file; a relative path starts at the home")
        String dbc() default "";

        @AttributeDefinition(
                required = false,
                description = "The messages that this gateway may send, by their names or their sender's, with commas")
        String sends() default "";

        @AttributeDefinition(
                description = "How many frames of the messages with no cycle time may come in one cycle, all together")
        int events$_$per$_$cycle() default 1;

        @AttributeDefinition(
                description = "Whether to match frames by their PGN, even if the DBC file does not say J1939")
        boolean j1939() default false;

        @AttributeDefinition(
                required = false,
                description = "The J1939 address to send from. Default: as the DBC file has it.")
        String j1939$_$address() default "";

        @AttributeDefinition(
                required = false,
                description = "The J1939 NAME, in 16 hex digits. Default: one made from the node's name.")
        String j1939$_$name() default "";
    }

    private final DeviceRegistry registry;
    private final ComponentConfiguration configuration;
    private final String pid;

    @Activate
    public DevicesComponent(BundleContext context, @Reference DeviceRegistry registry, Map<String, Object> properties) {
        this.configuration = new ComponentConfiguration(context, LOG::error);
        this.registry = registry;
        this.pid = String.valueOf(properties.get(Constants.SERVICE_PID));
    }

    @Activate
    @Modified
    void configure(Map<String, Object> properties) {
        registry.configure(pid, configuration, properties);
    }

    @Deactivate
    void withdraw() {
        registry.withdraw(pid);
        configuration.close();
    }
}

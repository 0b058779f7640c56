package dev.cantus.support.transport;

import dev.cantus.can.CanTransport;
import dev.cantus.support.settings.Settings;
import java.io.IOException;
import java.lang.annotation.Annotation;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Modified;

/**
 * The life cycle of a transport's component: it offers one bus for its configuration, as a service. A configuration
 * that is refused, or that makes the same choices, leaves the running bus alone.
 *
 * @param <C> the choices that a bus is opened from, compared with {@code equals}
 */
public abstract class TransportComponent<C> {
    /** A transport, and what closes it once its service has gone. */
    public record Opened(CanTransport transport, Runnable close) {}

    private record Running(Object choices, ServiceRegistration<CanTransport> service, Runnable close) {}

    private final Class<? extends Annotation> keys;
    private final Consumer<String> errorLog;
    private @Nullable Running running;

    /** The elements of the metatype annotation are the configuration's keys, and {@code bus} is one of them. */
    protected TransportComponent(Class<? extends Annotation> keys, Consumer<String> errorLog) {
        this.keys = keys;
        this.errorLog = errorLog;
    }

    /** Checks a configuration, and throws IllegalArgumentException with the cause to refuse it. */
    protected abstract C read(Settings settings);

    /** Opens the bus, or logs why there can be none and returns null. The bus before it is closed by then. */
    protected abstract @Nullable Opened open(C choices) throws IOException;

    /** Applies the keys that change on a running bus, after each configuration that {@link #read} has accepted. */
    protected void adjust(Settings settings) {}

    @Activate
    @Modified
    protected final void configure(BundleContext context, Map<String, Object> properties) throws IOException {
        C choices = Settings.read(properties, given -> read(new Settings(given, keys)), errorLog)
                .orElse(null);
        if (choices == null) {
            return;
        }
        Settings settings = new Settings(properties, keys);
        if (running == null || !running.choices.equals(choices)) {
            withdraw();
            Opened opened = open(choices);
            if (opened == null) {
                return;
            }
            var bus = FrameworkUtil.asDictionary(Map.of(CanTransport.BUS, settings.bus()));
            running = new Running(
                    choices, context.registerService(CanTransport.class, opened.transport, bus), opened.close);
        }
        adjust(settings);
    }

    @Deactivate
    protected final void withdraw() {
        if (running != null) {
            running.service.unregister();
            running.close.run();
            running = null;
        }
    }
}

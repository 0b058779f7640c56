package dev.cantus.support.transport;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.CanTransport;
import dev.cantus.support.settings.ComponentConfiguration;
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
    /** The service property that is true for a bus in this gateway's memory, and for the node on it. */
    public static final String VIRTUAL = "virtual";

    /** A transport, and what closes it once its service has gone. */
    public record Opened(CanTransport transport, Runnable close) {}

    private record Accepted<C>(BundleContext context, Settings settings, C choices) {}

    private record Running(Object choices, ServiceRegistration<CanTransport> service, Runnable close) {}

    private final Class<? extends Annotation> keys;
    private final Consumer<String> errorLog;
    private @Nullable ComponentConfiguration configuration;
    private @Nullable Accepted<C> accepted;
    private @Nullable Running running;

    /** The elements of the metatype annotation are the configuration's keys, and {@code bus} is one of them. */
    protected TransportComponent(Class<? extends Annotation> keys, Consumer<String> errorLog) {
        this.keys = keys;
        this.errorLog = errorLog;
    }

    /** Checks a configuration, and throws IllegalArgumentException with the cause to refuse it. */
    protected abstract C read(Settings settings);

    /** Opens the bus, or throws IllegalArgumentException with why there can be none. The bus before it is closed by then. */
    protected abstract Opened open(C choices) throws IOException;

    /** Returns whether the bus is one in this gateway's memory. */
    protected boolean isVirtual() {
        return false;
    }

    /** Returns whether another transport has taken this one's place for now. */
    protected boolean isReplaced(String bus) {
        return false;
    }

    /** Applies the keys that change on a running bus, after each configuration that {@link #read} has accepted. */
    protected void adjust(Settings settings) {}

    @Activate
    @Modified
    protected final synchronized void configure(BundleContext context, Map<String, Object> properties) {
        if (configuration == null) {
            configuration = new ComponentConfiguration(context, errorLog);
        }
        configuration.take(
                properties,
                given -> {
                    Settings settings = new Settings(given, keys);
                    return new Accepted<>(context, settings, read(settings));
                },
                this::apply);
    }

    /** Offers the bus or withdraws it, after a change of {@link #isReplaced}. */
    protected final synchronized void reconsider() {
        if (accepted != null) {
            apply(accepted);
        }
    }

    @Deactivate
    protected synchronized void deactivate() {
        accepted = null;
        withdraw();
        requireNonNull(configuration).close();
    }

    private void apply(Accepted<C> next) {
        accepted = next;
        if (isReplaced(next.settings.bus())) {
            withdraw();
            return;
        }
        if (running == null || !running.choices.equals(next.choices)) {
            withdraw();
            Opened opened = tryOpen(next.choices);
            Map<String, Object> properties = Map.of(CanTransport.BUS, next.settings.bus(), VIRTUAL, isVirtual());
            running = new Running(
                    next.choices,
                    next.context.registerService(
                            CanTransport.class, opened.transport, FrameworkUtil.asDictionary(properties)),
                    opened.close);
        }
        adjust(next.settings);
    }

    private Opened tryOpen(C choices) {
        try {
            return open(choices);
        } catch (IOException | IllegalArgumentException e) {
            requireNonNull(configuration).withdrawn();
            throw new IllegalArgumentException("the bus cannot be opened: " + e.getMessage(), e);
        }
    }

    private void withdraw() {
        if (running != null) {
            running.service.unregister();
            running.close.run();
            running = null;
        }
    }
}

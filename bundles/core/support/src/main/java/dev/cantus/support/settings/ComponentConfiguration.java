package dev.cantus.support.settings;

import dev.cantus.supervision.ConfigurationOutcome;
import dev.cantus.supervision.Problem;
import dev.cantus.supervision.ProblemSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.ServiceRegistration;

/** Takes the configurations of one component, and tells the log, the list of problems and the launcher how each fared. */
public final class ComponentConfiguration implements AutoCloseable {
    private final BundleContext context;
    private final Consumer<String> errorLog;
    private final Problem.Severity withoutSettings;
    private final List<ServiceRegistration<?>> sources = new ArrayList<>();
    private @Nullable ServiceRegistration<?> outcome;
    private Map<String, ?> latest = Map.of();
    private boolean inForce;
    private volatile boolean fromLauncher;
    private volatile List<Problem> refusal = List.of();

    /** For a component that does nothing until it has good settings. */
    public ComponentConfiguration(BundleContext context, Consumer<String> errorLog) {
        this(context, errorLog, Problem.Severity.DOWN);
    }

    public ComponentConfiguration(BundleContext context, Consumer<String> errorLog, Problem.Severity withoutSettings) {
        this.context = context;
        this.errorLog = errorLog;
        this.withoutSettings = withoutSettings;
        // The launcher lists the refusal of a file itself, since it knows the line.
        report(() -> fromLauncher ? List.of() : refusal);
    }

    /**
     * Reads a configuration, and applies it unless the home is only being checked. Either step throws
     * IllegalArgumentException with the cause to refuse it.
     */
    public <C> void take(Map<String, ?> properties, Function<Map<String, ?>, C> read, Consumer<C> apply) {
        synchronized (this) {
            latest = properties;
            fromLauncher = properties.containsKey(ConfigurationOutcome.REVISION);
        }
        try {
            C choices = read.apply(properties);
            if (context.getProperty(ConfigurationOutcome.CHECK_ONLY) == null) {
                apply.accept(choices);
            }
            publish("");
        } catch (IllegalArgumentException e) {
            publish(String.valueOf(e.getMessage()));
        }
    }

    /** Refuses the latest configuration after all, as when the bus turns out not to suit it. */
    public synchronized void refuse(String why, boolean earlierInForce) {
        inForce = earlierInForce;
        publish(why);
    }

    /** Says that the component has given up its settings, so that a refusal of the next leaves it with none. */
    public synchronized void withdrawn() {
        inForce = false;
    }

    /** Adds the component's other problems to the gateway's, until this is closed. */
    public synchronized void report(ProblemSource source) {
        sources.add(context.registerService(ProblemSource.class, source, null));
    }

    public List<Problem> refusal() {
        return refusal;
    }

    @Override
    public synchronized void close() {
        sources.forEach(ServiceRegistration::unregister);
        sources.clear();
        withdrawOutcome();
    }

    private synchronized void publish(String why) {
        String pid = text(Constants.SERVICE_PID);
        Problem.Severity severity = inForce ? Problem.Severity.WARNING : withoutSettings;
        if (why.isEmpty()) {
            inForce = true;
            refusal = List.of();
        } else {
            String cause = "configuration " + pid + " is refused, and changes nothing: " + why;
            errorLog.accept("The " + cause);
            refusal = List.of(new Problem(severity, pid, "the " + cause, "mend its file in etc/, and save that again"));
        }
        withdrawOutcome();
        outcome = context.registerService(
                ConfigurationOutcome.class,
                new ConfigurationOutcome(pid, text(ConfigurationOutcome.REVISION), why, inForce, severity),
                null);
    }

    private String text(String key) {
        return Objects.toString(latest.get(key), "");
    }

    private void withdrawOutcome() {
        if (outcome != null) {
            outcome.unregister();
            outcome = null;
        }
    }
}

package dev.cantus.cli.gateway;

import dev.cantus.cli.bundles.LifecycleCalls;
import dev.cantus.cli.home.Folders;
import dev.cantus.cli.home.GatewayException;
import dev.cantus.cli.home.Home;
import dev.cantus.cli.home.Installation;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.FrameworkEvent;
import org.osgi.framework.launch.Framework;
import org.slf4j.event.Level;

/**
 * Felix, running in this JVM for one home. It stops on {@link #close}, and also on Ctrl-C or SIGTERM. A JVM runs one
 * gateway at a time, since logging and Gogo take over global state.
 *
 * <pre>{@code
 * try (Gateway gateway = Gateway.in(home).features("core", "shell").start()) {
 *     gateway.awaitStop();
 * }
 * }</pre>
 */
public final class Gateway implements AutoCloseable {

    private final Home home;
    private final Closeable homeLock;
    private final Framework felix;
    private final LifecycleCalls calls;
    private final Supervisor supervisor;
    private final List<Runnable> beforeStop = new CopyOnWriteArrayList<>();
    private final Thread shutdownHook = new Thread(this::onSignal, "cantus-shutdown");
    private volatile @Nullable Integer statusOnSignal;
    private boolean closed;

    private Gateway(Home home, Closeable homeLock, Framework felix, Supervisor supervisor) {
        this.supervisor = supervisor;
        this.calls = new LifecycleCalls(felix.getBundleContext());
        this.home = home;
        this.homeLock = homeLock;
        this.felix = felix;
    }

    public static Builder in(Home home) {
        return new Builder(home, Installation.current());
    }

    /**
     * Returns the framework's own context. Bundles have their own copies of the classes on this class path, so the
     * only types that can pass between them and the caller are those of the JDK, the OSGi core and
     * the packages that {@link FrameworkSettings} shares.
     */
    public BundleContext context() {
        return felix.getBundleContext();
    }

    /** Adds an action to run once, while the bundles are still up, when the gateway is closed or signalled. */
    public void beforeStop(Runnable action) {
        beforeStop.add(action);
    }

    /** Makes a signal, which is how users end some commands, exit with this status and not the JVM's 130 or 143. */
    public void exitOnSignalWith(int status) {
        statusOnSignal = status;
    }

    /** Waits until the framework stops: by {@link #close}, a signal, or {@code ctl stop 0}. */
    public void awaitStop() throws InterruptedException {
        boolean stopping = false;
        while (!stopping) {
            stopping = awaitStop(Duration.ofSeconds(1));
        }
    }

    /** Waits at most a given time for the framework to stop, and returns whether it has at least begun to. */
    public boolean awaitStop(Duration timeout) throws InterruptedException {
        return felix.waitForStop(Math.max(1, timeout.toMillis())).getType() != FrameworkEvent.WAIT_TIMEDOUT
                || felix.getState() == Bundle.STOPPING;
    }

    /** Stops the gateway and frees its home. A second caller waits for the first to finish. */
    @Override
    public synchronized void close() {
        if (closed) {
            return;
        }
        closed = true;
        try {
            beforeStop.forEach(Runnable::run);
        } finally {
            stop();
            removeShutdownHook();
        }
    }

    private void onSignal() {
        supervisor.exitIfBundleDid();
        close();
        Integer status = statusOnSignal;
        if (status != null) {
            Runtime.getRuntime().halt(status);
        }
    }

    private void boot(Predicate<String> ignoredConfiguration) throws BundleException, IOException {
        Runtime.getRuntime().addShutdownHook(shutdownHook);
        felix.start();
        try {
            supervisor.start(context(), calls, ignoredConfiguration);
        } catch (InterruptedException | IllegalStateException e) {
            throw new GatewayException("the gateway in " + home + " was stopped while it started", e);
        }
    }

    private void stop() {
        try (homeLock) {
            supervisor.stop();
            new FrameworkStop(felix, calls).run();
        } catch (BundleException | IOException e) {
            throw new GatewayException("cannot stop the gateway in " + home, e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void removeShutdownHook() {
        try {
            Runtime.getRuntime().removeShutdownHook(shutdownHook);
        } catch (IllegalStateException shuttingDown) {
            // The hook is running, or is the caller.
        }
    }

    /** The choices that are made before a gateway starts. */
    public static final class Builder {
        private final Home home;
        private final Installation installation;
        private @Nullable List<String> features;
        private Predicate<String> ignoredConfiguration = name -> false;
        private Path state;
        private boolean freshState;
        private Level stderrLevel = Level.TRACE;
        private @Nullable Level examplesStderrLevel;

        private Builder(Home home, Installation installation) {
            this.home = home;
            this.installation = installation;
            this.state = home.state();
        }

        /** Starts these features, and not those of {@code etc/gateway.conf}. */
        public Builder features(String... names) {
            features = List.of(names);
            return this;
        }

        /** Leaves out each file of {@code etc/} whose whole name matches. */
        public Builder ignoringConfiguration(Pattern fileName) {
            ignoredConfiguration = fileName.asMatchPredicate();
            return this;
        }

        /**
         * Keeps the state in another folder of {@code data/}, apart from that of {@code run}.
         *
         * @param fresh whether to forget what an earlier gateway has left there
         */
        public Builder state(String folder, boolean fresh) {
            state = home.data().resolve(folder);
            freshState = fresh;
            return this;
        }

        /** Keeps entries below a level off standard error. By default it gets all that the log file gets. */
        public Builder stderrLevel(Level level) {
            stderrLevel = level;
            return this;
        }

        /** Gives the loggers under {@code dev.cantus.example} a level of their own on standard error. */
        public Builder examplesStderrLevel(Level level) {
            examplesStderrLevel = level;
            return this;
        }

        /**
         * Returns once {@code etc/} is applied and the bundles of the features and of {@code deploy/} are started. One
         * that does not start is logged with the cause, and the others run.
         *
         * @throws GatewayException if the home is in use or unusable, or the installation is damaged
         */
        public Gateway start() {
            // Felix's threads inherit this loader, and through it a bundle would reach the class path.
            Thread thread = Thread.currentThread();
            ClassLoader original = thread.getContextClassLoader();
            thread.setContextClassLoader(ClassLoader.getPlatformClassLoader());
            try {
                return launch();
            } catch (IOException | BundleException e) {
                throw new GatewayException("cannot start a gateway in " + home, e);
            } finally {
                thread.setContextClassLoader(original);
            }
        }

        private Gateway launch() throws IOException, BundleException {
            Closeable lock = home.lock();
            AutoCloseable acquired = lock;
            try {
                home.furnish(installation);
                if (freshState) {
                    Folders.delete(state);
                }
                var supervisor = new Supervisor(home, installation, state, features);
                var gateway = new Gateway(home, lock, newFramework(), supervisor);
                acquired = gateway;
                gateway.boot(ignoredConfiguration);
                return gateway;
            } catch (IOException | BundleException | RuntimeException e) {
                try {
                    acquired.close();
                } catch (Exception alsoFailed) {
                    e.addSuppressed(alsoFailed);
                }
                throw e;
            }
        }

        private Framework newFramework() throws IOException, BundleException {
            Level examples = examplesStderrLevel != null ? examplesStderrLevel : stderrLevel;
            FrameworkSettings.systemProperties(home, stderrLevel, examples).forEach(System::setProperty);
            Map<String, String> properties = new HashMap<>(FrameworkSettings.frameworkProperties(home, installation));
            properties.put(FrameworkSettings.STATE, state.toString());
            return FrameworkSettings.newFramework(properties);
        }
    }
}

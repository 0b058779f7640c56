package dev.cantus.cli.gateway;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.felix.framework.FrameworkFactory;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkEvent;
import org.osgi.framework.launch.Framework;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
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
    private static final Logger LOG = LoggerFactory.getLogger(Gateway.class);
    private static final Duration STOP_TIMEOUT = Duration.ofSeconds(10);

    private final Home home;
    private final Closeable homeLock;
    private final Framework felix;
    private final List<FolderPoller> pollers = new CopyOnWriteArrayList<>();
    private final List<Runnable> beforeStop = new CopyOnWriteArrayList<>();
    private final Thread shutdownHook = new Thread(this::onSignal, "cantus-shutdown");
    private volatile @Nullable Integer statusOnSignal;
    private boolean closed;

    private Gateway(Home home, Closeable homeLock, Framework felix) {
        this.home = home;
        this.homeLock = homeLock;
        this.felix = felix;
    }

    public static Builder in(Home home) {
        return new Builder(home, Installation.current());
    }

    /**
     * Returns the framework's own context. Bundles have their own copies of the classes on this class path, so the
     * only types that can pass between them and the caller are those of the JDK, the OSGi core and Config Admin.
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

    /** Waits until the framework has stopped: by {@link #close}, a signal, or {@code ctl stop 0}. */
    public void awaitStop() throws InterruptedException {
        felix.waitForStop(0);
    }

    /** Waits at most a given time for the framework to stop, and returns whether it has. */
    public boolean awaitStop(Duration timeout) throws InterruptedException {
        return felix.waitForStop(Math.max(1, timeout.toMillis())).getType() != FrameworkEvent.WAIT_TIMEDOUT;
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
        close();
        Integer status = statusOnSignal;
        if (status != null) {
            Runtime.getRuntime().halt(status);
        }
    }

    /** With {@code features}, it goes on to follow them as they are switched on and off. */
    private void boot(List<Path> shipped, @Nullable Features features, Predicate<String> ignoredConfiguration)
            throws BundleException, IOException {
        Runtime.getRuntime().addShutdownHook(shutdownHook);
        felix.start();
        var bundles = new BundleInstaller(context());
        var deployer = new Deployer(bundles);
        deployer.installShipped(shipped);
        bundles.startFoundation();

        var etc = new FolderWatch(
                home.etc(), name -> name.endsWith(ConfigurationLoader.SUFFIX) && !ignoredConfiguration.test(name));
        follow(new FolderPoller("cantus-etc", etc, new ConfigurationLoader(context())::apply));
        // The first batch from deploy/ also starts the shipped bundles, so one that it replaces never runs.
        var deploy = new FolderWatch(home.deploy(), name -> name.endsWith(Deployer.SUFFIX));
        follow(new FolderPoller("cantus-deploy", deploy, deployer::apply));
        if (features != null) {
            follow(new FolderPoller(
                    "cantus-features",
                    new FolderWatch(home.etc(), GatewayConf.NAME::equals),
                    changes -> reship(deployer, features)));
        }
        LOG.info("Running in {}", home);
    }

    private static void reship(Deployer deployer, Features features) {
        try {
            deployer.ship(features.bundles());
        } catch (IOException | GatewayException e) {
            LOG.error("Ignored {}; the features stay as they are: {}", GatewayConf.NAME, GatewayException.explain(e));
        }
    }

    private void follow(FolderPoller poller) throws IOException {
        pollers.add(poller);
        poller.start();
    }

    private void stop() {
        try (homeLock) {
            for (FolderPoller poller : pollers) {
                poller.stop();
            }
            felix.stop();
            if (!awaitStop(STOP_TIMEOUT)) {
                // The log may have stopped already.
                System.err.println("cantus: a bundle has not stopped after " + STOP_TIMEOUT.toSeconds() + " s");
            }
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
        private @Nullable Path state;
        private boolean freshState;
        private Level stderrLevel = Level.TRACE;
        private @Nullable Level examplesStderrLevel;

        private Builder(Home home, Installation installation) {
            this.home = home;
            this.installation = installation;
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
                Features configured = new Features(home, installation);
                List<Path> shipped = features != null ? installation.bundles(features) : configured.bundles();
                var gateway = new Gateway(home, lock, newFramework());
                acquired = gateway;
                gateway.boot(shipped, features != null ? null : configured, ignoredConfiguration);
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

        private Framework newFramework() throws IOException {
            Level examples = examplesStderrLevel != null ? examplesStderrLevel : stderrLevel;
            FrameworkSettings.systemProperties(home, stderrLevel, examples).forEach(System::setProperty);
            Map<String, String> properties = new HashMap<>(FrameworkSettings.frameworkProperties(home, installation));
            properties.put(Constants.FRAMEWORK_SYSTEMPACKAGES_EXTRA, FrameworkSettings.CONFIG_ADMIN_PACKAGE);
            properties.put(Constants.FRAMEWORK_BEGINNING_STARTLEVEL, Integer.toString(StartOrder.DEPLOYED.level));
            if (state != null) {
                properties.put(FrameworkSettings.STATE, state.toString());
                if (freshState && Files.isDirectory(state)) {
                    try (Stream<Path> files = Files.list(state)) {
                        for (Path file : files.toList()) {
                            Files.delete(file);
                        }
                    }
                }
            }
            return new FrameworkFactory().newFramework(properties);
        }
    }
}

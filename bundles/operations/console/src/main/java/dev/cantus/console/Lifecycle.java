package dev.cantus.console;

import dev.cantus.supervision.Deployments;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.felix.service.command.CommandSession;
import org.apache.felix.service.command.Descriptor;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.wiring.FrameworkWiring;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;

/**
 * The life cycle of bundles. These commands hide Felix's of the same names, which print a failure as if it were a result,
 * and so would leave a script with the status 0.
 */
@Component(
        service = Lifecycle.class,
        property = {
            "osgi.command.scope=" + CommandIndex.SCOPE,
            "osgi.command.function=install",
            "osgi.command.function=start",
            "osgi.command.function=stop",
            "osgi.command.function=update",
            "osgi.command.function=refresh",
            "osgi.command.function=resolve",
            "osgi.command.function=uninstall"
        })
public final class Lifecycle {
    private final BundleContext context;
    private final FrameworkWiring wiring;
    private final Optional<Deployments> deployments;

    @Activate
    public Lifecycle(
            BundleContext context,
            @Reference(cardinality = ReferenceCardinality.OPTIONAL) @Nullable Deployments deployments) {
        this.deployments = Optional.ofNullable(deployments);
        this.context = context;
        this.wiring = context.getBundle(Constants.SYSTEM_BUNDLE_ID).adapt(FrameworkWiring.class);
    }

    @Descriptor("install a jar until the gateway stops, and print its id: install FILE")
    public long install(CommandSession session, String[] args) throws BundleException, IOException {
        require(args.length == 1, args, "install FILE");
        Path jar = file(session, args[0]);
        try (InputStream bytes = openTrusted(jar)) {
            return context.installBundle(jar.toUri().toString(), bytes).getBundleId();
        }
    }

    @Descriptor("start bundles, by symbolic name or id: start BUNDLE...")
    public void start(String[] args) throws BundleException {
        require(args.length > 0, args, "start BUNDLE...");
        for (Bundle bundle : named(args)) {
            bundle.start();
        }
    }

    @Descriptor("stop bundles, or with 0 the gateway: stop BUNDLE...")
    public void stop(String[] args) throws BundleException {
        require(args.length > 0, args, "stop BUNDLE...");
        for (Bundle bundle : named(args)) {
            bundle.stop();
        }
    }

    @Descriptor("read a bundle's jar again, or another one: update BUNDLE [FILE]")
    public void update(CommandSession session, String[] args) throws BundleException, IOException {
        require(args.length == 1 || args.length == 2, args, "update BUNDLE [FILE]");
        Bundle bundle = named(args[0]);
        Optional<Path> jar = args.length == 2
                ? Optional.of(file(session, args[1]))
                : deployments
                        .flatMap(all -> all.jarOf(String.valueOf(bundle.getSymbolicName())))
                        .or(() -> installedFrom(bundle));
        try (InputStream bytes = jar.isEmpty() ? null : openTrusted(jar.get())) {
            bundle.update(bytes);
        }
    }

    @Descriptor("restart those that import from some bundles, or from all that were updated: refresh [BUNDLE...]")
    public void refresh(String[] args) throws InterruptedException {
        require(true, args, "refresh [BUNDLE...]");
        var done = new CountDownLatch(1);
        wiring.refreshBundles(args.length == 0 ? null : named(args), event -> done.countDown());
        done.await();
    }

    @Descriptor("check that bundles have all that they import: resolve [BUNDLE...]")
    public void resolve(String[] args) {
        require(true, args, "resolve [BUNDLE...]");
        List<Bundle> bundles = args.length == 0 ? List.of(context.getBundles()) : named(args);
        if (!wiring.resolveBundles(bundles)) {
            throw new IllegalStateException(bundles.stream()
                    .filter(bundle -> bundle.getState() == Bundle.INSTALLED)
                    .map(Bundle::toString)
                    .collect(Collectors.joining(", ", "cannot resolve ", "; 'start' says why")));
        }
    }

    @Descriptor("remove bundles until the gateway restarts: uninstall BUNDLE...")
    public void uninstall(String[] args) throws BundleException {
        require(args.length > 0, args, "uninstall BUNDLE...");
        for (Bundle bundle : named(args)) {
            bundle.uninstall();
        }
    }

    private InputStream openTrusted(Path jar) throws IOException {
        deployments.ifPresent(all -> all.requireTrusted(jar));
        return Files.newInputStream(jar);
    }

    private static Optional<Path> installedFrom(Bundle bundle) {
        return Optional.of(bundle.getLocation())
                .filter(location -> location.startsWith("file:"))
                .map(location -> Path.of(URI.create(location)));
    }

    private static void require(boolean rightNumber, String[] args, String usage) {
        if (!rightNumber || Stream.of(args).anyMatch(word -> word.startsWith("-"))) {
            throw new IllegalArgumentException("usage: " + usage);
        }
    }

    /** Finds them all first, so that a misspelt name changes nothing. */
    private List<Bundle> named(String[] names) {
        return Stream.of(names).map(this::named).toList();
    }

    private Bundle named(String name) {
        return BundleConverter.find(context, name)
                .orElseThrow(
                        () -> new IllegalArgumentException("there is no bundle '" + name + "'; 'lb -s' lists them"));
    }

    static Path file(CommandSession session, String name) {
        Path folder = session.currentDir();
        Path file = folder == null ? Path.of(name) : folder.resolve(name);
        if (!file.isAbsolute() || !Files.isRegularFile(file) || !Files.isReadable(file)) {
            throw new IllegalArgumentException(file + " does not exist, or the gateway may not read it");
        }
        return file;
    }
}

package dev.cantus.itests.support;

import static dev.cantus.itests.support.Await.await;
import static org.ops4j.pax.exam.CoreOptions.frameworkProperty;
import static org.ops4j.pax.exam.CoreOptions.systemPackage;
import static org.ops4j.pax.exam.CoreOptions.systemProperty;

import aQute.bnd.header.Attrs;
import aQute.bnd.osgi.Domain;
import dev.cantus.cli.gateway.FrameworkSettings;
import dev.cantus.cli.home.Home;
import dev.cantus.cli.home.Installation;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.ops4j.pax.exam.CoreOptions;
import org.ops4j.pax.exam.Option;
import org.ops4j.pax.exam.nat.internal.NativeTestContainer;
import org.ops4j.pax.exam.spi.PaxExamRuntime;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkUtil;
import org.osgi.service.cm.Configuration;
import org.osgi.service.cm.ConfigurationAdmin;
import org.slf4j.event.Level;

/**
 * Pax Exam's native container, with the bundles of some features, as a JUnit extension. In a static field it serves
 * the whole class; in an instance field each test gets its own. Nothing of {@code etc/*.cfg} is applied.
 *
 * <pre>{@code
 * @RegisterExtension
 * static final Container osgi = Container.with("core").sharing("dev.cantus.can");
 * }</pre>
 */
public final class Container implements BeforeAllCallback, BeforeEachCallback, AfterEachCallback, AfterAllCallback {
    private static final Installation INSTALLATION = Installation.current();

    private final List<String> features;
    private final List<String> sharedPackages = new ArrayList<>();
    private NativeTestContainer exam;
    private ExtensionContext startedFor;
    private Home home;

    private Container(List<String> features) {
        this.features = features;
    }

    public static Container with(String... features) {
        return new Container(List.of(features));
    }

    /**
     * Makes bundles import these packages from the test's class path, so that both sides see the same classes. A
     * package whose types appear in a shared one must be shared too.
     */
    public Container sharing(String... packages) {
        Collections.addAll(sharedPackages, packages);
        return this;
    }

    public BundleContext context() {
        return exam.getSystemBundle().getBundleContext();
    }

    /** Returns the fresh home of this run. It stays under {@code target/}, with its log. */
    public Home home() {
        return home;
    }

    public Bundle bundle(String symbolicName) {
        return Arrays.stream(context().getBundles())
                .filter(bundle -> symbolicName.equals(bundle.getSymbolicName()))
                .findFirst()
                .orElseThrow(() -> new AssertionError("there is no bundle " + symbolicName));
    }

    /** Installs a bundle and starts it. */
    public Bundle install(TestBundle content) throws BundleException {
        Bundle bundle = context().installBundle(content.symbolicName(), new ByteArrayInputStream(content.bytes()));
        bundle.start();
        return bundle;
    }

    /** Waits for a service, whose type is of the JDK or of a shared package. */
    public <S> S service(Class<S> type) {
        return service(type, "(objectClass=*)");
    }

    public <S> S service(Class<S> type, String filter) {
        return await(type.getName() + " " + filter)
                .until(
                        () -> context().getServiceReferences(type, filter).stream()
                                .max(Comparable::compareTo)
                                .map(context()::getService)
                                .orElse(null),
                        Objects::nonNull);
    }

    /** Sets a configuration, which its component gets a moment later. {@code PID~name} names a factory's. */
    public Configuration configure(String pid, Map<String, ?> values) throws IOException {
        ConfigurationAdmin admin = service(ConfigurationAdmin.class);
        String[] parts = pid.split("~", 2);
        Configuration configuration = parts.length == 1
                ? admin.getConfiguration(pid, "?")
                : admin.getFactoryConfiguration(parts[0], parts[1], "?");
        configuration.update(FrameworkUtil.asDictionary(values));
        return configuration;
    }

    @Override
    public void beforeAll(ExtensionContext scope) throws IOException {
        startFor(scope);
    }

    @Override
    public void beforeEach(ExtensionContext scope) throws IOException {
        startFor(scope);
    }

    @Override
    public void afterEach(ExtensionContext scope) {
        stopFor(scope);
    }

    @Override
    public void afterAll(ExtensionContext scope) {
        stopFor(scope);
    }

    private void startFor(ExtensionContext scope) throws IOException {
        if (startedFor == null) {
            Path homes = Files.createDirectories(Path.of("target", "homes"));
            home = new Home(Files.createTempDirectory(
                    homes, scope.getRequiredTestClass().getSimpleName()));
            Files.createDirectories(home.data());
            exam = (NativeTestContainer) PaxExamRuntime.createContainer(PaxExamRuntime.createServerSystem(options()));
            startedFor = scope;
            exam.start();
        }
    }

    private void stopFor(ExtensionContext scope) {
        if (scope.equals(startedFor)) {
            startedFor = null;
            exam.stop();
        }
    }

    private Option[] options() throws IOException {
        List<Option> options = new ArrayList<>();
        FrameworkSettings.frameworkProperties(home, INSTALLATION)
                .forEach((key, value) -> options.add(frameworkProperty(key).value(value)));
        FrameworkSettings.systemProperties(home, Level.WARN, Level.WARN)
                .forEach((key, value) -> options.add(systemProperty(key).value(value)));
        options.add(systemPackage(FrameworkSettings.CONFIG_ADMIN_PACKAGE));
        List<String> unmatched = new ArrayList<>(sharedPackages);
        for (Path jar : INSTALLATION.bundles(features)) {
            Domain manifest = Domain.domain(jar.toFile());
            int level = FrameworkSettings.startLevel(
                    manifest.getBundleSymbolicName().getKey());
            options.add(CoreOptions.bundle(jar.toUri().toString()).startLevel(level));
            for (Map.Entry<String, Attrs> export : manifest.getExportPackage().entrySet()) {
                if (unmatched.remove(export.getKey())) {
                    String version = export.getValue().get(Constants.VERSION_ATTRIBUTE, "0");
                    options.add(systemPackage(export.getKey() + ";version=" + version));
                }
            }
        }
        // What no feature exports is a package of the tests themselves.
        unmatched.forEach(name -> options.add(systemPackage(name)));
        return options.toArray(Option[]::new);
    }
}

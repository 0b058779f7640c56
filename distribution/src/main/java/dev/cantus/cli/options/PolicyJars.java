package dev.cantus.cli.options;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cantus.cli.home.Home;
import dev.cantus.cli.home.Installation;
import dev.cantus.network.text.BadInputException;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.simulator.Simulation;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Finds scheduling policies without a framework: in the shipped bundles and in those of {@code deploy/}, by the
 * component descriptors that declare them.
 */
public record PolicyJars(Installation installation, Home home) implements Simulation.Policies {
    private static final Pattern IMPLEMENTATION = Pattern.compile("<implementation\\s+class=\"([^\"]+)\"");

    @Override
    public SchedulingPolicy named(String name) throws BadInputException {
        Map<String, SchedulingPolicy> found = new TreeMap<>();
        try {
            for (Path jar : jars()) {
                policiesIn(jar).forEach(policy -> found.put(policy.name(), policy));
            }
        } catch (IOException e) {
            throw new BadInputException("policy " + name, "cannot list the bundles: " + e.getMessage());
        }
        SchedulingPolicy policy = found.get(name);
        if (policy == null) {
            throw new BadInputException(
                    "policy " + name,
                    "there is no such policy; there are " + String.join(", ", found.keySet()) + ", and your own go in "
                            + home.deploy());
        }
        return policy;
    }

    /** The deployed ones come last, and so win. */
    private List<Path> jars() throws IOException {
        List<Path> jars = new ArrayList<>(installation.bundles(List.of("core")));
        jars.removeIf(jar -> !jar.getFileName().toString().startsWith("cantus-policy-"));
        if (Files.isDirectory(home.deploy())) {
            try (Stream<Path> deployed = Files.list(home.deploy())) {
                deployed.filter(file -> file.toString().endsWith(".jar"))
                        .sorted()
                        .forEach(jars::add);
            }
        }
        return jars;
    }

    private static List<SchedulingPolicy> policiesIn(Path path) {
        List<SchedulingPolicy> policies = new ArrayList<>();
        try (JarFile jar = new JarFile(path.toFile())) {
            for (JarEntry entry : jar.stream()
                    .filter(file -> file.getName().matches("OSGI-INF/[^/]+\\.xml"))
                    .toList()) {
                String descriptor = new String(jar.getInputStream(entry).readAllBytes(), UTF_8);
                Matcher implementation = IMPLEMENTATION.matcher(descriptor);
                if (descriptor.contains("<provide interface=\"" + SchedulingPolicy.class.getName() + '"')
                        && implementation.find()) {
                    ClassLoader loader = new URLClassLoader(
                            new URL[] {path.toUri().toURL()}, SchedulingPolicy.class.getClassLoader());
                    policies.add(loader.loadClass(implementation.group(1))
                            .asSubclass(SchedulingPolicy.class)
                            .getConstructor()
                            .newInstance());
                }
            }
        } catch (IOException | ReflectiveOperationException | LinkageError e) {
            System.err.println("warning: " + path + ": cannot load its policies outside a gateway: " + e);
        }
        return policies;
    }
}

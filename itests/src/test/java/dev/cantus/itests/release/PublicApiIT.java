package dev.cantus.itests.release;

import static org.assertj.core.api.Assertions.assertThat;

import aQute.bnd.header.Attrs;
import dev.cantus.itests.release.ApiComparison.Build;
import dev.cantus.itests.support.Distribution;
import dev.cantus.itests.support.Page;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.osgi.framework.Version;

/** What was written against a release still links, compiles and resolves, and what is new says since when. */
class PublicApiIT {
    private static final List<String> PUBLIC_PACKAGES = List.of(
            "dev.cantus.api", "dev.cantus.api.devices", "dev.cantus.can", "dev.cantus.node", "dev.cantus.scheduling");

    @ParameterizedTest
    @EnumSource
    void thePublicPackagesAreCompatible(Release release, @TempDir Path folder) throws IOException {
        try (Distribution released = release.unpackIn(folder);
                Distribution today = Distribution.unpackIn(folder)) {
            List<String> problems = new ArrayList<>();
            for (String name : PUBLIC_PACKAGES) {
                problems.addAll(problems(name, release, exported(released, name), exported(today, name)));
            }
            assertThat(problems).isEmpty();
        }
    }

    @ParameterizedTest
    @EnumSource
    void thePolicyContractIsCompatible(Release release, @TempDir Path folder) throws IOException {
        try (Distribution released = release.unpackIn(folder);
                Distribution today = Distribution.unpackIn(folder)) {
            assertThat(problems(
                            "dev.cantus.policy.contract",
                            release,
                            contract(released, release.version),
                            contract(today, System.getProperty("cantus.version"))))
                    .isEmpty();
        }
    }

    private static List<String> problems(String name, Release release, Build released, Build today) throws IOException {
        try (Stream<Path> files = Files.walk(Page.PROJECT.resolve("bundles"))) {
            Path sources = files.filter(file -> file.endsWith("src/main/java/" + name.replace('.', '/')))
                    .findAny()
                    .orElseThrow();
            return ApiComparison.problems(name, new Version(release.version), released, today, sources);
        }
    }

    private static Build exported(Distribution cantus, String name) throws IOException {
        List<Attrs> exports = ShippedBundle.of(cantus, "core").stream()
                .map(bundle -> bundle.header("Export-Package").get(name))
                .filter(Objects::nonNull)
                .toList();
        assertThat(exports).as("the exports of %s", name).hasSize(1);
        assertThat(exports.get(0).keySet()).as(name).noneMatch(key -> key.startsWith("x-internal"));
        return new Build(coreJars(cantus), new Version(exports.get(0).getVersion()));
    }

    /** The contract is no bundle, so its jar's version is its package's. */
    private static Build contract(Distribution cantus, String version) throws IOException {
        List<Path> jars = new ArrayList<>(coreJars(cantus));
        jars.add(cantus.root().resolve("testing/cantus-policy-contract-" + version + ".jar"));
        return new Build(jars, new Version(version));
    }

    private static List<Path> coreJars(Distribution cantus) throws IOException {
        return ShippedBundle.of(cantus, "core").stream().map(ShippedBundle::jar).toList();
    }
}

package dev.cantus.itests.release;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.itests.support.Distribution;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The names in operators' scripts and configuration files stay valid. */
class NamesIT {
    @ParameterizedTest
    @EnumSource
    void everyFeatureSymbolicNamePidAndKeyIsStillThere(Release release, @TempDir Path folder) throws IOException {
        try (Distribution released = release.unpackIn(folder);
                Distribution today = Distribution.unpackIn(folder)) {
            assertThat(features(today)).contains(features(released));
            // The examples are no part of the promise, and a release may have others.
            String[] product = Stream.of(features(released))
                    .filter(feature -> !feature.equals("examples"))
                    .toArray(String[]::new);
            assertThat(names(today, features(today))).containsAll(names(released, product));
            for (String feature : features(released)) {
                assertThat(configurations(today, feature))
                        .as("the configurations of the feature %s", feature)
                        .containsAll(configurations(released, feature));
            }
            assertThat(configurations(released, "core"))
                    .contains("dev.cantus.node", "factoryPid=\"dev.cantus.master\" has the key cycle");
        }
    }

    private static String[] features(Distribution cantus) {
        return cantus.root().resolve("features").toFile().list();
    }

    private static List<String> names(Distribution cantus, String... features) throws IOException {
        List<String> names = ShippedBundle.of(cantus, features).stream()
                .flatMap(ShippedBundle::names)
                .toList();
        assertThat(names)
                .as("the bundles that a gateway installs")
                .contains("dev.cantus.api")
                .doesNotHaveDuplicates();
        return names;
    }

    private static List<String> configurations(Distribution cantus, String feature) throws IOException {
        List<String> all = new ArrayList<>();
        for (ShippedBundle bundle : ShippedBundle.of(cantus, "core", feature)) {
            all.addAll(bundle.configurations());
        }
        return all;
    }
}

package dev.cantus.itests;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.itests.support.Page;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The manual and the shipped bundles' metatypes agree on the configuration keys. */
class DocumentedKeysIT {
    private static final Map<String, List<String>> KEYS_BY_PID = new TreeMap<>();

    @BeforeAll
    static void readTheMetatypes() throws IOException {
        try (Stream<Path> files = Files.walk(Path.of(System.getProperty("cantus.install"), "features"))) {
            for (Path jar : files.filter(file -> file.getFileName().toString().startsWith("cantus-"))
                    .toList()) {
                try (FileSystem inside = FileSystems.newFileSystem(jar);
                        Stream<Path> entries = Files.walk(inside.getPath("/"))) {
                    entries.filter(entry -> entry.toString().matches("/OSGI-INF/metatype/.*\\.xml"))
                            .map(Page::at)
                            .forEach(xml -> KEYS_BY_PID.put(
                                    xml.find("<Designate \\w+=\"([^\"]+)\"").get(0), xml.find("<AD id=\"([^\"]+)\"")));
                }
            }
        }
    }

    @Test
    void everyKeyIsOnAPageThatNamesItsFile() throws IOException {
        List<Page> pages = Page.all();

        assertThat(KEYS_BY_PID)
                .hasSizeGreaterThan(10)
                .allSatisfy((pid, keys) -> assertThat(pages)
                        .as("a page with %s and its keys %s", pid, keys)
                        .anyMatch(page -> page.text().contains(pid)
                                && page.find("(?m)(?:`|^)([a-z][a-z0-9-]*)(?=`| = )")
                                        .containsAll(keys)));
    }

    @Test
    void everySampleFileHasOnlyItsOwnKeys() throws IOException {
        List<String> samples = Page.all().stream()
                .flatMap(page -> page.find("(?m)^# etc/(dev\\..*\\.cfg\n(?:.+ = .+\n)+)").stream())
                .toList();

        assertThat(samples).hasSizeGreaterThan(3).allSatisfy(sample -> {
            String pid = sample.lines().findFirst().orElseThrow().replaceFirst("(~.*)?\\.cfg", "");
            assertThat(sample.lines().skip(1).map(line -> line.replaceFirst(" = .*", "")))
                    .isSubsetOf(KEYS_BY_PID.get(pid));
        });
    }
}

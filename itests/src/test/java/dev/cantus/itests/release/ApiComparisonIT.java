package dev.cantus.itests.release;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.itests.release.ApiComparison.Build;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.spi.ToolProvider;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.osgi.framework.Version;

/** Each rule can fail. The release here is an interface with the one method {@code void open(int width)}. */
class ApiComparisonIT {
    private static final String RELEASED = "void open(int width);";

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            1.0.0 | void open(int renamed); private void hidden() {}
            1.1.0 | void open(int width); /** @since 1.1 */ default void shut() {}
            1.1.0 | void open(int width); /** @since 1.1.0 */ interface Lock { void turn(); }
            """)
    void aCompatibleChangePasses(String version, String body) throws IOException {
        assertThat(problems(version, body)).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            1.1.0 | ''                                                             | REMOVED METHOD open(int)
            1.1.0 | int open(int width);                                           | open(int) is incompatible
            1.1.0 | void open(int width) throws Exception;                         | throws [java.lang.Exception]
            1.1.0 | void open(int width); /** @since 1.1 */ void shut();           | shut() is new, and needs a default
            1.1.0 | void open(int width); default void open(long width) {}         | open(long) is new
            1.1.0 | void open(int width); /** @since 1.0 */ int WIDTH = 1;         | WIDTH is new
            1.1.0 | void open(int width); record Key(int code) {}                  | Door.Key is new
            1.0.1 | void open(int width); /** @since 1.1 */ default void shut() {} | needs a 1.x from 1.1.0
            2.0.0 | void open(int width);                                          | needs a 1.x from 1.0.0
            """)
    void aBrokenRuleIsNamed(String version, String body, String problem) throws IOException {
        assertThat(problems(version, body)).anyMatch(line -> line.contains(problem));
    }

    private List<String> problems(String version, String body) throws IOException {
        return ApiComparison.problems(
                "house",
                new Version("1.0.0"),
                build("released", "1.0.0", RELEASED),
                build("today", version, body),
                folder.resolve("today/house"));
    }

    private Build build(String name, String version, String body) throws IOException {
        Path source = Files.createDirectories(folder.resolve(name + "/house")).resolve("Door.java");
        Files.writeString(source, "package house; public interface Door { " + body + " }");
        Path jar = folder.resolve(name + ".jar");
        Path classes = folder.resolve(name + "-classes");
        run("javac", "-proc:none", "-d", classes.toString(), source.toString());
        run("jar", "cf", jar.toString(), "-C", classes.toString(), ".");
        return new Build(List.of(jar), new Version(version));
    }

    private static void run(String tool, String... arguments) {
        assertThat(ToolProvider.findFirst(tool).orElseThrow().run(System.out, System.err, arguments))
                .isZero();
    }
}

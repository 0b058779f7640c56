package dev.cantus.itests.support;

import dev.cantus.cli.home.Installation;
import dev.cantus.itests.support.Launch.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** The Maven of this build, with its repository and settings. */
public final class Maven {
    /** A first build also downloads. */
    private static final Duration PATIENCE = Duration.ofMinutes(20);

    private Maven() {}

    /** Builds the project in a folder, at a low priority, since other tests are keeping cycles meanwhile. */
    public static Outcome run(Path project, Map<String, String> environment, String... arguments) throws IOException {
        return run(Path.of(System.getProperty("build.repository")), project, environment, arguments);
    }

    /** Runs in a folder with a repository that has all that this build's has but Cantus, which must so come from the project's own source. */
    public static Outcome runWithoutCantus(Path folder, String... arguments) throws IOException {
        Path own = Path.of(System.getProperty("build.repository"));
        Path repository = Files.createTempDirectory(folder, "maven");
        for (String name : Installation.names(own)) {
            if (!name.equals("dev")) {
                Files.createSymbolicLink(repository.resolve(name), own.resolve(name));
            }
        }
        return run(repository, folder, Map.of(), arguments);
    }

    private static Outcome run(Path repository, Path project, Map<String, String> environment, String... arguments)
            throws IOException {
        var builder = new ProcessBuilder("nice", System.getProperty("build.maven") + "/bin/mvn", "--batch-mode")
                .directory(project.toFile());
        builder.command().add("-Dmaven.repo.local=" + repository);
        String settings = System.getProperty("build.settings");
        if (Files.isRegularFile(Path.of(settings))) {
            builder.command().add("--settings=" + settings);
        }
        if (System.getProperty("build.network").equals("offline=true")) {
            builder.command().add("--offline");
        }
        builder.command().addAll(List.of(arguments));
        builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
        builder.environment().merge("MAVEN_OPTS", "-XX:TieredStopAtLevel=1", (given, ours) -> ours + " " + given);
        builder.environment().putAll(environment);
        try (var maven = new Launch(builder, project)) {
            return maven.awaitExit(PATIENCE);
        }
    }
}

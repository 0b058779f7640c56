package dev.cantus.cli.options;

import dev.cantus.cli.home.Home;
import dev.cantus.cli.home.Installation;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The {@code --home} option, for a subcommand to mix in. */
public final class HomeOption {
    public static final String NAME = "--home";

    @Option(
            names = NAME,
            paramLabel = "DIR",
            description = "Where etc/, deploy/ and data/ live. Default: CANTUS_HOME, or else the install folder.")
    private @Nullable Path folder;

    public Home home() {
        if (folder != null) {
            return new Home(folder);
        }
        String fromEnvironment = System.getenv().getOrDefault("CANTUS_HOME", "");
        return new Home(fromEnvironment.isEmpty() ? Installation.current().root() : Path.of(fromEnvironment));
    }
}

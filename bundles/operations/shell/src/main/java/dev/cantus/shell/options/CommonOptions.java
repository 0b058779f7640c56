package dev.cantus.shell.options;

import dev.cantus.protocol.layout.PayloadLayout;
import dev.cantus.support.text.Units;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Function;
import org.apache.felix.service.command.CommandSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/**
 * The options that every command has. A command extends this with picocli's annotations for its own. It throws
 * IllegalArgumentException for bad input, and any other exception to refuse.
 */
public abstract class CommonOptions {
    @Option(names = "--bus", paramLabel = "NAME", description = "The bus, where the gateway has several.")
    public @Nullable String busName;

    @Option(names = "--json", description = "Print JSON.")
    protected boolean json;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    /** Fills in the fields, and returns whether the command is to run. It is not once it has shown its help. */
    public final boolean read(CommandSession session, String[] args) {
        CommandLine line = new CommandLine(this)
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .registerConverter(Duration.class, text -> convert(text, Units::parseTime))
                .registerConverter(PayloadLayout.class, text -> convert(text, PayloadLayout::parse))
                .registerConverter(Path.class, text -> file(text, session.currentDir()));
        try {
            line.parseArgs(args);
        } catch (CommandLine.ParameterException e) {
            throw new IllegalArgumentException(e.getMessage() + "; try '" + line.getCommandName() + " --help'", e);
        }
        if (help) {
            line.usage(session.getConsole(), CommandLine.Help.Ansi.OFF);
        }
        return !help;
    }

    /** The gateway opens the file, but a relative path starts where the user is. */
    private static Path file(String text, @Nullable Path usersFolder) {
        Path file = usersFolder == null ? Path.of(text) : usersFolder.resolve(text);
        if (!file.isAbsolute()) {
            throw new CommandLine.TypeConversionException("the gateway cannot name your folder; give the whole path");
        }
        return file;
    }

    private static <T> T convert(String text, Function<String, T> parser) {
        try {
            return parser.apply(text);
        } catch (IllegalArgumentException e) {
            throw new CommandLine.TypeConversionException(e.getMessage());
        }
    }
}

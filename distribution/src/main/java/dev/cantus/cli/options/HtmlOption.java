package dev.cantus.cli.options;

import dev.cantus.network.text.BadInputException;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The {@code --html} option, for a subcommand to mix in. */
public final class HtmlOption {
    @Option(names = "--html", paramLabel = "OUT", description = "Also write the report as one page, with a timeline.")
    private @Nullable Path file;

    public boolean isGiven() {
        return file != null;
    }

    public void write(Path network, Supplier<String> page) throws BadInputException {
        if (file != null) {
            OutputFile output = new OutputFile("--html", file);
            try (Writer out = output.open(network)) {
                out.write(page.get());
            } catch (IOException e) {
                throw output.failure(e);
            }
        }
    }
}

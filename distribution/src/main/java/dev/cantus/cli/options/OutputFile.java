package dev.cantus.cli.options;

import dev.cantus.network.text.BadInputException;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Objects;

/** A file that an option names for a command to write. */
public record OutputFile(String option, Path file) {
    /** Opens it, unless it is the command's own input. */
    public Writer open(Path input) throws IOException, BadInputException {
        if (Files.exists(file) && Files.isSameFile(file, input)) {
            throw new BadInputException(option + " " + file, "that is the network's own file");
        }
        return Files.newBufferedWriter(file);
    }

    public BadInputException failure(Exception e) {
        String why = e instanceof NoSuchFileException
                ? "its folder does not exist"
                : Objects.requireNonNullElse(e.getCause(), e).getMessage();
        return new BadInputException(option + " " + file, "cannot write it: " + why);
    }
}

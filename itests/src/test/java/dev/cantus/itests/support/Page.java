package dev.cantus.itests.support;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The README, CONTRIBUTING.md, or a page of the manual. */
public record Page(Path file, String text) {
    public static final Path PROJECT = Path.of("..").toAbsolutePath().normalize();

    public static List<Page> all() throws IOException {
        try (Stream<Path> docs = Files.walk(PROJECT.resolve("docs"))) {
            return Stream.concat(
                            Stream.of(PROJECT.resolve("README.md"), PROJECT.resolve("CONTRIBUTING.md")),
                            docs.filter(file -> file.toString().endsWith(".md")).sorted())
                    .map(Page::at)
                    .toList();
        }
    }

    public static Page at(Path file) {
        try {
            return new Page(file, Files.readString(file));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Returns the first group of each match. */
    public List<String> find(String regex) {
        return Pattern.compile(regex)
                .matcher(text)
                .results()
                .map(match -> match.group(1))
                .toList();
    }

    /** Returns the code blocks in a language, or with an empty one those that name none. */
    public List<String> blocks(String language) {
        return Pattern.compile("(?ms)^ *```(\\w*)\n(.*?)^ *```$")
                .matcher(text)
                .results()
                .filter(block -> block.group(1).equals(language))
                .map(block -> block.group(2))
                .toList();
    }

    public List<String> anchors() {
        return find("(?m)^#+ (.*)").stream()
                .map(heading -> heading.toLowerCase(Locale.ROOT)
                        .replaceAll("[^\\w -]", "")
                        .replace(' ', '-'))
                .toList();
    }

    /** Returns the words after {@code cantus}, or from {@code ctl} on, of every command in a block or in backticks. */
    public List<List<String>> commands() {
        return Stream.of(blocks(""), blocks("sh"), find("`([^`\n]+)`"))
                .flatMap(List::stream)
                .flatMap(String::lines)
                .flatMap(line -> Pattern.compile("(?:^ *|\\$ |\\| |sudo |\\./|bin/)cantus ([a-z][^#|&]*)|^(ctl .*)")
                        .matcher(line)
                        .results())
                .map(command -> List.of((command.group(1) != null ? command.group(1) : command.group(2))
                        .strip()
                        .split(" +")))
                .toList();
    }

    @Override
    public String toString() {
        return file.getFileName().toString();
    }
}

package dev.cantus.cli.ctl;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cantus.cli.home.GatewayException;
import dev.cantus.cli.home.Home;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jline.reader.Candidate;
import org.jline.reader.Completer;
import org.jline.reader.LineReader;
import org.jline.reader.ParsedLine;

/** Completes commands, their options and subjects, from what the gateway says of them at that moment. */
record Completions(Home home) implements Completer {
    private static final Pattern COMMAND = Pattern.compile("(?m)^  ([\\w-]+)(?: |$)");
    private static final Pattern OPTION = Pattern.compile("(?m)^ +(?:-\\w, )?(--[\\w-]+)");
    private static final Set<String> TAKE_SUBJECTS = Set.of("pub", "sub", "call", "monitor", "stream", "forget");

    /** Only these are asked for their options, since another command might take {@code --help} for an argument, and run. */
    private static final Set<String> HAVE_HELP = Set.of(
            "status",
            "nodes",
            "channels",
            "subjects",
            "export",
            "policy",
            "plan",
            "devices",
            "write",
            "request",
            "record",
            "replay");

    private static final Map<String, List<String>> SECOND_WORDS = Map.of(
            "stream",
            List.of("add", "change", "remove"),
            "policy",
            List.of("list", "use"),
            "forget",
            List.of("node", "subject"),
            "export",
            List.of("dbc"));

    @Override
    public void complete(LineReader reader, ParsedLine line, List<Candidate> candidates) {
        try {
            choices(line.words().subList(0, line.wordIndex()), line.word())
                    .forEach(choice -> candidates.add(new Candidate(choice)));
        } catch (IOException | GatewayException noGateway) {
            // The command itself will say so.
        }
    }

    private Stream<String> choices(List<String> before, String word) throws IOException {
        if (before.isEmpty() || before.equals(List.of("help"))) {
            return Stream.concat(found(COMMAND, ask(List.of("help"))), Stream.of("exit"));
        }
        String command = before.get(0);
        if (word.startsWith("-")) {
            return HAVE_HELP.contains(command) || TAKE_SUBJECTS.contains(command)
                    ? found(OPTION, ask(List.of(command, "--help")))
                    : Stream.empty();
        }
        if (before.size() == 1 && SECOND_WORDS.containsKey(command)) {
            return SECOND_WORDS.get(command).stream();
        }
        int bus = before.indexOf("--bus");
        List<String> onBus = bus < 0 ? List.of() : before.subList(bus, Math.min(before.size(), bus + 2));
        return TAKE_SUBJECTS.contains(command)
                ? ask(Stream.concat(Stream.of("subjects", "--names"), onBus.stream())
                                .toList())
                        .lines()
                : Stream.empty();
    }

    private String ask(List<String> words) throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        try (ControlClient client = ControlClient.connect(home)) {
            client.run(
                    words,
                    new PrintStream(out, true, UTF_8),
                    new PrintStream(OutputStream.nullOutputStream(), true, UTF_8));
        }
        return out.toString(UTF_8);
    }

    private static Stream<String> found(Pattern pattern, String text) {
        return pattern.matcher(text).results().map(match -> match.group(1));
    }
}

package dev.cantus.cli.ctl;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cantus.cli.home.GatewayException;
import dev.cantus.cli.home.Home;
import dev.cantus.cli.options.ExitStatus;
import dev.cantus.cli.options.HomeOption;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(name = "ctl", description = "Run a command on the running gateway, or with no command open a shell on it.")
public final class CtlCommand implements Callable<Integer> {
    @Mixin
    private final HomeOption homeOption = new HomeOption();

    @Parameters(paramLabel = "COMMAND", description = "A command and its arguments. 'cantus ctl help' lists them.")
    private List<String> words = new ArrayList<>();

    @Override
    public Integer call() throws InterruptedException {
        Request request = Request.of(homeOption.home(), words);
        try (ControlClient client = ControlClient.connect(request.home())) {
            if (!request.command().isEmpty()) {
                return client.run(request.command());
            }
            // bin/cantus tells us, because what System.console() means has changed between Java versions.
            if (!Boolean.getBoolean("cantus.terminal")) {
                return new PipedCommands(client, new BufferedReader(new InputStreamReader(System.in, UTF_8))).run();
            }
            new TerminalPrompt(request.home()).run();
            return ExitStatus.FINE;
        } catch (IOException e) {
            return outcomeOfUpdate(request).orElseGet(() -> {
                System.err.println("cantus: lost the gateway in " + request.home() + ": " + e.getMessage());
                return ExitStatus.REFUSED;
            });
        }
    }

    /** An update of the console, or of what that needs, ends the connection. It goes on, so the outcome can be asked for. */
    private static OptionalInt outcomeOfUpdate(Request request) throws InterruptedException {
        if (request.command().isEmpty()
                || !Set.of("deploy", "rollback").contains(request.command().get(0))) {
            return OptionalInt.empty();
        }
        List<String> question = request.command().contains("--json")
                ? List.of("deploy", "--last", "--json")
                : List.of("deploy", "--last");
        while (request.home().isInUse()) {
            Thread.sleep(500);
            try (ControlClient client = ControlClient.connect(request.home())) {
                return OptionalInt.of(client.run(question));
            } catch (IOException | GatewayException notYetBack) {
                // It may go again, for the version before to come back.
            }
        }
        return OptionalInt.empty();
    }

    /** All after the command's name belongs to the command, except a {@code --home} that comes before any {@code --}. */
    record Request(Home home, List<String> command) {
        static Request of(Home defaultHome, List<String> words) {
            Home home = defaultHome;
            List<String> command = new ArrayList<>();
            for (Iterator<String> rest = words.iterator(); rest.hasNext(); ) {
                String word = rest.next();
                if (word.equals(HomeOption.NAME)) {
                    if (!rest.hasNext()) {
                        throw new IllegalArgumentException(HomeOption.NAME + " needs a folder");
                    }
                    home = new Home(Path.of(rest.next()));
                } else if (word.startsWith(HomeOption.NAME + "=")) {
                    home = new Home(Path.of(word.substring(HomeOption.NAME.length() + 1)));
                } else {
                    command.add(word);
                    if (word.equals("--")) {
                        rest.forEachRemaining(command::add);
                    }
                }
            }
            return new Request(home, command);
        }
    }
}

package dev.cantus.cli.ctl;

import dev.cantus.cli.home.GatewayException;
import dev.cantus.cli.home.Home;
import java.io.IOException;
import java.util.List;
import org.jline.reader.EndOfFileException;
import org.jline.reader.LineReader;
import org.jline.reader.LineReaderBuilder;
import org.jline.reader.UserInterruptException;
import org.jline.reader.impl.DefaultParser;
import org.jline.terminal.Size;
import org.jline.terminal.Terminal;
import org.jline.terminal.TerminalBuilder;
import org.jspecify.annotations.Nullable;

/** The shell for a person: line editing, history, completion, and a Ctrl-C that ends only the running command. */
final class TerminalPrompt {
    private final Home home;
    private volatile @Nullable ControlClient running;

    TerminalPrompt(Home home) {
        this.home = home;
    }

    /** Returns when the user leaves. The gateway may come and go meanwhile, since each command has a connection of its own. */
    void run() throws IOException {
        try (Terminal terminal =
                TerminalBuilder.builder().system(true).dumb(true).build()) {
            // A serial console has no size until somebody sets one.
            if (terminal.getSize().getColumns() == 0) {
                terminal.setSize(Size.of(80, 24));
            }
            terminal.handle(Terminal.Signal.INT, signal -> interrupt());
            LineReader reader = LineReaderBuilder.builder()
                    .terminal(terminal)
                    .parser(new DefaultParser().escapeChars(null))
                    .completer(new Completions(home))
                    .variable(LineReader.HISTORY_FILE, home.data().resolve("ctl-history"))
                    .option(LineReader.Option.DISABLE_EVENT_EXPANSION, true)
                    .build();
            while (true) {
                try {
                    List<String> words = Words.split(reader.readLine("cantus> "));
                    if (Words.isFarewell(words)) {
                        return;
                    }
                    run(words);
                } catch (UserInterruptException dropsTheLine) {
                    // The next prompt is all there is to show.
                } catch (EndOfFileException e) {
                    return;
                } catch (IllegalArgumentException | GatewayException e) {
                    System.err.println(e.getMessage());
                }
            }
        }
    }

    private void run(List<String> words) {
        if (words.isEmpty()) {
            return;
        }
        try (ControlClient client = ControlClient.connect(home)) {
            running = client;
            client.run(words);
        } catch (IOException e) {
            System.err.println(running == null ? "" : "lost the gateway: " + e.getMessage());
        } finally {
            running = null;
        }
    }

    private void interrupt() {
        ControlClient client = running;
        running = null;
        try {
            if (client != null) {
                client.close();
            }
        } catch (IOException e) {
            System.err.println("cannot end the command: " + e.getMessage());
        }
    }
}

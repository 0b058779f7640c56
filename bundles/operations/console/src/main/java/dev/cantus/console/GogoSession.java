package dev.cantus.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cantus.console.wire.ControlConnection;
import dev.cantus.console.wire.ControlPacket.Command;
import dev.cantus.console.wire.ControlPacket.Exit;
import dev.cantus.console.wire.ControlPacket.Stream;
import java.io.InputStream;
import java.io.PrintStream;
import java.lang.reflect.InvocationTargetException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.apache.felix.service.command.CommandProcessor;
import org.apache.felix.service.command.CommandSession;
import org.apache.felix.service.command.Converter;
import org.apache.felix.service.command.Function;
import org.apache.felix.service.threadio.ThreadIO;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A Gogo session whose output goes to a client. It calls commands directly and not through Gogo's parser, so their
 * arguments stay the text that was typed.
 */
final class GogoSession implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(GogoSession.class);

    private final ThreadIO threadIo;
    private final CommandIndex commandIndex;

    private final PrintStream out;
    private final PrintStream err;
    private final CommandSession session;

    GogoSession(CommandProcessor gogo, ThreadIO threadIo, CommandIndex commandIndex, ControlConnection connection) {
        this.threadIo = threadIo;
        this.commandIndex = commandIndex;

        out = new PrintStream(new RemoteOutput(connection, Stream.OUT), true, UTF_8);
        err = new PrintStream(new RemoteOutput(connection, Stream.ERR), true, UTF_8);
        session = gogo.createSession(InputStream.nullInputStream(), out, err);
        session.put("SCOPE", CommandIndex.SCOPE + ":felix:*");
    }

    /** Runs a command on the calling thread, whose {@code System.out} and {@code System.err} go to the client. */
    Exit run(Command command) {
        List<String> words = command.words();
        String name = words.get(0);
        session.currentDir(folder(command));
        threadIo.setStreams(session.getKeyboard(), out, err);
        try {
            print(call(name, words.subList(1, words.size())));
            return Exit.DONE;
        } catch (Exception | Error e) {
            return report(name, e instanceof InvocationTargetException && e.getCause() != null ? e.getCause() : e);
        } finally {
            threadIo.close();
        }
    }

    void complain(String message) {
        err.println(message);
    }

    @Override
    public void close() {
        session.close();
    }

    /** Returns null for a name that the gateway's locale cannot spell, which only a relative path would mind. */
    private static @Nullable Path folder(Command command) {
        try {
            return Path.of(command.folder());
        } catch (InvalidPathException e) {
            return null;
        }
    }

    private @Nullable Object call(String name, List<String> arguments) throws Exception {
        if (name.equals("help")) {
            return help(arguments);
        }
        try {
            return find(name).execute(session, new ArrayList<>(arguments));
        } finally {
            // A command may leave its thread interrupted, and the next write would then close the socket.
            Thread.interrupted();
        }
    }

    private @Nullable Object help(List<String> topic) throws Exception {
        if (topic.isEmpty()) {
            return commandIndex.cantusCommands() + "\n" + commandIndex.otherCommands();
        }
        String name = topic.get(0);
        find(name);
        String description = commandIndex.descriptions().get(name);
        return description != null ? name + ": " + description : call("felix:help", topic);
    }

    private Function find(String name) {
        if (session.get(name.contains(":") ? name : "*:" + name) instanceof Function command) {
            return command;
        }
        throw new IllegalArgumentException("unknown command '" + name + "'\n"
                + commandIndex.cantusCommands().stripTrailing());
    }

    private void print(@Nullable Object result) {
        if (result != null) {
            String text = session.format(result, Converter.INSPECT).toString().stripTrailing();
            if (!text.isEmpty()) {
                out.println(text);
            }
        }
    }

    private Exit report(String name, Throwable failure) {
        LOG.debug("The command {} failed", name, failure);
        String message = Objects.requireNonNullElse(failure.getMessage(), failure.toString());
        if (!(failure instanceof IllegalArgumentException)) {
            complain(message);
            return Exit.REFUSED;
        }
        // Gogo answers arguments that fit no method with a list of Java signatures.
        boolean mismatch = message.startsWith("Cannot coerce ");
        complain(mismatch ? "wrong arguments for " + name + ", or no such bundle; try 'help " + name + "'" : message);
        return Exit.BAD_INPUT;
    }
}

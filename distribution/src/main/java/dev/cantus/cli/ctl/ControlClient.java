package dev.cantus.cli.ctl;

import dev.cantus.cli.home.GatewayException;
import dev.cantus.cli.home.Home;
import dev.cantus.console.wire.ControlConnection;
import dev.cantus.console.wire.ControlPacket;
import dev.cantus.console.wire.ControlPacket.Command;
import dev.cantus.console.wire.ControlPacket.Exit;
import dev.cantus.console.wire.ControlPacket.Output;
import dev.cantus.console.wire.ControlPacket.Stream;
import dev.cantus.console.wire.ControlSocket;
import java.io.Closeable;
import java.io.IOException;
import java.io.PrintStream;
import java.net.ConnectException;
import java.net.ProtocolException;
import java.nio.file.Files;
import java.util.List;

/** A session on a running gateway. Closing it interrupts the command that is running there. */
public final class ControlClient implements Closeable {
    private final ControlConnection connection;

    private ControlClient(ControlConnection connection) {
        this.connection = connection;
    }

    /** Connects to the gateway of a home, or throws a {@link GatewayException} that says why it cannot. */
    public static ControlClient connect(Home home) {
        var socket = new ControlSocket(home.data());
        try {
            return new ControlClient(socket.connect());
        } catch (IOException e) {
            if (e instanceof ConnectException || Files.notExists(socket.file())) {
                throw new GatewayException("no gateway is running in " + home + " (or it lacks the shell feature)");
            }
            throw new GatewayException("cannot reach the gateway in " + home, e);
        }
    }

    /** Runs a command, relays its output as it comes, and returns its exit status. */
    public int run(List<String> words) throws IOException {
        return run(words, System.out, System.err);
    }

    int run(List<String> words, PrintStream out, PrintStream err) throws IOException {
        try {
            connection.send(new Command(System.getProperty("user.dir"), words));
        } catch (IOException hungUp) {
            // A gateway that turns a client away says why first. That, or the loss itself, is what we read next.
        }
        ControlPacket message = connection.receive();
        for (; message instanceof Output output; message = connection.receive()) {
            relay(output, output.stream() == Stream.OUT ? out : err);
            if (!hasReader()) {
                return Exit.DONE.status();
            }
        }
        if (message instanceof Exit exit) {
            return exit.status();
        }
        throw new ProtocolException("the gateway answered with a command");
    }

    /** Returns false once nobody reads the output, as in {@code ctl ... | head}. */
    boolean hasReader() {
        return !System.out.checkError();
    }

    @Override
    public void close() throws IOException {
        connection.close();
    }

    private static void relay(Output output, PrintStream target) {
        byte[] bytes = new byte[output.bytes().remaining()];
        output.bytes().get(bytes);

        target.writeBytes(bytes);
        target.flush();
    }
}

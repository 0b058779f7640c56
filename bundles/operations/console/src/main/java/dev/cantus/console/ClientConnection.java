package dev.cantus.console;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.cantus.console.wire.ControlConnection;
import dev.cantus.console.wire.ControlPacket;
import dev.cantus.console.wire.ControlPacket.Command;
import dev.cantus.console.wire.ControlPacket.Exit;
import java.io.IOException;
import java.net.ProtocolException;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One client. Commands run on one thread while another goes on reading, because reading is the only way to learn that
 * the client has left, and a command that streams must then be interrupted.
 */
final class ClientConnection {
    private static final Logger LOG = LoggerFactory.getLogger(ClientConnection.class);

    /** Time for a command to report when the console stops, as {@code stop 0} must. */
    private static final long GRACE_MS = 200;

    private final ControlConnection connection;
    private final GogoSession session;

    /** A client waits for each answer, so it never has more than one command queued. */
    private final ExecutorService commands = new ThreadPoolExecutor(
            1, 1, 0, MILLISECONDS, new ArrayBlockingQueue<>(1), task -> daemon(task, "cantus-ctl-command"));

    private volatile @Nullable Thread commandThread;

    ClientConnection(ControlConnection connection, GogoSession session) {
        this.connection = connection;
        this.session = session;
    }

    /** Starts to serve the client, and runs {@code whenClosed} once it has gone. */
    void serve(Runnable whenClosed) {
        Runnable reader = () -> {
            try {
                readCommands();
            } finally {
                close();
                whenClosed.run();
            }
        };
        daemon(reader, "cantus-ctl-reader").start();
    }

    /** Tells the client why it is not served, and hangs up. */
    void refuse(String reason) {
        session.complain(reason);
        finish(Exit.REFUSED);
        close();
    }

    /** Ends the connection because the console stops. */
    void dismiss() {
        commands.shutdown();
        if (Thread.currentThread().equals(commandThread)) {
            // This client is updating the console itself. An interrupt would leave that half done, and the
            // answer needs classes that this bundle can no longer load by then.
            Class<?>[] unused = ControlPacket.class.getPermittedSubclasses();
            return;
        }
        try {
            commands.awaitTermination(GRACE_MS, MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        close();
    }

    private void readCommands() {
        try {
            while (connection.receive() instanceof Command command) {
                commands.execute(() -> run(command));
            }
        } catch (ProtocolException e) {
            refuse(String.valueOf(e.getMessage()));
        } catch (IOException | RejectedExecutionException e) {
            LOG.debug("A ctl connection ended: {}", e.toString());
        }
    }

    private void run(Command command) {
        commandThread = Thread.currentThread();
        try {
            finish(session.run(command));
        } finally {
            if (commands.isShutdown()) {
                close();
            }
        }
    }

    private void finish(Exit exit) {
        try {
            connection.send(exit);
        } catch (IOException e) {
            LOG.debug("A ctl client left before its answer: {}", e.toString());
        }
    }

    private void close() {
        commands.shutdownNow();
        session.close();
        try {
            connection.close();
        } catch (IOException e) {
            LOG.debug("Cannot close a ctl connection", e);
        }
    }

    /** A command that ignores its interrupt must not keep the JVM alive. */
    private static Thread daemon(Runnable task, String name) {
        var thread = new Thread(task, name);
        thread.setDaemon(true);
        return thread;
    }
}

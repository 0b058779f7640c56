package dev.cantus.mqtt.broker;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** One connection to a broker, from when the broker has accepted it, in either version of MQTT. Its futures fail when it ends. */
public interface BrokerSession extends AutoCloseable {
    long PATIENCE_S = 30;

    /** Returns whether the broker allows it. The session hears nothing of its own, and nothing that the broker has kept from earlier. */
    CompletableFuture<Boolean> subscribe(String topic);

    /** Returns whether the broker has taken the event. */
    CompletableFuture<Boolean> publish(BridgedEvent bridged);

    /** Returns the largest packet that the broker takes. */
    long maxPacketBytes();

    boolean isConnected();

    @Override
    void close();

    /** Throws IOException, with the cause, if the connection ends or the broker keeps silent. */
    static <T> T await(CompletableFuture<T> answer) throws IOException, InterruptedException {
        try {
            return answer.get(PATIENCE_S, TimeUnit.SECONDS);
        } catch (TimeoutException e) {
            throw new IOException("the broker does not answer", e);
        } catch (ExecutionException e) {
            Throwable cause = requireNonNull(e.getCause());
            Throwable root = cause.getCause() == null ? cause : cause.getCause();
            String why = Objects.requireNonNullElse(root.getMessage(), root.toString());
            boolean login = why.contains("NOT_AUTHORIZED") || why.contains("BAD_USER_NAME_OR_PASSWORD");
            throw new IOException(login ? "the broker refuses the login; check 'username' and 'password'" : why, cause);
        }
    }
}

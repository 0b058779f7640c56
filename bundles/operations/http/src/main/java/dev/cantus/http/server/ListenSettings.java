package dev.cantus.http.server;

import dev.cantus.support.settings.KeyStores;
import dev.cantus.support.settings.Settings;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Where the server listens.
 *
 * @param keystore null for plain HTTP
 */
record ListenSettings(
        InetAddress address,
        int port,
        Set<String> hosts,
        @Nullable Path keystore,
        String password) {
    static final String PORT = "org.osgi.service.http.port";

    private static final String JETTY = "org.apache.felix.";
    private static final int MAX_THREADS = 24;
    private static final int IDLE_MS = 20_000;

    /** Throws IllegalArgumentException for a bad setting. */
    static ListenSettings of(Settings settings, Path home) {
        Path keystore = settings.text("keystore").isEmpty()
                ? null
                : home.resolve(settings.text("keystore")).toAbsolutePath();
        String password = settings.text("keystore-password");
        if (keystore != null) {
            KeyStores.withKey("keystore", keystore, password);
        }
        return new ListenSettings(
                settings.get("address", ListenSettings::address),
                settings.number("port", 1, 65_535),
                Settings.list(settings.text("hosts").toLowerCase(Locale.ROOT)).stream()
                        .map(host -> host.replaceFirst(":\\d+$", ""))
                        .collect(Collectors.toUnmodifiableSet()),
                keystore,
                password);
    }

    /** Jetty would only log that it cannot listen, and have given up its old port by then. */
    void requireFreePort() {
        try (SocketChannel trial = SocketChannel.open()) {
            trial.socket().setReuseAddress(true);
            trial.bind(new InetSocketAddress(address, port));
        } catch (IOException e) {
            throw new IllegalArgumentException("cannot listen at " + url() + ": " + e.getMessage(), e);
        }
    }

    String url() {
        String host = address.getHostAddress();
        return (keystore == null ? "http://" : "https://") + (host.contains(":") ? "[" + host + "]" : host) + ":" + port
                + "/";
    }

    /** Returns the configuration of Felix's Jetty. */
    Map<String, Object> jetty() {
        Map<String, Object> values = new HashMap<>(Map.of(
                JETTY + "http.host",
                address.getHostAddress(),
                JETTY + "http.enable",
                keystore == null,
                JETTY + "https.enable",
                keystore != null,
                PORT,
                port,
                "org.osgi.service.http.port.secure",
                port,
                JETTY + "http.timeout",
                IDLE_MS,
                JETTY + "http.jetty.threadpool.max",
                MAX_THREADS,
                JETTY + "http.jetty.acceptors",
                1,
                JETTY + "http.jetty.selectors",
                1,
                JETTY + "http.jetty.sendServerHeader",
                false));
        if (keystore != null) {
            values.put(JETTY + "https.keystore", keystore.toString());
            values.put(JETTY + "https.keystore.password", password);
            values.put(JETTY + "https.keystore.key.password", password);
        }
        return values;
    }

    /** Keeps the password out of logs. */
    @Override
    public String toString() {
        return url();
    }

    private static InetAddress address(String text) {
        try {
            return InetAddress.getByName(text);
        } catch (UnknownHostException e) {
            throw new IllegalArgumentException("'" + text + "' is no address of this machine", e);
        }
    }
}

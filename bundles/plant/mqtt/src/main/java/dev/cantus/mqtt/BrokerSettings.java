package dev.cantus.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cantus.support.settings.KeyStores;
import dev.cantus.support.settings.Settings;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.SecureRandom;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.eclipse.paho.mqttv5.client.MqttConnectionOptions;
import org.jspecify.annotations.Nullable;

/** Where the broker is, and how the gateway and it know each other. */
final class BrokerSettings {
    private static final Pattern ADDRESS = Pattern.compile(
            "(tcp|ssl|mqtt|mqtts)://([\\w.-]+|\\[[\\p{XDigit}:.]+])(?::(\\d{1,5}))?/?", Pattern.CASE_INSENSITIVE);
    private static final int KEEP_ALIVE_S = 10;
    private static final int CONNECT_S = 5;

    final String uri;
    final String clientId;

    private final String username;
    private final String password;
    private final @Nullable SSLContext tls;

    private BrokerSettings(String uri, String clientId, String username, String password, @Nullable SSLContext tls) {
        this.uri = uri;
        this.clientId = clientId;
        this.username = username;
        this.password = password;
        this.tls = tls;
    }

    /** Throws IllegalArgumentException for a bad setting. */
    static BrokerSettings of(Settings settings, Path home) {
        Matcher address = ADDRESS.matcher(settings.text("broker"));
        if (!address.matches() || (address.group(3) != null && Integer.parseInt(address.group(3)) > 65_535)) {
            throw new IllegalArgumentException("broker: write tcp://HOST:PORT, or ssl://HOST:PORT for TLS");
        }
        boolean secure = Set.of("ssl", "mqtts").contains(address.group(1).toLowerCase(Locale.ROOT));
        if (!secure && !(settings.text("ca-file") + settings.text("keystore")).isEmpty()) {
            throw new IllegalArgumentException("broker: 'ca-file' and 'keystore' are for TLS, which needs ssl://");
        }
        return new BrokerSettings(
                (secure ? "ssl://" : "tcp://") + address.group(2) + ":"
                        + Objects.requireNonNullElse(address.group(3), secure ? "8883" : "1883"),
                settings.get(
                        "client-id", id -> id, "cantus" + HexFormat.of().toHexDigits(new SecureRandom().nextLong())),
                settings.text("username"),
                settings.text("password"),
                secure ? tls(settings, home) : null);
    }

    /** Each connection starts clean: a command that was sent while the gateway was away must not reach the bus now. */
    MqttConnectionOptions options(long maxPacketBytes) {
        MqttConnectionOptions options = new MqttConnectionOptions();
        options.setCleanStart(true);
        options.setKeepAliveInterval(KEEP_ALIVE_S);
        options.setConnectionTimeout(CONNECT_S);
        options.setMaximumPacketSize(maxPacketBytes);
        if (!username.isEmpty()) {
            options.setUserName(username);
        }
        if (!password.isEmpty()) {
            options.setPassword(password.getBytes(UTF_8));
        }
        if (tls != null) {
            options.setSocketFactory(tls.getSocketFactory());
            options.setHttpsHostnameVerificationEnabled(true);
        }
        return options;
    }

    private static SSLContext tls(Settings settings, Path home) {
        try {
            TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            KeyStore authorities = settings.text("ca-file").isEmpty()
                    ? null
                    : settings.get("ca-file", file -> authorities(home.resolve(file)));
            trust.init(authorities);
            KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
            String secret = settings.text("keystore-password");
            keys.init(
                    settings.text("keystore").isEmpty()
                            ? null
                            : KeyStores.withKey("keystore", home.resolve(settings.text("keystore")), secret),
                    secret.toCharArray());
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
            return context;
        } catch (GeneralSecurityException e) {
            throw new IllegalArgumentException("cannot set up TLS: " + e.getMessage(), e);
        }
    }

    private static KeyStore authorities(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
            store.load(null, null);
            for (Certificate certificate :
                    CertificateFactory.getInstance("X.509").generateCertificates(in)) {
                store.setCertificateEntry("authority " + store.size(), certificate);
            }
            if (store.size() == 0) {
                throw new IllegalArgumentException(file + " has no certificate");
            }
            return store;
        } catch (IOException | GeneralSecurityException e) {
            throw new IllegalArgumentException("cannot read certificates from " + file + ": " + e, e);
        }
    }
}

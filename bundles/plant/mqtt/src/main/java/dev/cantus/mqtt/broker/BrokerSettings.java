package dev.cantus.mqtt.broker;

import com.hivemq.client.mqtt.MqttClient;
import com.hivemq.client.mqtt.MqttClientBuilder;
import com.hivemq.client.mqtt.MqttClientSslConfig;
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
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/** Where the broker is, and how the gateway and it know each other. */
public final class BrokerSettings {
    private static final Pattern ADDRESS = Pattern.compile(
            "(tcp|ssl|mqtt|mqtts)://([\\w.-]+|\\[[\\p{XDigit}:.]+])(?::(\\d{1,5}))?/?", Pattern.CASE_INSENSITIVE);
    public static final int KEEP_ALIVE_S = 10;
    private static final int CONNECT_S = 5;

    /** Which MQTT to speak. */
    public enum Version {
        /** 5, unless the broker answers that it does not know that. */
        AUTO,
        NEW,
        OLD;

        static Version named(String text) {
            return switch (text.toLowerCase(Locale.ROOT)) {
                case "auto" -> AUTO;
                case "5", "5.0" -> NEW;
                case "3.1.1" -> OLD;
                default -> throw new IllegalArgumentException("'" + text + "' is none of auto, 5 and 3.1.1");
            };
        }
    }

    public final String uri;
    public final Version version;
    public final String username;
    public final String password;
    private final String host;
    private final int port;
    private final String clientId;
    private final @Nullable MqttClientSslConfig tls;

    private BrokerSettings(Settings settings, String host, int port, @Nullable MqttClientSslConfig tls) {
        this.uri = (tls == null ? "tcp://" : "ssl://") + host + ":" + port;
        this.version = settings.get("version", Version::named);
        this.username = settings.text("username");
        this.password = settings.text("password");
        this.host = host.replaceAll("[\\[\\]]", "");
        this.port = port;
        this.clientId = settings.get(
                "client-id", id -> id, "cantus" + HexFormat.of().toHexDigits(new SecureRandom().nextLong()));
        this.tls = tls;
    }

    /** Throws IllegalArgumentException for a bad setting. */
    public static BrokerSettings of(Settings settings, Path home) {
        Matcher address = ADDRESS.matcher(settings.text("broker"));
        if (!address.matches() || (address.group(3) != null && Integer.parseInt(address.group(3)) > 65_535)) {
            throw new IllegalArgumentException("broker: write tcp://HOST:PORT, or ssl://HOST:PORT for TLS");
        }
        boolean secure = Set.of("ssl", "mqtts").contains(address.group(1).toLowerCase(Locale.ROOT));
        if (!secure && !(settings.text("ca-file") + settings.text("keystore")).isEmpty()) {
            throw new IllegalArgumentException("broker: 'ca-file' and 'keystore' are for TLS, which needs ssl://");
        }
        return new BrokerSettings(
                settings,
                address.group(2),
                Integer.parseInt(Objects.requireNonNullElse(address.group(3), secure ? "8883" : "1883")),
                secure ? tls(settings, home) : null);
    }

    /** With TLS, the client checks the broker's name against its certificate. */
    public MqttClientBuilder client() {
        return MqttClient.builder()
                .identifier(clientId)
                .transportConfig()
                .serverHost(host)
                .serverPort(port)
                .sslConfig(tls)
                .socketConnectTimeout(CONNECT_S, TimeUnit.SECONDS)
                .mqttConnectTimeout(CONNECT_S, TimeUnit.SECONDS)
                .applyTransportConfig()
                .executorConfig()
                .nettyThreads(1)
                .applyExecutorConfig();
    }

    private static MqttClientSslConfig tls(Settings settings, Path home) {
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
            return MqttClientSslConfig.builder()
                    .keyManagerFactory(keys)
                    .trustManagerFactory(trust)
                    .build();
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

package dev.cantus.itests.field;

import static dev.cantus.itests.field.Site.APP;
import static dev.cantus.itests.field.Site.controller;
import static dev.cantus.itests.support.Await.await;
import static dev.cantus.itests.support.Peers.configure;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.itests.support.Peers;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One list of problems shows in the status, the health check, the metrics and the console's API. */
class HealthIT {
    private static final HttpClient CLIENT = HttpClient.newHttpClient();

    private static Site site;
    private static int port;

    @BeforeAll
    static void runAGateway(@TempDir Path folder) throws IOException {
        site = new Site(folder, "features = core, shell, web, metrics, socketcand");
        site.cycle("100ms", "20ms");
        port = Peers.freePort();
        configure(site.home, "dev.cantus.http", "port = " + port);
        site.run();
    }

    @AfterAll
    static void stop() {
        site.close();
    }

    @BeforeEach
    @AfterEach
    void allIsWell() {
        await("no problem")
                .ignoreExceptions()
                .untilAsserted(() -> assertThat(get("/health").body()).contains("\"up\"", "\"problems\":[]"));
    }

    @Test
    void anApplicationThatIsDown() throws Exception {
        site.drop("controller.jar", controller(1, "component-throws"));

        awaitDown(APP, "no calibration");
        site.awaitApp(APP, "1.0.0", "failed", "no calibration");
        site.operator.awaitLog(APP + " is down", "no calibration");
        Files.delete(site.home.deploy().resolve("controller.jar"));
    }

    @Test
    void aTransportThatIsRefused() throws Exception {
        configure(site.home, "dev.cantus.transport.socketcand~can1", "bus = can1", "bitrate = fast");

        awaitDown("etc/dev.cantus.transport.socketcand~can1.cfg", "~can1.cfg:2: the configuration is refused: bitrate");
        Files.delete(site.home.etc().resolve("dev.cantus.transport.socketcand~can1.cfg"));
    }

    @Test
    void aNodeThatHasNotJoined() throws Exception {
        configure(site.home, "dev.cantus.transport.virtual~can2", "bus = can2");

        awaitDown("can2", "waiting for a master");
        Files.delete(site.home.etc().resolve("dev.cantus.transport.virtual~can2.cfg"));
    }

    @Test
    void slowClientsDoNotBlockTheHealthCheck() throws Exception {
        List<Socket> slow = new ArrayList<>();
        try {
            for (int i = 0; i < 60; i++) {
                Socket socket = new Socket();
                slow.add(socket);
                socket.setReceiveBufferSize(1024);
                socket.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
                // Half never read their answers, and half never send the body that they announce.
                String request = i % 2 == 0
                        ? "GET / HTTP/1.1\r\nHost: localhost\r\n\r\n".repeat(400)
                        : "GET /health HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9\r\n\r\n";
                socket.getOutputStream().write(request.getBytes(UTF_8));
            }
            await("every connection to be served").until(() -> slow.stream().allMatch(HealthIT::hasAnswer));

            for (int i = 0; i < 20; i++) {
                assertThat(get("/health").statusCode()).isEqualTo(200);
                Thread.sleep(100);
            }
            assertThat(get("/metrics").body()).contains("cantus_healthy 1");
        } finally {
            for (Socket socket : slow) {
                socket.close();
            }
        }
    }

    private static boolean hasAnswer(Socket socket) {
        try {
            return socket.getInputStream().available() > 0;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static void awaitDown(String source, String cause) throws Exception {
        await("the problem")
                .untilAsserted(() -> assertThat(get("/health"))
                        .returns(503, HttpResponse::statusCode)
                        .extracting(HttpResponse::body)
                        .asString()
                        .contains(source, cause, "remedy"));
        assertThat(site.operator.must("status")).contains("down     " + source, cause);
        assertThat(get("/api/status").body()).contains(cause);
        assertThat(get("/metrics").body())
                .contains("cantus_healthy 0", "cantus_problems{severity=\"down\",source=\"" + source + "\"} 1");
    }

    /** The limit is well under the 20 s after which the server gives up on a slow client. */
    private static HttpResponse<String> get(String path) throws IOException, InterruptedException {
        return CLIENT.send(
                HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path))
                        .timeout(Duration.ofSeconds(10))
                        .build(),
                HttpResponse.BodyHandlers.ofString());
    }
}

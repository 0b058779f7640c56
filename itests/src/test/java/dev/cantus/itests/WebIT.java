package dev.cantus.itests;

import static dev.cantus.itests.support.Await.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cantus.cli.home.Features;
import dev.cantus.cli.home.Home;
import dev.cantus.cli.home.Installation;
import dev.cantus.itests.support.Browser;
import dev.cantus.itests.support.Distribution;
import dev.cantus.itests.support.Launch;
import dev.cantus.itests.support.Operator;
import dev.cantus.itests.support.Peers;
import dev.cantus.itests.support.TestBundle;
import dev.cantus.itests.support.Tools;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.KeyStore;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The web console, its API and the metrics, on one packaged gateway whose features are switched on while it runs. */
class WebIT {
    private static final String MARKUP = "<img/src=x/onerror=document.title='hit'>\"\\</script>";

    @TempDir
    static Path folder;

    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private static Distribution cantus;
    private static Operator gateway;
    private static int port;
    private static String token;

    @BeforeAll
    static void start() throws IOException {
        cantus = Distribution.unpackIn(folder);
        gateway = new Operator(new Home(folder.resolve("home")));
        port = Peers.freePort();
        listen();
        Peers.configure(gateway.home(), "dev.cantus.node", "name = gateway", "waiting = sleep");
        Peers.configure(
                gateway.home(), "dev.cantus.master~can0", "cycle = 50ms", "host-latency = 8ms", "hard-window = 400us");
        cantus.run(gateway.home());
        gateway.must("stream add " + MARKUP + " --period 200ms --bytes 8");
        gateway.must("stream add oven/heat --period 100ms --bytes 8");
        assertThatThrownBy(() -> new Socket(InetAddress.getLoopbackAddress(), port).close())
                .isInstanceOf(IOException.class);

        assertThat(cantus.cantus(
                                "features",
                                "on",
                                "web",
                                "metrics",
                                "--home",
                                gateway.home().toString())
                        .out())
                .contains("on   web");

        awaitStatus("/health", 200);
        awaitStatus("/api/status", 200);
        token = Files.readString(tokenFile()).strip();
    }

    @AfterAll
    static void stop() {
        cantus.close();
    }

    @Test
    void theConsoleShowsTheBusAndSwitchesThePolicy() throws IOException {
        gateway.must("policy use edf");
        try (Browser browser = new Browser()) {
            browser.open("http://127.0.0.1:" + port + "/");
            browser.awaitText("#channels", MARKUP, "oven/heat", "0000000000000000");
            browser.awaitText("#nodes", "gateway", "master", "active");
            assertThat(browser.script("return document.images.length + document.title"))
                    .isEqualTo("0Cantus");

            Object before = picture(browser);
            await("the timeline to move").until(() -> !picture(browser).equals(before));
            browser.find("#zoom-out").click();
            browser.find("#zoom-out").click();
            browser.find("#zoom-out").click();
            await("the timeline to fill")
                    .until(() -> browser.script("return timeline.frames.length > 100")
                            .equals(true));
            browser.find("#pause").click();
            Object paused = picture(browser);
            pointAtAFrameOf(browser, MARKUP);
            browser.awaitText("#tip", MARKUP + " from gateway");

            browser.find("#policies button:last-child").click();
            browser.awaitText("#verdict", "Every deadline would hold under rm");
            assertThat(gateway.must("policy list")).contains("* edf");
            browser.find("#switch").click();
            browser.find("#token").sendKeys(token);
            browser.find("#use-token").click();
            browser.awaitText("#policies [aria-pressed=true]", "rm");

            gateway.awaitPolicy("rm");
            assertThat(picture(browser)).isEqualTo(paused);
            assertThat(browser.photograph("console-desktop", 1400, 1000)).isTrue();
            assertThat(browser.photograph("console-tablet", 800, 1200)).isTrue();

            Path network = Files.writeString(folder.resolve("markup.yaml"), """
                    format: 1
                    nodes: [a]
                    channels:
                      '%s': {class: hrt, publisher: a, bytes: 8, period: 20ms}
                    """.formatted(MARKUP.replace("'", "''")));
            for (String command : List.of("analyze", "simulate")) {
                Path page = folder.resolve(command + ".html");
                assertThat(cantus.cantus(command, network.toString(), "--html", page.toString())
                                .status())
                        .isZero();
                browser.open(page.toUri().toString());
                browser.awaitText("#channels", MARKUP, "slack", "10 ms");
                browser.awaitText("#timeline-note", "50 ms up to");
                assertThat(browser.script(
                                "return document.images.length + performance.getEntriesByType('resource').length"))
                        .isEqualTo(0L);
            }
            assertThat(browser.errors()).isEmpty();
        }
    }

    @Test
    void theConsoleListsTheApplicationsAndRollsOneBack() throws IOException {
        for (String version : List.of("1.0.0", "2.0.0")) {
            gateway.must("deploy "
                    + TestBundle.of("com.example.idle")
                            .with("Bundle-Version", version)
                            .writeTo(folder.resolve("idle.jar")));
        }
        try (Browser browser = new Browser()) {
            browser.open("http://127.0.0.1:" + port + "/");
            browser.awaitText("#apps", "com.example.idle 2.0.0", "running");
            browser.script("window.confirm = () => true; sessionStorage.setItem('token', arguments[0])", token);
            browser.click("#apps button");

            browser.awaitText("#app-outcome", "com.example.idle 1.0.0 is running");
            browser.awaitText("#log", "POST /api/apps/rollback");
        }
    }

    @Test
    void aFaultNamesItsSubject() throws IOException {
        gateway.must("stream add oven/door --min-interval 3s --bytes 1");
        try {
            gateway.must("pub oven/door 01 --count 2");

            await("the fault")
                    .untilAsserted(() -> assertThat(get("/api/faults").body())
                            .contains("\"subject\":\"oven/door\",\"text\":\"too-soon\""));
        } finally {
            gateway.must("stream remove oven/door");
        }
    }

    @Test
    void aChangeNeedsTheTokenAndIsLogged() throws Exception {
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(tokenFile())))
                .isEqualTo("rw-------");
        assertThat(put("{\"name\": \"dm\"}", "").statusCode()).isEqualTo(401);
        assertThat(put("{\"name\": \"dm\"}", token + "x").statusCode()).isEqualTo(401);
        for (String path : List.of("publish", "streams", "apps/rollback")) {
            HttpRequest post = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + "/api/" + path))
                    .POST(HttpRequest.BodyPublishers.ofString("{}"))
                    .build();
            assertThat(HTTP.send(post, HttpResponse.BodyHandlers.ofString()).statusCode())
                    .as(path)
                    .isEqualTo(401);
        }
        assertThat(gateway.must("policy list")).doesNotContain("* dm");

        assertThat(put("{\"name\": \"dm\"}", token).statusCode()).isEqualTo(200);

        gateway.awaitPolicy("dm");
        gateway.awaitLog("PUT /api/policy", "dm", "from 127.0.0.1: 200");
        assertThat(gateway.log()).doesNotContain(token);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "dm",
                "{\"name\": 1}",
                "{\"name\": \"none\"}",
                "{\"name\": \"dm\"} {}",
                "{\"a\":[[[[[[[[[[[[]]]]]]]]]]]]}"
            })
    void aBadBodyIsRefusedWithTheCause(String body) throws Exception {
        HttpResponse<String> response = put(body, token);

        assertThat(response.statusCode()).isEqualTo(400);
        assertThat(response.body()).startsWith("{\"error\":");
    }

    @Test
    void anotherSitesPageIsTurnedAway() throws Exception {
        assertThat(raw("Host: localhost:" + port)).contains(" 200 ");
        assertThat(raw("Host: other.example:" + port)).contains(" 403 ");
        assertThat(raw("Host: localhost:" + port + "\r\nOrigin: http://other.example"))
                .contains(" 403 ");
        assertThat(put(" ".repeat(5000), token).statusCode()).isEqualTo(413);
    }

    @Test
    void clientsThatNeverReadHoldUpNeitherTheBusNorOthers() throws Exception {
        List<Socket> stalled = new ArrayList<>();
        try {
            for (int i = 0; i < 4; i++) {
                Socket socket = new Socket();
                stalled.add(socket);
                socket.setReceiveBufferSize(1024);
                socket.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
                socket.getOutputStream()
                        .write("GET /api/timeline HTTP/1.1\r\nHost: localhost\r\n\r\n"
                                .repeat(300)
                                .getBytes(UTF_8));
            }
            assertThat(gateway.json("sub oven/heat --count 10")).hasSize(10);
            awaitStatus("/api/channels", 200);
        } finally {
            for (Socket socket : stalled) {
                socket.close();
            }
        }
    }

    @Test
    void promtoolAcceptsTheMetrics() throws Exception {
        String metrics = get("/metrics").body();

        assertThat(metrics)
                .containsPattern("cantus_cycles_total\\{bus=\"can0\"} [1-9]")
                .contains(
                        "cantus_losses_total{bus=\"can0\",cause=\"host-late\"}",
                        "cantus_latency_seconds_bucket{bus=\"can0\",class=\"hrt\",le=\"+Inf\"}",
                        "onerror");
        Launch.Outcome verdict = cantus.launch(Tools.need("promtool"), "check", "metrics")
                .input(metrics)
                .awaitExit();
        assertThat(verdict.status()).as(verdict.err()).isZero();
    }

    @Test
    void beyondLoopbackReadingNeedsTheTokenAndGoesOverTls() throws Exception {
        Path keystore = folder.resolve("gateway.p12");
        cantus.launch(
                        Path.of(System.getProperty("java.home"), "bin", "keytool"),
                        "-genkeypair",
                        "-keyalg",
                        "EC",
                        "-dname",
                        "CN=localhost",
                        "-ext",
                        "san=ip:127.0.0.1",
                        "-keystore",
                        keystore.toString(),
                        "-storepass",
                        "secret")
                .awaitExit();
        TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        trust.init(KeyStore.getInstance(keystore.toFile(), "secret".toCharArray()));
        SSLContext tls = SSLContext.getInstance("TLS");
        tls.init(null, trust.getTrustManagers(), null);
        // A handshake that reaches the server before it has switched to TLS may never be answered.
        Duration attempt = Duration.ofSeconds(5);
        HttpClient client =
                HttpClient.newBuilder().sslContext(tls).connectTimeout(attempt).build();
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create("https://127.0.0.1:" + port + "/metrics"))
                .timeout(attempt);
        try {
            listen("address = 0.0.0.0", "keystore = " + keystore, "keystore-password = secret");

            await("TLS")
                    .ignoreExceptions()
                    .until(() -> client.send(request.build(), HttpResponse.BodyHandlers.ofString())
                                    .statusCode()
                            == 401);
            assertThat(client.send(
                                    request.header("Authorization", "Bearer " + token)
                                            .build(),
                                    HttpResponse.BodyHandlers.ofString())
                            .body())
                    .contains("cantus_up");
        } finally {
            listen();
            awaitStatus("/api/status", 200);
        }
    }

    @Test
    void aFeatureThatIsSwitchedOffGoesWhileTheBusRuns() throws IOException {
        Features features = new Features(gateway.home(), new Installation(cantus.root()));
        try {
            features.set(List.of("metrics", "devices", "shell"), false);

            awaitStatus("/metrics", 404);
            awaitStatus("/api/status", 200);
            assertThat(gateway.log()).containsOnlyOnce("This gateway is the master");
        } finally {
            features.set(List.of("metrics", "devices", "shell"), true);
            awaitStatus("/metrics", 200);
            gateway.awaitOutput("status", "running");
        }
    }

    private static void listen(String... more) throws IOException {
        Peers.configure(gateway.home(), "dev.cantus.http", "port = " + port, String.join("\n", more));
    }

    private static Path tokenFile() {
        return gateway.home().data().resolve("http-token");
    }

    private static Object picture(Browser browser) {
        return browser.script("return timeline.canvas.toDataURL()");
    }

    private static void pointAtAFrameOf(Browser browser, String subject) {
        List<?> point = (List<?>) browser.script("""
                const frame = timeline.visible(timeline.frames).find((frame) => frame.subject === arguments[0]);
                const y = Timeline.TOP + (timeline.lanes.indexOf(frame.kind) + 0.5) * Timeline.LANE;
                return [timeline.x(frame.start_us) - timeline.canvas.clientWidth / 2, y - timeline.canvas.clientHeight / 2].map(Math.round);
                """, subject);
        browser.pointAt("canvas[role=img]", ((Number) point.get(0)).intValue(), ((Number) point.get(1)).intValue());
    }

    private static void awaitStatus(String path, int status) {
        await(path + " to answer " + status)
                .ignoreExceptions()
                .until(() -> get(path).statusCode() == status);
    }

    private static HttpResponse<String> get(String path) throws IOException, InterruptedException {
        return HTTP.send(
                HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path))
                        .timeout(Duration.ofSeconds(10))
                        .build(),
                HttpResponse.BodyHandlers.ofString());
    }

    private static HttpResponse<String> put(String body, String bearer) throws IOException, InterruptedException {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + "/api/policy"))
                .PUT(HttpRequest.BodyPublishers.ofString(body));
        return HTTP.send(
                (bearer.isEmpty() ? request : request.header("Authorization", "Bearer " + bearer)).build(),
                HttpResponse.BodyHandlers.ofString());
    }

    /** The JDK's client does not let a test choose the Host. */
    private static String raw(String headers) throws IOException {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
            socket.getOutputStream().write(("GET /api/status HTTP/1.1\r\n" + headers + "\r\n\r\n").getBytes(UTF_8));
            return new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8)).readLine();
        }
    }
}

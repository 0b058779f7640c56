package dev.cantus.itests.field;

import static dev.cantus.itests.field.Site.APP;
import static dev.cantus.itests.field.Site.controller;
import static dev.cantus.itests.support.Await.PATIENCE;
import static dev.cantus.itests.support.Await.await;
import static dev.cantus.itests.support.Peers.configure;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.itests.support.Launch.Outcome;
import dev.cantus.itests.support.Peers;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** With a trust store, only what it has signed is installed, by whichever way it comes. */
class SignedJarsIT {
    private static Site site;
    private static Signer plant;
    private static Signer stranger;
    private static Path signed;
    private static int port;

    @BeforeAll
    static void runASignedApplication(@TempDir Path folder) throws Exception {
        site = new Site(folder, "features = core, shell, web");
        site.cycle("20ms", "2ms");
        port = Peers.freePort();
        configure(site.home, "dev.cantus.http", "port = " + port);
        plant = Signer.create(site.cantus, folder.resolve("plant.p12"), "Plant");
        stranger = Signer.create(site.cantus, folder.resolve("stranger.p12"), "Stranger");
        plant.exportTo(site.home.etc().resolve("trusted.pem"));
        signed = plant.sign(site.jar(controller(1, "none")));
        site.run();
        await("the server")
                .ignoreExceptions()
                .untilAsserted(() -> assertThat(post(signed).statusCode())
                        .as("with no trust store")
                        .isEqualTo(403));

        site.gatewayConf("features = core, shell, web", "trust-store = etc/trusted.pem");

        await("the trust store")
                .untilAsserted(() -> assertThat(post(signed).body()).contains("\"version\":\"1.0.0\""));
    }

    @AfterAll
    static void stop() {
        site.close();
    }

    @AfterEach
    void theSignedVersionRunsOn() throws IOException {
        assertThat(site.publishingVersion()).isEqualTo(1);
    }

    @Test
    void anUnsignedJarIsRefusedEverywhere() throws Exception {
        Path jar = site.jar(controller(2, "none"));

        assertThat(post(jar)).returns(409, HttpResponse::statusCode);
        for (String command : List.of("deploy", "install", "update " + APP)) {
            assertThat(site.operator.run(command + " " + jar))
                    .returns(1, Outcome::status)
                    .extracting(Outcome::err)
                    .asString()
                    .contains("it is not signed");
        }
        site.drop("controller.jar", controller(3, "none"));
        site.awaitApp(APP, "1.0.0", "running", "version 3.0.0 was refused: it is not signed");
    }

    @Test
    void theCheckNamesWhatAnotherTrustStoreWouldLeaveOut(@TempDir Path other) throws Exception {
        Files.createDirectories(other.resolve("etc"));
        Files.createSymbolicLink(other.resolve("data"), site.home.data());
        stranger.exportTo(other.resolve("etc/trusted.pem"));
        Files.writeString(
                other.resolve("etc/gateway.conf"), "format = 1\nfeatures = core\ntrust-store = etc/trusted.pem");

        assertThat(site.cantus.cantus("check", "--home", other.toString()).out())
                .contains(APP, "the next start leaves it out");
    }

    @Test
    void anotherSignerIsNamed() throws IOException {
        assertThat(site.operator
                        .run("deploy " + stranger.sign(site.jar(controller(2, "none"))))
                        .err())
                .contains("signed by CN=Stranger");
    }

    @ParameterizedTest
    @CsvSource({"name.txt, other", "added.txt, new", "name.txt,", "META-INF/MANIFEST.MF, Bundle-Version: 9.0.0"})
    void anAlteredJarIsRefused(String entry, String contents) throws IOException {
        Path jar = Files.copy(signed, signed.resolveSibling("altered.jar"), StandardCopyOption.REPLACE_EXISTING);
        try (FileSystem zip = FileSystems.newFileSystem(jar)) {
            Path file = zip.getPath(entry);
            if (contents == null) {
                Files.delete(file);
            } else {
                Files.writeString(
                        file,
                        entry.endsWith(".MF")
                                ? Files.readString(file).replace("Bundle-Version: 1.0.0", contents)
                                : contents);
            }
        }

        assertThat(site.operator.run("deploy " + jar))
                .returns(1, Outcome::status)
                .extracting(Outcome::err)
                .asString()
                .contains("altered after it was signed");
    }

    private static HttpResponse<String> post(Path jar) throws IOException, InterruptedException {
        return HttpClient.newHttpClient()
                .send(
                        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + "/api/apps"))
                                .timeout(PATIENCE)
                                .header(
                                        "Authorization",
                                        "Bearer "
                                                + Files.readString(
                                                                site.home.data().resolve("http-token"))
                                                        .strip())
                                .POST(HttpRequest.BodyPublishers.ofFile(jar))
                                .build(),
                        HttpResponse.BodyHandlers.ofString());
    }
}

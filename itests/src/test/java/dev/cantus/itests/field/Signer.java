package dev.cantus.itests.field;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.itests.support.Distribution;
import dev.cantus.itests.support.Launch.Outcome;
import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.Stream;

/** A key that signs jars with the JDK's own tools. */
record Signer(Distribution cantus, Path keys) {
    static Signer create(Distribution cantus, Path keys, String name) throws IOException {
        Signer signer = new Signer(cantus, keys);
        signer.tool("keytool", "-genkeypair", "-keyalg", "EC", "-alias", "key", "-dname", "CN=" + name);
        return signer;
    }

    void exportTo(Path certificate) throws IOException {
        tool("keytool", "-exportcert", "-rfc", "-alias", "key", "-file", certificate.toString());
    }

    Path sign(Path jar) throws IOException {
        tool("jarsigner", jar.toString(), "key");
        return jar;
    }

    private void tool(String name, String... arguments) throws IOException {
        Stream<String> common =
                Stream.of("-J-XX:TieredStopAtLevel=1", "-keystore", keys.toString(), "-storepass", "secret");
        Outcome outcome = cantus.launch(
                        Path.of(System.getProperty("java.home"), "bin", name),
                        Stream.concat(common, Stream.of(arguments)).toArray(String[]::new))
                .awaitExit();
        assertThat(outcome.status()).as("%s", outcome).isZero();
    }
}

package dev.cantus.itests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.argumentSet;

import dev.cantus.itests.support.Distribution;
import dev.cantus.itests.support.Launch.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The exit statuses and messages of {@code analyze}, from the unpacked distribution. */
class AnalyzeIT {
    private static final String NETWORK = """
            format: 1
            bus: {bitrate: 500k, cycle: 10ms, hard-window: 400us}
            nodes: [gateway, drive]
            masters: [gateway]
            channels:
              speed: {class: hrt, publisher: drive, bytes: 8, period: 10ms}
            """;

    @TempDir
    static Path folder;

    private static Distribution cantus;

    @BeforeAll
    static void unpack() throws IOException {
        cantus = Distribution.unpackIn(folder);
    }

    @AfterAll
    static void stop() {
        cantus.close();
    }

    @Test
    void aNetworkThatFitsGivesZero() throws IOException {
        Outcome outcome = analyze(NETWORK);

        assertThat(outcome).returns(0, Outcome::status).returns("", Outcome::err);
        assertThat(outcome.out()).contains("speed", "It fits");
    }

    @Test
    void aNetworkThatDoesNotFitGivesOne() throws IOException {
        Outcome outcome = analyze(NETWORK + "  torque: {class: hrt, publisher: drive, bytes: 8, period: 10ms}\n");

        assertThat(outcome.status()).isEqualTo(1);
        assertThat(outcome.out()).contains("is refused", "It does not fit");
    }

    @Test
    void theLoadThatAFileAsksForIsStatedBesideWhatIsAdmitted() throws IOException {
        String messages = IntStream.range(0, 60)
                .mapToObj(i -> "BO_ " + (256 + i) + " M" + i + ": 8 Ecu\n")
                .collect(Collectors.joining());
        Files.writeString(
                folder.resolve("full.dbc"), "BU_: Ecu\n" + messages + "BA_DEF_DEF_ \"GenMsgCycleTime\" 10;\n");

        assertThat(cantus.cantus("analyze", "full.dbc").out())
                .contains("ask for 192.0% of the bus", "Those that are admitted take");
    }

    static Stream<Arguments> badFiles() {
        return Stream.of(
                argumentSet("misspelt key", NETWORK.replace("cycle", "cylce"), 2, "cylce"),
                argumentSet("unknown node", NETWORK.replace("publisher: drive", "publisher: motor"), 6, "motor"),
                argumentSet("unitless time", NETWORK.replace("period: 10ms", "period: 10"), 6, "no unit"),
                argumentSet("truncated", NETWORK.substring(0, NETWORK.indexOf(", period")), 6, "end"),
                argumentSet("binary", "\177ELF\2\1\1\0\0\0\0\0\0\0\0\0\3\0>\0\1", 1, "binary"));
    }

    @ParameterizedTest
    @MethodSource("badFiles")
    void aBadFileGivesTwoWithFileLineAndCause(String content, int line, String cause) throws IOException {
        Outcome outcome = analyze(content);

        assertThat(outcome).returns(2, Outcome::status).returns("", Outcome::out);
        assertThat(outcome.err())
                .startsWith("cantus: cell.yaml:" + line + ":")
                .contains(cause)
                .hasLineCount(1);
    }

    private static Outcome analyze(String content) throws IOException {
        Files.writeString(folder.resolve("cell.yaml"), content);
        return cantus.cantus("analyze", "cell.yaml");
    }
}

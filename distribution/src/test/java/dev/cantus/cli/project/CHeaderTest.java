package dev.cantus.cli.project;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.cantus.network.Network;
import dev.cantus.network.file.NetworkReader;
import dev.cantus.network.text.BadInputException;
import dev.cantus.protocol.layout.PayloadLayout;
import dev.cantus.support.signal.Signal;
import dev.cantus.support.signal.SignalValue;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CHeaderTest {
    private static final Path FIRMWARE = Path.of("../firmware").toAbsolutePath();

    @Test
    void theExamplesHeaderIsWhatItsNetworkFileGives() throws BadInputException {
        Network network = NetworkReader.read(FIRMWARE.resolve("example/tank.yaml"), Map.of());

        assertThat(FIRMWARE.resolve("example/tank.h")).hasContent(CHeader.of(network, "tank.yaml"));
    }

    @Test
    void aTimeThatTheLibraryCannotHoldIsRefusedWithItsLine() {
        assertThatThrownBy(() -> header("  slow: {class: hrt, publisher: a, bytes: 1, period: 3600s}\n"))
                .hasMessageStartingWith("t.yaml:5: slow: the C library takes times of up to 30 minutes");
    }

    /** C unpacks what Java has encoded, prints it, and packs it again. */
    @Test
    void randomLayoutsWithAwkwardNamesCompileAndAgreeWithJava(@TempDir Path folder) throws Exception {
        assumeTrue(
                new ProcessBuilder("sh", "-c", "command -v cc").start().waitFor() == 0, "there is no C compiler, cc");
        Random random = new Random(1);
        StringBuilder channels = new StringBuilder("""
          "int*/\\"??/é": {class: srt, publisher: a, deadline: 1s, attributes: {"k\\\\": "v"}, fields: {if: bool, IF: enum(A|a), 1st: "int8 °C*/"}}
          Int: {class: nrt, publisher: a, bytes: 9}
          puts: {class: srt, publisher: a, deadline: 1s, fields: {INT8_MAX: bool, PUTS_BYTES: bool}}
          温: {class: nrt, publisher: a, bytes: 9}
        """);
        StringBuilder main = new StringBuilder();
        StringBuilder expected = new StringBuilder();
        for (int i = 0; i < 100; i++) {
            List<String> types = IntStream.range(0, random.nextInt(1, 6))
                    .mapToObj(field -> List.of(
                                    "bool",
                                    "float32",
                                    "float64",
                                    "uint" + random.nextInt(1, 65),
                                    "int" + random.nextInt(1, 65))
                            .get(random.nextInt(5)))
                    .toList();
            String fields = IntStream.range(0, types.size())
                    .mapToObj(field -> "f" + field + ": " + types.get(field))
                    .collect(Collectors.joining(", "));
            PayloadLayout layout = PayloadLayout.parse(fields);
            channels.append("  s%d: {class: srt, publisher: a, deadline: 1s, fields: {%s}}\n".formatted(i, fields));
            byte[] noise = new byte[layout.eventBytes()];
            random.nextBytes(noise);
            byte[] clean = new byte[noise.length];
            main.append(
                    "{ const uint8_t in[] = {%s}; uint8_t out[S%2$d_BYTES]; s%2$d_value v = s%2$d_unpack(in); s%2$d_pack(&v, out);\n"
                            .formatted(
                                    HexFormat.ofDelimiter(",").withPrefix("0x").formatHex(noise), i));
            for (Signal signal : layout.signals()) {
                SignalValue value = SignalValue.read(signal, noise);
                value.write(clean);
                if (signal.type() == Signal.Type.SIGNED || signal.type() == Signal.Type.UNSIGNED) {
                    main.append("printf(\"%%lld \", (long long)v.%s);\n".formatted(signal.name()));
                    expected.append(value.raw().longValue()).append(' ');
                }
            }
            main.append("for (size_t i = 0; i < sizeof out; i++) { printf(\"%02x\", out[i]); } puts(\"\"); }\n");
            expected.append(HexFormat.of().formatHex(clean)).append('\n');
        }
        Files.writeString(folder.resolve("t.h"), header(channels.toString()));
        Files.writeString(
                folder.resolve("t.c"),
                "#include \"t.h\"\n#include <stdio.h>\nconst cantus_spec odd[] = {{INT_E_SPEC}, {INT_2_SPEC}, {U6E29_SPEC}};\nint main(void) {\n"
                        + main + "}\n");

        Process c = new ProcessBuilder(
                        "sh",
                        "-c",
                        "cc -std=c99 -pedantic -Wall -Wextra -Wconversion -Werror -I\"$0\" t.c && ./a.out",
                        FIRMWARE.resolve("include").toString())
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .start();

        assertThat(new String(c.getInputStream().readAllBytes(), UTF_8)).isEqualTo(expected.toString());
    }

    private static String header(String channels) throws BadInputException {
        return CHeader.of(
                NetworkReader.parse(
                        "t.yaml",
                        "format: 1\nbus: {bitrate: 500k, data-bitrate: 2M}\nnodes: [a]\nchannels:\n" + channels,
                        Map.of()),
                "t.yaml");
    }
}

package dev.cantus.network.file;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.network.text.BadInputException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Whatever a file holds, it loads or is refused in one line. {@code -Dfuzz.rounds=N} searches further. */
class FuzzTest {
    private static final int ROUNDS = Integer.getInteger("fuzz.rounds", 3_000);
    private static final List<String> SPLINTERS = List.of(
            "\"",
            "'",
            "\\",
            "\\\"",
            ";",
            ":",
            ",",
            "[",
            "]",
            "{",
            "}",
            "\n",
            "\t",
            " ",
            "-",
            "#",
            "//",
            "&a ",
            "*a ",
            "<<: ",
            "? ",
            "!!",
            "!<%ff> ",
            "|",
            ">",
            "---\n",
            "%YAML 9.9\n",
            "~",
            "\"\\UFFFFFFFF\"",
            "0",
            "-1",
            "0x",
            "1e999",
            "1e-2147483647",
            "99999999999999999999",
            "BO_ ",
            "SG_ ",
            "NS_ ",
            "CM_ ",
            " M ",
            " m1M ",
            "%s");

    @TempDir
    Path folder;

    @Test
    void damagedNetworkFiles() throws Exception {
        fuzz("n.yaml", Samples.network("failover") + "  - {at: 8s, change: {drive/speed: {period: 5ms}}}\n");
    }

    @Test
    void damagedDbcFiles() throws Exception {
        fuzz("n.dbc", Samples.DBC);
    }

    private void fuzz(String name, String sample) throws Exception {
        Path file = folder.resolve(name);
        Random random = new Random(1);
        int refused = 0;
        for (int round = 0; round < ROUNDS; round++) {
            String damaged = damage(sample, random);
            Files.writeString(file, damaged, ISO_8859_1);
            try {
                assertThat(NetworkReader.read(file, Map.of()).warnings()).allSatisfy(text -> assertPlaced(text, file));
            } catch (BadInputException e) {
                assertPlaced(e.getMessage(), file);
                refused++;
            } catch (RuntimeException e) {
                throw new AssertionError("round " + round + " read\n" + damaged, e);
            }
        }
        assertThat(refused).as("both outcomes are reached").isStrictlyBetween(0, ROUNDS);
    }

    private static void assertPlaced(String message, Path file) {
        assertThat(message).startsWith(file + ":");
        assertThat(message.substring(file.toString().length())).matches(":[1-9]\\d*: \\P{Cc}+");
    }

    private static String damage(String sample, Random random) {
        StringBuilder text = new StringBuilder(sample);
        for (int edits = 1 + random.nextInt(4); edits > 0 && !text.isEmpty(); edits--) {
            int from = random.nextInt(text.length());
            int to = Math.min(text.length(), from + random.nextInt(30));
            String splinter = SPLINTERS.get(random.nextInt(SPLINTERS.size()));
            switch (random.nextInt(7)) {
                case 0 -> text.setLength(from);
                case 1 -> text.delete(from, to);
                case 2 -> text.insert(random.nextInt(text.length()), text.substring(from, to));
                case 3 -> text.setCharAt(from, (char) random.nextInt(256));
                case 4 -> text.replace(from, to, splinter);
                default -> text.insert(from, splinter);
            }
        }
        return text.toString();
    }
}

package dev.cantus.network.log;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cantus.network.text.BadInputException;
import java.io.ByteArrayInputStream;
import java.io.StringWriter;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CandumpFormatTest {
    private static final String LOG = """
            # A comment
            (1502984883.826289) slcan0 09f113cc#ffb5 R

            (1.5) can0 123##500112233445566778899AABB T
            (2.000000) can0 123#R2
            (2.000000) can0 20000004#0004000000000000
            (3.000000) can0 00000123#
            (4.000000) can0 123#11.22.33.44.55.66.77.88_C
             (005.000000)  can0  7FF   [2]  41 27   'A''
             (1970-01-01 00:01:00.250000)  can0  TX B -  1F334455  [01]  01
              can0  123   [1]  remote request
              can0  20000004   [8]  00 04 00 00 00 00 00 00   ERRORFRAME
            \tcontroller-problem{rx-error-warning}
              can1  001   [0]
            """;

    private static final String FRAMES = """
            (1502984883.826289) slcan0 09F113CC#FFB5
            (0000000001.500000) can0 123##100112233445566778899AABB
            (0000000002.000000) can0 123#R2
            (0000000003.000000) can0 00000123#
            (0000000004.000000) can0 123#1122334455667788
            (0000000005.000000) can0 7FF#4127
            (0000000060.250000) can0 1F334455##101
            (0000000000.000000) can0 123#R1
            (0000000000.000000) can1 001#
            """;

    @ParameterizedTest
    @CsvSource({"UTF-8, false", "UTF-8, true", "UTF-16LE, true", "UTF-16BE, true", "UTF-16LE, false", "UTF-32LE, true"})
    void everyFormOfLineIsReadInEveryEncoding(String charset, boolean marked) throws Exception {
        for (String lineEnd : List.of("\n", "\r\n", "\r")) {
            String text = (marked ? "\ufeff" : "") + LOG.strip().replace("\n", lineEnd);

            assertThat(rewrite(text.getBytes(Charset.forName(charset)))).isEqualTo(FRAMES);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            (1.0) can0 123#ABC                 | the data 'ABC' is not pairs of hex digits
            (1.0) can0 1234#AB                 | the identifier '1234' is not 3 hex digits
            (1.0) can0 800#AB                  | identifier 800 has over 11 bits
            (1.0) can0 123#001122334455667788  | a classic frame cannot hold 9 bytes
            (1.0) can0 123##1001122334455667788| no FD frame has 9 bytes
            (soon) can0 123#AB                 | the time 'soon' is neither
            (9999999999.0) can0 123#AB         | the time '9999999999.0' is out of range
            can0 123 [3] 11 22                 | the length is 3, but 2 bytes follow
            (1.0) can0 123#AB CD               | expected a frame such as
            """)
    void aBadLineIsBlamedWithItsCause(String line, String cause) {
        assertThatThrownBy(() -> rewrite(("# first\r\n\r\n" + line).getBytes(UTF_8)))
                .isInstanceOf(BadInputException.class)
                .hasMessageStartingWith("t.log:3: " + cause);
    }

    @Test
    void onlyACommentMayBeOfAnyLength() throws Exception {
        String blanks = " ".repeat(100_000);

        assertThat(rewrite(("#" + blanks + "x\n" + FRAMES).getBytes(UTF_8))).isEqualTo(FRAMES);
        assertThatThrownBy(() -> rewrite((blanks + FRAMES).getBytes(UTF_8))).hasMessageContaining("too long");
    }

    @Test
    void mutatedTextIsReadOrRefusedAndWhatIsReadCanBeWrittenBack() throws Exception {
        Random random = new Random(1);
        List<String> lines = LOG.lines().toList();
        String alphabet = "0123456789aF#R_.,()[]'-+: \t\n\r\0\u00e9\u0663\ufeff";
        int accepted = 0;
        for (int round = 0; round < 10_000; round++) {
            StringBuilder text = new StringBuilder(lines.get(random.nextInt(lines.size())));
            for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
                int at = random.nextInt(text.length() + 1);
                String put = String.valueOf(alphabet.charAt(random.nextInt(alphabet.length())));
                text.replace(
                        at, at + random.nextInt(3), put.repeat(random.nextInt(random.nextInt(50) == 0 ? 5000 : 3)));
            }
            String frames;
            try {
                frames = rewrite(text.toString().getBytes(UTF_8));
            } catch (BadInputException e) {
                assertThat(e.getMessage()).matches("t\\.log:\\d+: \\P{Cc}+");
                continue;
            }
            assertThat(rewrite(frames.getBytes(UTF_8))).as("%s", text).isEqualTo(frames);
            accepted += frames.isEmpty() ? 0 : 1;
        }
        assertThat(accepted).isGreaterThan(300);
    }

    private static String rewrite(byte[] bytes) throws BadInputException {
        StringWriter text = new StringWriter();
        try (LogReader log = LogReader.of("t.log", new ByteArrayInputStream(bytes), false)) {
            for (LogEntry entry = log.next(); entry != null; entry = log.next()) {
                new CandumpWriter(text, entry.bus()).write(entry.frame(), entry.timeNs());
            }
        }
        return text.toString();
    }
}

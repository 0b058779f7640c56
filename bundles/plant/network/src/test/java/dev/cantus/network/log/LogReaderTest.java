package dev.cantus.network.log;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cantus.can.CanFrame;
import dev.cantus.network.PublicData;
import dev.cantus.network.text.BadInputException;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.StringWriter;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class LogReaderTest {
    private static final String ASC = """
            date Sam Sep 30 15:06:13.191 2017
            base hex  timestamps absolute
            // version 9.0.0
            Begin Triggerblock Sam Sep 30 15:06:13.191 2017
               0.000000 Start of measurement
               0.500000 1  Statistic: D 0 R 0 XD 0
               0.900000 1  100  TxRq d 2 E8 03
               1.000000 1  100  Rx   d 2 E8 03  Length = 1 BitCount = 2 ID = 256
               1.100000 1  ErrorFrame
               1.500000 CANFD 1 Rx 18FF1003x Winch 1 0 9 12 00 01 02 03 04 05 06 07 08 09 0A 0B 1000 80 3000
            End TriggerBlock
            """;

    private static final String DECIMAL_ASC = """
            base dec  timestamps relative
            1,0 1 Pump Rx d 2 232 3 Length = 1 BitCount = 2 ID = 256
            0,5 CANFD 1 Rx 419368963x 1 0 9 12 0 1 2 3 4 5 6 7 8 9 10 11
            """;

    private static final String TRC = """
            ;$FILEVERSION=2.1
            ;$COLUMNS=N,O,T,B,I,d,R,L,D
              1  1000.000 DT 1     0100 Rx - 2 E8 03
              2  1100.000 ST 1        - Rx - 4 00 00 00 08
              4  1500.000 FB 1 18FF1003 Rx - 9 00 01 02 03 04 05 06 07 08 09 0A 0B
            """;

    private static final String CSV = """
            Time Stamp,ID,Extended,Dir,Bus,LEN,D1,D2,D3,D4,D5,D6,D7,D8
            1000000,00000100,false,<b>Rx</b>&nbsp;,1,2,E8,03,00,00,
            # Saved again by a spreadsheet:
            Time Stamp;ID;Extended;Dir;Bus;LEN;D1;D2;D3;D4;D5;D6;D7;D8
            "1500000";"18FF1003";"TRUE";"Rx";"1";"12";0;1;2;3;4;5;6;7;8;9;0A;0B
            """;

    private static final String FRAMES = """
            (0000000001.000000) 1 100#E803
            (0000000001.500000) 1 18FF1003##1000102030405060708090A0B
            """;

    private final List<String> warnings = new ArrayList<>();

    static Stream<byte[]> logs() throws IOException {
        List<byte[]> plain = Stream.concat(
                        Stream.of(ASC, DECIMAL_ASC, TRC, CSV, FRAMES).map(text -> text.getBytes(UTF_8)),
                        Stream.of(blf(true), blf(false)))
                .toList();
        return Stream.concat(plain.stream(), Stream.of(gzip(plain.get(0)), gzip(blf(true))));
    }

    @ParameterizedTest
    @MethodSource("logs")
    void everyFormatGivesTheSameFrames(byte[] log) throws BadInputException {
        assertThat(read(log, false)).isEqualTo(FRAMES);
        assertThat(warnings).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "'base hex|1.2 1 100 Rx r', 100#R",
        "'base hex|1.2 1 100x Rx r 2', 00000100#R2",
        "';$FILEVERSION=2.1|3 1200.000 RR 1 0100 Rx - 2', 100#R2",
        "';$FILEVERSION=1.1|3) 1200.0 Rx 0100 2 RTR', 100#R2"
    })
    void aRemoteFrameKeepsTheLengthThatItAsksFor(String lines, String frame) throws BadInputException {
        assertThat(read((lines.replace('|', '\n') + "\n").getBytes(UTF_8), false))
                .isEqualTo("(0000000001.200000) 1 " + frame + "\n");
    }

    @ParameterizedTest
    @ValueSource(strings = {ASC, TRC, CSV})
    void textReadsAsPeopleSaveIt(String text) throws BadInputException {
        assertThat(read(("\ufeff\r\n" + text.replace("\n", " \r\n")).getBytes(StandardCharsets.UTF_16LE), false))
                .isEqualTo(FRAMES);
        assertThat(read(text.toLowerCase(Locale.ROOT).getBytes(UTF_8), false)).isEqualTo(FRAMES);
    }

    @Test
    void aCsvMayHaveTabsAndASpreadsheetsErrorIsNoComment() throws BadInputException {
        assertThat(read(("sep=,\n" + CSV.replace(',', '\t')).getBytes(UTF_8), false))
                .isEqualTo(FRAMES);
        assertThatThrownBy(() -> read(CSV.replace("1000000", "#DIV/0!").getBytes(UTF_8), false))
                .hasMessageStartingWith("t.log:2: ");
    }

    @ParameterizedTest
    @MethodSource("logs")
    void mutatedLogsAreReadOrRefusedWithOneLine(byte[] log) {
        Random random = new Random(log.length);
        for (int round = 0; round < 1500; round++) {
            byte[] mutated = Arrays.copyOf(log, random.nextInt(5) == 0 ? 1 + random.nextInt(log.length) : log.length);
            for (int edits = random.nextInt(4); edits > 0; edits--) {
                mutated[random.nextInt(mutated.length)] =
                        random.nextBoolean() ? (byte) random.nextInt(256) : log[random.nextInt(log.length)];
            }
            try {
                assertThat(read(mutated, round % 2 == 0).lines()).hasSizeLessThan(6);
            } catch (BadInputException e) {
                assertThat(e.getMessage()).matches("t\\.log(:\\d+|: object \\d+): \\P{Cc}+");
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"(1.1) can0 10(9.0) can0 100#D007", "(1.1) can0 10\0\0\0\0(9.0) can0 100#D007"})
    void aTornLineCostsThatLine(String torn) throws BadInputException {
        byte[] log = ("(1.0) can0 100#E803\n" + torn + "\n(9.1) can0 100#B80B\nnonsense\n").getBytes(UTF_8);

        assertThatThrownBy(() -> read(log, false))
                .hasMessageStartingWith("t.log:2: ")
                .hasMessageContaining("--skip-bad-lines");
        assertThat(read(log, true).lines())
                .map(line -> line.substring(line.indexOf('#')))
                .containsExactly("#E803", "#B80B");
        assertThat(warnings).singleElement().asString().startsWith("skipped 2 bad lines, the first at t.log:2: ");
    }

    @Test
    void aLogThatIsCutOffGivesWhatItHasAndAWarning() throws Exception {
        byte[] packed = gzip(FRAMES.repeat(50).getBytes(UTF_8));
        byte[] blf = blf(false);
        for (byte[] log : List.of(
                "(1.0) 1 100#E803\n(1.1) can0 10".getBytes(UTF_8),
                Arrays.copyOf(packed, packed.length - 10),
                Arrays.copyOf(blf, blf.length - 9))) {
            assertThat(read(log, false)).startsWith(FRAMES.lines().findFirst().orElseThrow());
        }
        assertThat(warnings).hasSize(3).allMatch(warning -> warning.endsWith("the log is cut off here"));
    }

    @Test
    void aFileThatUnpacksWithoutEndIsRefused() throws IOException {
        byte[] blanks = new byte[40 << 20];
        Arrays.fill(blanks, (byte) ' ');
        byte[] log = gzip(blanks);

        assertThatThrownBy(() -> read(log, true)).hasMessageContaining("more than 200 times its size");
    }

    @ParameterizedTest
    @CsvSource({
        "'MDF     4.10', export it as ASC",
        "'timestamp,arbitration_id,extended', logconvert",
        "';$FILEVERSION=3.0', version 2.1"
    })
    void aFormatThatIsNotReadIsNamedWithAWayToConvertIt(String start, String way) {
        assertThatThrownBy(() -> read((start + "\n").getBytes(UTF_8), false)).hasMessageContaining(way);
    }

    @ParameterizedTest
    @CsvSource({
        "0 5 5 5, true",
        "0 3 9 2 7 4, true",
        "0 5 10 15, false",
        "0 5 5 9 9 12, false",
        "7 3 9 2 7, false",
        "0 5 10 0 5 10, false"
    })
    void deltaTimesAreToldFromThoseThatStartAtZero(String times, boolean delta) {
        DeltaTimes seen = new DeltaTimes();
        Stream.of(times.split(" ")).mapToLong(Long::parseLong).forEach(seen::add);

        assertThat(seen.areLikely()).isEqualTo(delta);
    }

    /** The figures are python-can's, for the files of its own tests. */
    @ParameterizedTest
    @CsvSource({
        "logfile.asc, 12, 8, 8464",
        "logfile_errorframes.asc, 7, 5, 6069",
        "single_frame.asc, 1, 0, 28",
        "single_frame_us_locale.asc, 1, 0, 104",
        "test_CanFdMessage64.asc, 2, 0, 556",
        "test_CanRemoteMessage.asc, 0, 3, 0",
        "test_CanMessage.asc.gz, 2, 0, 61",
        "test_CanMessage.blf, 2, 0, 2312",
        "test_CanFdMessage.blf, 2, 0, 4032",
        "test_CanErrorFrameExt.blf, 0, 2, 0",
        "test_CanMessage_V1_0_BUS1.trc, 10, 1, 0",
        "test_CanMessage_V1_1.trc, 10, 1, 0",
        "test_CanMessage_V2_1.trc, 10, 1, 0"
    })
    void theFilesOfVectorsAndPeaksToolsAreRead(String name, int frames, int withoutData, int sum)
            throws BadInputException {
        List<CanFrame> read = new ArrayList<>();
        try (LogReader log = LogReader.of(PublicData.file("log-formats", name), false)) {
            for (LogEntry entry = log.next(); entry != null; entry = log.next()) {
                read.add(entry.frame());
            }
            assertThat(log.errorFrames()
                            + read.stream().filter(CanFrame::remote).count())
                    .isEqualTo(withoutData);
            read.removeIf(CanFrame::remote);
            assertThat(log.warnings()).isEmpty();
        }
        assertThat(read).hasSize(frames);
        assertThat(read.stream()
                        .flatMapToInt(
                                frame -> IntStream.range(0, frame.length()).map(i -> frame.data()[i] & 0xFF))
                        .sum())
                .isEqualTo(sum);
    }

    private String read(byte[] bytes, boolean skipping) throws BadInputException {
        StringWriter text = new StringWriter();
        try (LogReader log = LogReader.of("t.log", new ByteArrayInputStream(bytes), skipping)) {
            for (LogEntry entry = log.next(); entry != null; entry = log.next()) {
                new CandumpWriter(text, entry.bus()).write(entry.frame(), entry.timeNs());
            }
            warnings.addAll(log.warnings());
        }
        return text.toString();
    }

    private static byte[] gzip(byte[] bytes) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed)) {
            out.write(bytes);
        }
        return packed.toByteArray();
    }

    /** Its second frame starts in one container and ends in the next. */
    private static byte[] blf(boolean packed) throws IOException {
        ByteBuffer objects = ByteBuffer.allocate(48 + 84).order(ByteOrder.LITTLE_ENDIAN);
        header(objects, 32, 48, 1)
                .putInt(1)
                .putInt(0)
                .putLong(100_000)
                .putShort((short) 1)
                .put((byte) 0)
                .put((byte) 2)
                .putInt(0x100)
                .putLong(0x03E8);
        header(objects, 32, 84, 101)
                .putInt(2)
                .putInt(0)
                .putLong(1_500_000_000)
                .put(new byte[] {1, 9, 12, 0})
                .putInt(0x98FF1003)
                .putInt(0)
                .putInt(0x3000)
                .put(new byte[24])
                .put(HexFormat.of().parseHex("000102030405060708090A0B"));
        ByteBuffer file = ByteBuffer.allocate(1024)
                .order(ByteOrder.LITTLE_ENDIAN)
                .put("LOGG".getBytes(UTF_8))
                .putInt(144)
                .position(144);
        for (byte[] part : List.of(
                Arrays.copyOf(objects.array(), 61), Arrays.copyOfRange(objects.array(), 61, objects.capacity()))) {
            ByteArrayOutputStream content = new ByteArrayOutputStream();
            try (OutputStream out = packed ? new DeflaterOutputStream(content) : content) {
                out.write(part);
            }
            header(file, 16, 32 + content.size(), 10)
                    .putLong(packed ? 2 : 0)
                    .putLong(part.length)
                    .put(content.toByteArray())
                    .put(new byte[content.size() % 4]);
        }
        return Arrays.copyOf(file.array(), file.position());
    }

    private static ByteBuffer header(ByteBuffer out, int headerBytes, int bytes, int type) {
        return out.put("LOBJ".getBytes(UTF_8))
                .putShort((short) headerBytes)
                .putShort((short) 1)
                .putInt(bytes)
                .putInt(type);
    }
}

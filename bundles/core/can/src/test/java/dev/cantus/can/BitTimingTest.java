package dev.cantus.can;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BitTimingTest {
    private static final BitTiming MICROSECOND_BITS = BitTiming.classic(1_000_000);

    @Test
    void worstCasesAreThoseOfThePublishedTable() throws IOException {
        Path table = Path.of(
                System.getenv().getOrDefault("CANTUS_SHARED", "../../../../shared"), "data/sets/frame-bits.csv");
        assumeTrue(Files.exists(table), "CANTUS_SHARED does not name a folder with data/sets/frame-bits.csv");
        List<String> rows = Files.readAllLines(table);

        assertThat(rows.subList(1, rows.size())).hasSize(50).allSatisfy(row -> {
            String[] cells = row.split(",", -1);
            long ns = MICROSECOND_BITS.worstCaseNs(
                    cells[1].equals("29"), cells[0].equals("fd"), Integer.parseInt(cells[2]));
            assertThat(ns).isEqualTo(1000 * Long.parseLong(cells[3]));
        });
    }

    /** The FTT-CAN papers give 92, 130 and 154 bits, which forgets that a stuff bit starts the next run. */
    @ParameterizedTest
    @CsvSource({"false, 4, 95", "false, 8, 135", "true, 8, 160"})
    void worstCasesCountStuffBitsThatCauseOthers(boolean extended, int bytes, long bits) {
        assertThat(MICROSECOND_BITS.worstCaseNs(extended, false, bytes)).isEqualTo(1000 * bits);
    }

    @ParameterizedTest
    @CsvSource({"false, false", "true, false", "false, true", "true, true"})
    void exactLengthsAreThoseOfTheBitsAndLieBetweenTheBounds(boolean extended, boolean fd) {
        BitTiming timing = new BitTiming(500_000, 4_000_000);
        Random random = new Random(11898);
        for (int i = 0; i < 5000; i++) {
            CanFrame frame = randomFrame(random, extended, fd);
            BitByBit model = BitByBit.of(frame);

            assertThat(timing.exactNs(frame))
                    .as("%s", frame)
                    .isEqualTo(2000L * model.nominalBits() + 250L * model.dataPhaseBits())
                    .isBetween(
                            timing.bestCaseNs(extended, fd, frame.length()),
                            timing.worstCaseNs(extended, fd, frame.length()));
        }
    }

    @Test
    void theModelsChecksumHasTheCheckValueOfCrc15Can() {
        StringBuilder digits = new StringBuilder();
        "123456789".chars().forEach(digit -> digits.append(BitByBit.bits(digit, 8)));

        assertThat(BitByBit.crc15(digits.toString())).isEqualTo(BitByBit.bits(0x059E, 15));
    }

    @Test
    void boundsCountThePadding() {
        BitTiming timing = new BitTiming(500_000, 2_000_000);

        assertThat(timing.worstCaseNs(true, true, 33)).isEqualTo(timing.worstCaseNs(true, true, 48));
        assertThat(timing.bestCaseNs(true, true, 9)).isEqualTo(timing.bestCaseNs(true, true, 12));
    }

    @Test
    void timesAreRoundedUp() {
        assertThat(BitTiming.classic(300_000).bitsNs(1)).isEqualTo(3334);
    }

    @ParameterizedTest
    @CsvSource({"999, 0", "1000001, 0", "500000, 499999", "500000, 20000001", "500000, -1"})
    void ratesThatCanLacksAreRefused(int bitrate, int dataBitrate) {
        assertThatIllegalArgumentException().isThrownBy(() -> new BitTiming(bitrate, dataBitrate));
    }

    /** Uniform bytes seldom need stuffing, so most frames are made of long runs. */
    private static CanFrame randomFrame(Random random, boolean extended, boolean fd) {
        int flipOneIn = 2 << random.nextInt(4);
        int bytes = BitByBit.LENGTHS.get(random.nextInt(fd ? 16 : 9));
        CanFrame frame = new CanFrame().reset(runs(random, flipOneIn, extended ? 29 : 11), extended, fd, bytes);
        for (int i = 0; i < bytes; i++) {
            frame.data()[i] = (byte) runs(random, flipOneIn, 8);
        }
        return frame;
    }

    private static int runs(Random random, int flipOneIn, int count) {
        int value = random.nextInt(2);
        for (int i = 1; i < count; i++) {
            value = value << 1 | ((value & 1) ^ (random.nextInt(flipOneIn) == 0 ? 1 : 0));
        }
        return value;
    }
}

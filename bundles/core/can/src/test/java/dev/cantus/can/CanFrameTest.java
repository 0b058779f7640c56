package dev.cantus.can;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CanFrameTest {
    @Test
    void aLengthIsPaddedToTheNextThatAFrameCanHave() {
        for (int bytes = 0; bytes <= 64; bytes++) {
            int wanted = bytes;
            int next = BitByBit.LENGTHS.stream()
                    .filter(length -> length >= wanted)
                    .findFirst()
                    .orElseThrow();

            assertThat(new CanFrame().reset(1, true, true, bytes).length()).isEqualTo(next);
        }
    }

    @Test
    void paddingHoldsNothingOfAnEarlierFrame() {
        CanFrame frame = new CanFrame();
        Arrays.fill(frame.data(), (byte) 0xFF);

        assertThat(frame.reset(0x123, false, true, 9)).hasToString("123##1" + "00".repeat(12));
    }

    @Test
    void aCopyOutlivesItsOriginal() {
        CanFrame original = new CanFrame().reset(0xABCDE, true, false, 2);
        original.data()[1] = (byte) 0xFE;
        CanFrame copy = new CanFrame().copyFrom(original);
        original.reset(1, false, true, 64);

        assertThat(copy).hasToString("000ABCDE#00FE");
    }

    @ParameterizedTest
    @CsvSource({
        "0x800, false, false, 0",
        "0x20000000, true, false, 0",
        "-1, true, false, 0",
        "0, true, false, 9",
        "0, true, true, 65",
        "0, true, true, -1"
    })
    void whatTheFormatCannotHoldIsRefused(int id, boolean extended, boolean fd, int bytes) {
        assertThatIllegalArgumentException().isThrownBy(() -> new CanFrame().reset(id, extended, fd, bytes));
    }
}

package dev.cantus.transport.slcan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.cantus.can.BitTiming;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DialectTest {
    @ParameterizedTest
    @CsvSource({
        "LAWICEL, 10000, 0, false, C S0 O",
        "LAWICEL, 800000, 0, true, C S7 L",
        "CANABLE, 750000, 0, true, C S7 M1 O",
        "CANABLE, 1000000, 5000000, false, C S8 Y5 M0 O"
    })
    void aChannelIsClosedSetUpAndOpened(Dialect dialect, int rate, int dataRate, boolean listenOnly, String commands) {
        assertThat(dialect.opening(new BitTiming(rate, dataRate), listenOnly))
                .isEqualTo("C\r" + commands.replace(' ', '\r') + "\r");
    }

    @ParameterizedTest
    @CsvSource({
        "LAWICEL, 750000, 0, has no 750 kbit/s",
        "LAWICEL, 500000, 2000000, needs dialect = canable",
        "CANABLE, 500000, 3000000, has no 3 Mbit/s"
    })
    void aRateWithNoCommandIsRefused(Dialect dialect, int rate, int dataRate, String cause) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> dialect.opening(new BitTiming(rate, dataRate), false))
                .withMessageContaining(cause);
    }

    @Test
    void whatACanableDoesOtherwiseThanItIsToldIsNamed() {
        assertThat(Dialect.CANABLE.cautions(BitTiming.classic(750_000), true))
                .hasSize(2)
                .anyMatch(text -> text.contains("1.43"))
                .anyMatch(text -> text.contains("silent mode"));
        assertThat(Dialect.CANABLE.cautions(BitTiming.classic(500_000), false)).isEmpty();
    }
}

package dev.cantus.support.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UnitsTest {
    @ParameterizedTest
    @CsvSource({
        "10ms, 10000000",
        "1.5 s, 1500000000",
        "200us, 200000",
        "200µs, 200000",
        "200 μs, 200000",
        "' 10 MS ', 10000000",
        ".5ms, 500000",
        "1e3us, 1000000",
        "2min, 120000000000",
        "0, 0"
    })
    void readsTimes(String text, long ns) {
        assertThat(Units.parseTime(text).toNanos()).isEqualTo(ns);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "10 | has no unit; write 10ms",
                "-1ms | negative",
                "3 weeks | unknown unit",
                "1,5ms | without a comma",
                "0.1ns | finer than a nanosecond",
                "1e99s | too long",
                "'' | is not a time"
            })
    void saysWhyATextIsNoTime(String text, String cause) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Units.parseTime(text))
                .withMessageContaining(cause);
    }

    @ParameterizedTest
    @CsvSource({
        "500k, 500000",
        "1M, 1000000",
        "250000, 250000",
        "83.333K, 83333",
        "125 kbit/s, 125000",
        "2Mbps, 2000000"
    })
    void readsBitRates(String text, int rate) {
        assertThat(Units.parseBitrate(text)).isEqualTo(rate);
    }

    @ParameterizedTest
    @CsvSource({"fast, is not a bit rate", "5G, unknown unit", "0.5, whole number", "-1k, negative", "9999M, too fast"})
    void saysWhyATextIsNoBitRate(String text, String cause) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Units.parseBitrate(text))
                .withMessageContaining(cause);
    }

    @ParameterizedTest
    @CsvSource({
        "10000000, 10 ms",
        "250000, 250 us",
        "1840000, 1.84 ms",
        "1843517, 1.844 ms",
        "-2500, -2.5 us",
        "100000000000, 100 s",
        "999, 999 ns",
        "0, 0 s"
    })
    void writesTimesInTheLargestUnitThatTheyFill(long ns, String text) {
        assertThat(Units.time(ns)).isEqualTo(text);
    }

    @ParameterizedTest
    @CsvSource({"500000, 500 kbit/s", "1000000, 1 Mbit/s", "83333, 83.333 kbit/s", "500, 500 bit/s"})
    void writesBitRates(int rate, String text) {
        assertThat(Units.bitrate(rate)).isEqualTo(text);
    }
}

package dev.cantus.transport.slcan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OpeningTest {
    private final Opening opening = new Opening(Dialect.LAWICEL.opening(BitTiming.classic(500_000), false), 0);

    @ParameterizedTest
    @CsvSource({
        "'!!..', false, true",
        "'.!..', false, true",
        "'!!!!', true, false",
        "'!!.!', true, false",
        "'', false, false",
        "'t1230.', false, true"
    })
    void theAnswersSayWhetherTheChannelIsOpen(String answers, boolean refused, boolean confirmed) {
        LineCodec lines = new LineCodec();
        answers.replace('!', '\7')
                .replace('.', '\r')
                .chars()
                .forEach(next -> opening.hear(lines.read((byte) next, new CanFrame()), 1));

        assertThat(opening).returns(refused, Opening::isRefused).returns(confirmed, Opening::isConfirmed);
    }

    @Test
    void anAdapterThatMayHaveBeenResettingIsOpenedOnceMore() {
        assertThat(Stream.of(Opening.RESET_NS - 1, Opening.RESET_NS, 9 * Opening.RESET_NS)
                        .map(opening::takeRepeat))
                .containsExactly(false, true, false);
    }
}

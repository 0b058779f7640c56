package dev.cantus.protocol.control;

import static dev.cantus.protocol.Buses.CLASSIC;
import static dev.cantus.protocol.Buses.FD;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.can.CanFrame;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class ControlWordTest {
    private static final long ALL_ONES = (1L << Identity.BITS) - 1;

    @ParameterizedTest
    @MethodSource("dev.cantus.protocol.Buses#all")
    void everySignalCarriesItsWord(BusParameters bus) {
        for (ControlWord signal : ControlWord.values()) {
            CanFrame frame = signal.write(bus, 126, 0x80FF_0102_0304_05F6L, new CanFrame());

            assertThat(ControlWord.of(frame)).isEqualTo(signal);
            assertThat(ControlWord.word(frame)).isEqualTo(0x80FF_0102_0304_05F6L);
            assertThat(Identifier.tag(frame.id()))
                    .matches(ControlTag::isOurVersion)
                    .matches(tag -> !ControlTag.isSegment(tag));
        }
    }

    @ParameterizedTest
    @CsvSource({"0x600804, 8", "0x600800, 7"})
    void anUnknownKindOrAnotherLengthIsNoSignal(int id, int bytes) {
        assertThat(ControlWord.of(CLASSIC.reset(new CanFrame(), id, bytes))).isNull();
    }

    @ParameterizedTest
    @CsvSource({"true, 100000, 0, 0", "false, 10000000000, 1000000000, 255", "true, 1234567, 1, 3"})
    void parametersComeBackEqual(boolean abortable, long cycleNs, long latencyNs, int errors) {
        BusParameters bus = new BusParameters(FD.timing(), abortable, cycleNs, latencyNs, errors);

        assertThat(ControlWord.parameters(ControlWord.parameters(bus), FD.timing()))
                .isEqualTo(bus);
    }

    @Test
    void theLargestFieldsDoNotSpillIntoTheirNeighbours() {
        assertThat(ControlWord.clock(ControlWord.EPOCHS - 1, 5))
                .extracting(ControlWord::epoch, ControlWord::cycle)
                .containsExactly(ControlWord.EPOCHS - 1, 5L);
        assertThat(ControlWord.clock(2, (1L << 40) - 1))
                .extracting(ControlWord::epoch, ControlWord::cycle)
                .containsExactly(2, (1L << 40) - 1);
        assertThat(ControlWord.assign(ALL_ONES, 126))
                .extracting(ControlWord::identity, ControlWord::node)
                .containsExactly(ALL_ONES, 126);
        assertThat(ControlWord.probe(ALL_ONES, 36, 12))
                .extracting(ControlWord::identity, ControlWord::knownBits, ControlWord::wantedBits)
                .containsExactly(ALL_ONES, 36, 12);
    }

    @ParameterizedTest
    @MethodSource("dev.cantus.protocol.Buses#all")
    void theSearchFindsEveryIdentityAndNoOther(BusParameters bus) {
        List<Long> identities = new ArrayList<>(List.of(0L, 1L, ALL_ONES));
        IntStream.range(0, 124).forEach(i -> identities.add(Identity.of("node-" + i)));

        assertThat(search(bus, identities, 0, 0)).containsExactlyInAnyOrderElementsOf(identities);
    }

    @ParameterizedTest
    @CsvSource({"0, 0", "0, 13", "37, 12", "255, 1"})
    void aProbeThatMakesNoSenseIsNotAnswered(int knownBits, int wantedBits) {
        assertThat(Identity.answer(0, ControlWord.probe(0, knownBits, wantedBits)))
                .isEqualTo(-1);
    }

    private static Stream<Long> search(BusParameters bus, List<Long> identities, long prefix, int knownBits) {
        if (knownBits == Identity.BITS) {
            return Stream.of(prefix);
        }
        long probe = Identity.probe(bus, prefix, knownBits, Identity.MIN_ROOM);
        return identities.stream()
                .map(identity -> Identity.answer(identity, probe))
                .filter(answer -> answer >= 0)
                .distinct()
                .flatMap(answer -> search(
                        bus, identities, Identity.extend(probe, answer), knownBits + ControlWord.wantedBits(probe)));
    }
}

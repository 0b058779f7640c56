package dev.cantus.transport.redundant;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import dev.cantus.transport.virtual.VirtualBus;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DuplicateFilterTest {
    private static final long SKEW = 5;
    private static final long SETTLE = 100;

    /** An arrival is its medium, the frame's identifier, and after the @ its time. */
    @ParameterizedTest(name = "{0}")
    @CsvSource({
        "in step,                 a1@0 b1@0 b2@1 a2@1,                           a1@0 b2@1",
        "in another order,        a1@0 b2@0 a2@1 b1@1,                           a1@0 b2@0",
        "real repeats,            a1@0 a1@1 b1@2 b1@3 b1@4 a1@5,                 a1@0 a1@1 b1@4",
        "repeats across a cut,    a1@0 b1@0 b1@1 b1@2 b1@20,                     a1@0 b1@1 b1@2 b1@20",
        "lag beyond the skew,     a1@0 a2@10 b1@20 b2@30,                        a1@0 a2@10",
        "a backlog after a cut,   a1@0 a2@1 a3@2 b1@900 b2@901 b4@902 a4@903,    a1@0 a2@1 a3@2 a4@903",
        "the other cut after it,  a1@0 a2@1 a3@2 b4@900 a4@900 b1@1001,          a1@0 a2@1 a3@2 a4@900 b1@1001"
    })
    void eachFrameIsDeliveredOnce(String what, String arrivals, String expected) {
        List<Medium> media = List.of(medium(0), medium(1));
        DuplicateFilter duplicates = new DuplicateFilter(media, SKEW);
        List<String> delivered = new ArrayList<>();

        for (String arrival : arrivals.split(" ", -1)) {
            CanFrame frame = new CanFrame().reset(arrival.charAt(1), true, false, 0);
            if (duplicates.admit(media.get(arrival.charAt(0) - 'a'), frame, Long.parseLong(arrival.substring(3)))) {
                delivered.add(arrival);
            }
        }

        assertThat(String.join(" ", delivered)).as(what).isEqualTo(expected);
    }

    private static Medium medium(int index) {
        return new Medium(
                index, new VirtualBus(BitTiming.classic(500_000), true).open(() -> {}), new MediumHealth(SETTLE));
    }
}

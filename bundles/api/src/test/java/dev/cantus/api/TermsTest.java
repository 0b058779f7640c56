package dev.cantus.api;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofNanos;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TermsTest {
    private static final Duration TEN = ofMillis(10);
    private static final Map<String, String> HIGH = Map.of("level", "high");

    private final Periodic periodic = Periodic.every(TEN);
    private final Sporadic sporadic = Sporadic.atMostEvery(TEN);
    private final Soft soft = Soft.within(TEN);
    private final Bulk bulk = Bulk.upTo(1000);

    @Test
    void periodicSettersAddUpAndLeaveTheDefaultsAlone() {
        Periodic set = periodic.bytes(4)
                .deadline(ofMillis(5))
                .phase(ofMillis(2))
                .freshFor(ofMillis(30))
                .priority(7)
                .allowing(HIGH)
                .attribute("a", "1")
                .attribute("b", "2");

        assertThat(set)
                .extracting(
                        Periodic::period, Periodic::bytes, Periodic::deadline, Periodic::attributes, Periodic::allowed)
                .containsExactly(TEN, 4, ofMillis(5), Map.of("a", "1", "b", "2"), List.of(HIGH));
        assertThat(set.phase()).contains(ofMillis(2));
        assertThat(set.freshFor()).contains(ofMillis(30));
        assertThat(set.priority()).hasValue(7);
        assertThat(periodic)
                .extracting(Periodic::bytes, Periodic::deadline, Periodic::attributes, Periodic::allowed)
                .containsExactly(8, TEN, Map.of(), List.of());
        assertThat(periodic.phase()).isEmpty();
        assertThat(periodic.freshFor()).isEmpty();
        assertThat(periodic.priority()).isEmpty();
    }

    @Test
    void sporadicSettersAddUpAndLeaveTheDefaultsAlone() {
        Sporadic set = sporadic.allowing(HIGH)
                .attribute("a", "1")
                .deadline(ofMillis(50))
                .bytes(0);

        assertThat(set)
                .extracting(
                        Sporadic::minInterval,
                        Sporadic::bytes,
                        Sporadic::deadline,
                        Sporadic::attributes,
                        Sporadic::allowed)
                .containsExactly(TEN, 0, ofMillis(50), Map.of("a", "1"), List.of(HIGH));
        assertThat(sporadic)
                .extracting(Sporadic::bytes, Sporadic::deadline, Sporadic::attributes, Sporadic::allowed)
                .containsExactly(8, TEN, Map.of(), List.of());
    }

    @Test
    void softSettersAddUpAndLeaveTheDefaultsAlone() {
        Soft set = soft.attribute("a", "1").queue(4096).expiry(ofDays(1)).bytes(64);

        assertThat(set)
                .extracting(Soft::bytes, Soft::queue, Soft::attributes)
                .containsExactly(64, 4096, Map.of("a", "1"));
        assertThat(set.urgency().deadline()).isEqualTo(TEN);
        assertThat(set.urgency().expiry()).contains(ofDays(1));
        assertThat(soft).extracting(Soft::bytes, Soft::queue, Soft::attributes).containsExactly(8, 64, Map.of());
        assertThat(soft.urgency().expiry()).isEmpty();
    }

    @Test
    void bulkSettersAddUpAndLeaveTheDefaultsAlone() {
        Bulk set = bulk.attribute("a", "1").queue(1).priority(5);

        assertThat(set)
                .extracting(Bulk::bytes, Bulk::priority, Bulk::queue, Bulk::attributes)
                .containsExactly(1000, 5, 1, Map.of("a", "1"));
        assertThat(bulk)
                .extracting(Bulk::priority, Bulk::queue, Bulk::attributes)
                .containsExactly(3, 64, Map.of());
    }

    @ParameterizedTest
    @CsvSource({"0, 64", "65536, 16", "16777216, 2"})
    void aboutAMebibyteOfBulkEventsMayWait(int bytes, int events) {
        assertThat(Bulk.upTo(bytes).queue()).isEqualTo(events);
    }

    @Test
    void attributesCannotBeChangedFromOutside() {
        Map<String, String> given = new HashMap<>(HIGH);
        Periodic terms = periodic.attribute("a", "1").allowing(given).allowing(HIGH);
        given.clear();

        assertThat(terms.allowed()).containsExactly(HIGH).isUnmodifiable();
        assertThat(terms.allowed().get(0)).isUnmodifiable();
        assertThat(terms.attributes()).isUnmodifiable();
    }

    @Test
    void everyTimeIsFromAMicrosecondToADay() {
        List<Consumer<Duration>> setters = List.of(
                Periodic::every,
                Periodic.every(ofDays(1))::deadline,
                periodic::freshFor,
                Sporadic::atMostEvery,
                sporadic::deadline,
                Soft::within,
                soft::expiry,
                Urgency::within,
                Urgency.within(TEN)::expiry);

        assertThat(setters).allSatisfy(setter -> {
            setter.accept(ofNanos(1000));
            setter.accept(ofDays(1));
            for (Duration bad : List.of(ofMillis(-1), ofNanos(999), ofDays(1).plusNanos(1), ofDays(1L << 40))) {
                assertThatIllegalArgumentException().isThrownBy(() -> setter.accept(bad));
            }
        });
    }

    @Test
    void aPeriodicDeadlineAndPhaseLieWithinThePeriod() {
        assertThat(periodic.deadline(TEN).phase(Duration.ZERO).phase()).contains(Duration.ZERO);
        assertThatIllegalArgumentException().isThrownBy(() -> periodic.deadline(TEN.plusNanos(1)));
        assertThatIllegalArgumentException().isThrownBy(() -> periodic.phase(TEN));
        assertThatIllegalArgumentException().isThrownBy(() -> periodic.phase(ofNanos(-1)));
    }

    @Test
    void aNumberOutOfRangeIsRefusedWithTheRange() {
        assertRange(periodic::bytes, 0, 64);
        assertRange(periodic::priority, 1, 255);
        assertRange(sporadic::bytes, 0, 64);
        assertRange(soft::bytes, 0, 64);
        assertRange(soft::queue, 1, 4096);
        assertRange(Bulk::upTo, 0, 16 << 20);
        assertRange(bulk::priority, 1, 5);
        assertRange(bulk::queue, 1, 4096);
    }

    private static void assertRange(Consumer<Integer> setter, int least, int most) {
        setter.accept(least);
        setter.accept(most);
        for (int bad : List.of(least - 1, most + 1)) {
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> setter.accept(bad))
                    .withMessageEndingWith("from %d to %d, not %d", least, most, bad);
        }
    }
}

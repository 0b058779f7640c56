package dev.cantus.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class InterestTest {
    private static final Interest FRONT = Interest.all().where("axle", "front");

    @Test
    void withoutFiltersEveryEventPasses() {
        assertThat(Interest.all().matches(Map.of())).isTrue();
        assertThat(Interest.all().matches(Map.of("axle", "rear"))).isTrue();
    }

    @Test
    void aFilterWantsItsAttributeAndIgnoresOthers() {
        assertThat(FRONT.matches(Map.of("axle", "front", "side", "left"))).isTrue();
        assertThat(FRONT.matches(Map.of("axle", "Front"))).isFalse();
        assertThat(FRONT.matches(Map.of("side", "front"))).isFalse();
    }

    @Test
    void anyValueOfAFilterWillDoButEveryFilterMustHold() {
        Interest interest = FRONT.where("side", "left", "right", "left");

        assertThat(interest.matches(Map.of("axle", "front", "side", "left"))).isTrue();
        assertThat(interest.matches(Map.of("axle", "front", "side", "right"))).isTrue();
        assertThat(interest.matches(Map.of("axle", "rear", "side", "left"))).isFalse();
        assertThat(interest.matches(Map.of("axle", "front"))).isFalse();
    }

    @Test
    void aSecondFilterOnOneNameIsRefusedSinceItCouldMeanEitherOrBoth() {
        assertThatThrownBy(() -> FRONT.where("axle", "rear"))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("'axle'");
    }

    @Test
    void theQueueAndTheFiltersAreSetIndependently() {
        assertThat(FRONT.queue(1 << 20).where("side", "left").queue()).isEqualTo(1 << 20);
        assertThat(FRONT.queue(1).matches(Map.of())).isFalse();
        assertThat(FRONT.queue()).isEqualTo(256);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, (1 << 20) + 1})
    void aQueueOutOfRangeIsRefused(int events) {
        assertThatIllegalArgumentException().isThrownBy(() -> FRONT.queue(events));
    }
}

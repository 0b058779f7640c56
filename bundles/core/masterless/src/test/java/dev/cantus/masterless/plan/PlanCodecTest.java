package dev.cantus.masterless.plan;

import static dev.cantus.masterless.plan.Plans.CALENDAR;
import static dev.cantus.masterless.plan.Plans.CHAIN;
import static dev.cantus.masterless.plan.Plans.compile;
import static dev.cantus.masterless.plan.Plans.notAbortable;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PlanCodecTest {
    private final Plan plan = compile(CHAIN);

    @ParameterizedTest
    @ValueSource(strings = {CALENDAR, CHAIN})
    void aPlanComesBackAsItWas(String yaml) {
        for (Plan each : List.of(compile(yaml), compile(notAbortable(yaml)))) {
            assertThat(PlanCodec.decode(PlanCodec.encode(each))).isEqualTo(each);
        }
    }

    @Test
    void bytesThatAreCutShortAreRefused() {
        byte[] whole = PlanCodec.encode(plan);

        for (int length = 0; length < whole.length; length++) {
            byte[] cut = Arrays.copyOf(whole, length);
            assertThatThrownBy(() -> PlanCodec.decode(cut)).isInstanceOf(IllegalArgumentException.class);
        }
    }

    @Test
    void aLaterFormatIsRefusedByItsNumber() {
        byte[] bytes = PlanCodec.encode(plan);
        bytes[0] = 2;

        assertThatThrownBy(() -> PlanCodec.decode(bytes)).hasMessageContaining("their format is 2");
    }

    @Test
    void aRowThatNamesNoTimeSlotIsRefused() {
        Reaction row = new Reaction(0, 0, plan.timeSlots().size());
        byte[] bytes = PlanCodec.encode(with(new ChainTables(List.of(row), TimeSlot.NO_STREAM, false), List.of()));

        assertThatThrownBy(() -> PlanCodec.decode(bytes)).hasMessageContaining("a row has no slot");
    }

    @Test
    void theDigestFollowsTheTimesButNotTheWordsOfARefusal() {
        Plan reworded = with(plan.chain(), List.of(new Plan.Refusal("fifth", "a", "in other words")));

        assertThat(PlanCodec.digest(plan))
                .isEqualTo(PlanCodec.digest(reworded))
                .isNotEqualTo(PlanCodec.digest(compile(CHAIN.replace("phase: 9ms", "phase: 8ms"))));
    }

    private Plan with(ChainTables chain, List<Plan.Refusal> refusals) {
        return new Plan(
                plan.bus(),
                plan.roster(),
                plan.members(),
                plan.reservations(),
                plan.timeSlots(),
                plan.softWindows(),
                plan.skewNs(),
                chain,
                refusals);
    }
}

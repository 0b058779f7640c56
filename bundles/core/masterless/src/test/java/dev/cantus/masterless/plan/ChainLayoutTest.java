package dev.cantus.masterless.plan;

import static dev.cantus.masterless.plan.Plans.CHAIN;
import static dev.cantus.masterless.plan.Plans.MS;
import static dev.cantus.masterless.plan.Plans.compile;
import static dev.cantus.masterless.plan.Plans.timeSlotsOf;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class ChainLayoutTest {
    @Test
    void aFrameIsTriggeredByTheOneBeforeItAndByTheLastOneFromAnotherNode() {
        Plan plan = compile(CHAIN);

        assertThat(triggersOf(plan, "second")).containsExactly("first", "fourth");
        assertThat(triggersOf(plan, "fourth")).containsExactly("third", "first");
    }

    @Test
    void eitherTriggerLeadsToTheSameInstant() {
        Plan plan = compile(CHAIN);

        assertThat(plan.chain().reactions()).hasSize(8).allSatisfy(row -> {
            TimeSlot trigger = plan.timeSlots().get(row.trigger());
            assertThat((trigger.startNs() + plan.frameNs(trigger) + row.waitNs()) % (12 * MS))
                    .isEqualTo(plan.timeSlots().get(row.action()).startNs());
        });
    }

    @Test
    void onlyANodeWithNoFrameOnceARoundGetsAMarker() {
        Plan plan = compile(CHAIN.replace("period: 12ms, phase: 9ms", "period: 6ms, phase: 4ms"));

        assertThat(timeSlotsOf(plan, "fourth")).hasSize(2);
        assertThat(plan.timeSlots())
                .filteredOn(timeSlot -> timeSlot.use() == TimeSlot.Use.REFERENCE)
                .extracting(TimeSlot::node)
                .containsExactly(2);
    }

    @Test
    void aDeadlineShorterThanTheWorstCaseIsRefusedAndTheRestStands() {
        Plan plan = compile(CHAIN.replace("phase: 6ms", "phase: 6ms, deadline: 300us"));

        assertThat(plan.refusal("third", "b")).get().asString().contains("needs a deadline of at least");
        assertThat(plan.refusals()).hasSize(1);
        assertThat(timeSlotsOf(plan, "third")).isEmpty();
    }

    private static List<String> triggersOf(Plan plan, String subject) {
        int action = plan.timeSlots().indexOf(timeSlotsOf(plan, subject).get(0));
        return plan.chain().reactions().stream()
                .filter(row -> row.action() == action)
                .map(row -> plan.subject(plan.timeSlots().get(row.trigger()).stream()))
                .toList();
    }
}

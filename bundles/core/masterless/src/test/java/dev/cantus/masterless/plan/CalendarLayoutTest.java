package dev.cantus.masterless.plan;

import static dev.cantus.masterless.plan.Plans.CALENDAR;
import static dev.cantus.masterless.plan.Plans.MS;
import static dev.cantus.masterless.plan.Plans.compile;
import static dev.cantus.masterless.plan.Plans.notAbortable;
import static dev.cantus.masterless.plan.Plans.timeSlotsOf;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class CalendarLayoutTest {
    @Test
    void aSlotCoversALateHostAFrameInProgressTheRetransmissionsAndTheGap() {
        Plan plan = compile(CALENDAR);
        TimeSlot speed = plan.timeSlots().stream()
                .filter(slot -> slot.stream() == 0)
                .findFirst()
                .orElseThrow();

        assertThat(plan.skewNs()).isEqualTo(84_000);
        assertThat(speed.endNs() - speed.startNs()).isEqualTo(50_000 + 2000 * (160 + (120 + 31) + 120) + 84_000);
        assertThat(plan.timeSlots().stream()
                        .filter(slot -> slot.stream() >= 0
                                && plan.subject(slot.stream()).equals("door"))
                        .map(TimeSlot::node))
                .containsOnly(1, 2);
        for (int i = 1; i < plan.timeSlots().size(); i++) {
            assertThat(plan.timeSlots().get(i).startNs())
                    .isGreaterThanOrEqualTo(plan.timeSlots().get(i - 1).endNs());
        }
    }

    @Test
    void whatHasNoRoomIsRefusedWithTheReason() {
        Plan plan = compile("""
                bus: {timing: calendar, cycle: 2ms}
                nodes: [a]
                channels:
                  first:  {class: hrt, publisher: a, bytes: 8, period: 2ms}
                  second: {class: hrt, publisher: a, bytes: 8, period: 2ms}
                  hasty:  {class: hrt, publisher: a, bytes: 8, period: 2ms, deadline: 500us}
                """);

        assertThat(plan.refusal("first", "a")).isEmpty();
        assertThat(plan.refusal("second", "a")).get().asString().contains("needs a slot of 845.6 us every 2 ms");
        assertThat(plan.refusal("hasty", "a")).get().asString().contains("needs a deadline");
    }

    @Test
    void aStreamWithAPhaseHasATimeSlotAtThatPhaseOfEachPeriod() {
        assertThat(timeSlotsOf(compile(CALENDAR), "weight"))
                .extracting(TimeSlot::startNs)
                .containsExactly(5 * MS, 25 * MS, 45 * MS, 65 * MS, 85 * MS);
    }

    @Test
    void aSporadicEventThatJustMissesItsTimeSlotMeetsItsDeadlineInTheNext() {
        Plan plan = compile(CALENDAR);
        List<TimeSlot> own = timeSlotsOf(plan, "door").stream()
                .filter(timeSlot -> timeSlot.node() == 1)
                .toList();
        long boundNs = plan.reservations().get(own.get(0).stream()).worstCaseNs();

        assertThat(boundNs).isLessThanOrEqualTo(20 * MS);
        long missedNs = own.get(own.size() - 1).startNs() - plan.roundNs();
        for (TimeSlot next : own) {
            assertThat(next.endNs() - missedNs).isLessThanOrEqualTo(boundNs);
            missedNs = next.startNs();
        }
    }

    @Test
    void framesThatCannotBeAbortedGetWindowsThatDrainBeforeEachTimeSlot() {
        Plan plan = compile(notAbortable(CALENDAR));

        assertThat(compile(CALENDAR).softWindows()).isEmpty();
        assertThat(plan.softWindows()).isNotEmpty();
        for (SoftTrafficWindow window : plan.softWindows()) {
            long drainedNs = window.untilNs() + plan.bus().longestFrameNs();
            assertThat(plan.timeSlots())
                    .noneMatch(timeSlot -> timeSlot.startNs() < drainedNs && timeSlot.endNs() > window.fromNs());
        }
    }
}

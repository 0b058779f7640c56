package dev.cantus.masterless.plan;

import static dev.cantus.masterless.plan.Plans.CALENDAR;
import static dev.cantus.masterless.plan.Plans.MS;
import static dev.cantus.masterless.plan.Plans.compile;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.Terms;
import org.junit.jupiter.api.Test;

class StreamReservationTest {
    @Test
    void anAnnounceMustStayWithinItsReservation() {
        Plan plan = compile(CALENDAR);

        assertThat(plan.admit(0, speed(4, 40, 40)).terms())
                .isEqualTo(plan.stream(0).terms());
        assertThatThrownBy(() -> plan.admit(0, speed(4, 5, 5))).hasMessageContaining("every 10 ms, not every 5 ms");
        assertThatThrownBy(() -> plan.admit(0, speed(8, 10, 10))).hasMessageContaining("4 bytes, not 8");
        assertThatThrownBy(() -> plan.admit(0, speed(4, 10, 1))).hasMessageContaining("worst case of 1.146 ms");
        assertThatThrownBy(() -> plan.admit(0, new Announcement("speed", new Terms.Soft(4, MS, 0))))
                .hasMessageContaining("has it as periodic hrt, not srt");
    }

    private static Announcement speed(int bytes, long periodMs, long deadlineMs) {
        return new Announcement(
                "speed", new Terms.Periodic(bytes, periodMs * MS, deadlineMs * MS, Terms.Periodic.OPEN_PHASE, 0));
    }
}

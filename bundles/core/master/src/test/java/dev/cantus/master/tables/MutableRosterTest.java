package dev.cantus.master.tables;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.master.admission.SampleBus;
import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.Terms;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class MutableRosterTest {
    private final Roster sample = SampleBus.admit(SampleBus.periodic("x", 2), SampleBus.periodic("y", 3))
            .roster();
    private final MutableRoster rows = new MutableRoster(sample);

    @Test
    void theDigestFollowsTheRowsAndNotTheirOrder() {
        long whole = rows.digest();
        Roster.Entry first = sample.streams().get(0);

        rows.remove(first);
        assertThat(rows.digest()).isNotEqualTo(whole);
        rows.put(first);
        assertThat(rows.digest()).isEqualTo(whole);
    }

    @Test
    void aNodeThatReturnsGetsItsNumberBack() {
        assertThat(rows.enrol("c")).isEqualTo(2);
        assertThat(rows.enrol("b")).isEqualTo(1);
    }

    @Test
    void aSecondPublisherMustAgreeOnClassAndSize() {
        assertThat(rows.objection(1, SampleBus.periodic("x", 5))).isEmpty();
        assertThat(rows.objection(1, new Announcement("x", new Terms.Bulk(100, 1))))
                .contains("a already publishes it as hrt with 8 bytes, not as nrt with 100");
    }

    @Test
    void aTagThatADeviceUsesIsPassedOver() {
        rows.withhold(Set.of(2, 3));

        assertThat(rows.tags().bind("z", 0, true)).isEqualTo(4);
    }

    @Test
    void aFreedTagIsUsedAgainUnlessAnOlderMasterMustComeToTheSame() {
        rows.tags().bind("z", 0, true);
        rows.tags().unbind(List.of(0));

        assertThat(new MutableRoster(rows.roster()).digest()).isEqualTo(rows.digest());
        assertThat(rows.tags().bind("appended", 0, false)).isEqualTo(3);
        assertThat(rows.tags().bind("reusing", 0, true)).isZero();
    }
}

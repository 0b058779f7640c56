package dev.cantus.management;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.protocol.Terms;
import org.junit.jupiter.api.Test;

class TermsTextTest {

    private static final long MS = 1_000_000;

    private final Terms periodic = new Terms.Periodic(8, 10 * MS, 5 * MS, 0, 0);
    private final Terms sporadic = new Terms.Sporadic(8, 50 * MS, 20 * MS);
    private final Terms soft = new Terms.Soft(8, 30 * MS, 60 * MS);

    @Test
    void onlyHardStreamsHaveATiming() {
        assertThat(TermsText.timing(periodic)).isEqualTo("every 10 ms");
        assertThat(TermsText.timing(sporadic)).isEqualTo("50 ms apart");
        assertThat(TermsText.timing(soft)).isNull();
    }

    @Test
    void aMinimumIntervalIsNoPeriod() {
        assertThat(TermsText.periodNs(periodic)).isEqualTo(10 * MS);
        assertThat(TermsText.periodNs(sporadic)).isNull();
    }

    @Test
    void everyClassButBulkHasADeadline() {
        assertThat(TermsText.deadlineNs(periodic)).isEqualTo(5 * MS);
        assertThat(TermsText.deadlineNs(sporadic)).isEqualTo(20 * MS);
        assertThat(TermsText.deadlineNs(soft)).isEqualTo(30 * MS);
        assertThat(TermsText.deadlineNs(new Terms.Bulk(100, 1))).isNull();
    }
}

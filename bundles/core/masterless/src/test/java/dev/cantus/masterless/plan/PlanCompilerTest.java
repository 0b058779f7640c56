package dev.cantus.masterless.plan;

import static dev.cantus.masterless.plan.Plans.CALENDAR;
import static dev.cantus.masterless.plan.Plans.CHAIN;
import static dev.cantus.masterless.plan.Plans.MS;
import static dev.cantus.masterless.plan.Plans.compile;
import static dev.cantus.masterless.plan.Plans.network;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cantus.network.text.BadInputException;
import dev.cantus.protocol.Terms;
import java.util.List;
import org.junit.jupiter.api.Test;

class PlanCompilerTest {
    @Test
    void theRoundIsTheShortestThatEveryPeriodDivides() {
        assertThat(withPeriods(20, 30).roundNs()).isEqualTo(60 * MS);
    }

    @Test
    void periodsThatWouldNeedOverASecondAreRoundedDownToDivideOne() {
        Plan plan = withPeriods(101, 53);

        assertThat(plan.roundNs()).isEqualTo(1000 * MS);
        assertThat(plan.roster().streams())
                .extracting(entry -> ((Terms.Periodic) entry.stream().terms()).periodNs())
                .containsExactly(100 * MS, 50 * MS);
    }

    @Test
    void aSubjectKeepsItsTagWhenOtherChannelsGo() {
        Plan whole = compile(CALENDAR);
        Plan smaller = compile(CALENDAR.replaceFirst(" *speed:.*\n", ""));

        assertThat(smaller.subject(0)).isEqualTo(whole.subject(1));
        assertThat(smaller.stream(0).tag())
                .isEqualTo(whole.stream(1).tag())
                .isNotEqualTo(whole.stream(0).tag());
    }

    @Test
    void aListenerIsInTheRosterButNeverSendsTheTime() throws BadInputException {
        Plan plan = PlanCompiler.compile(network(CALENDAR), List.of("logger"), List.of());

        assertThat(plan.nameOf(3)).isEqualTo("logger");
        assertThat(plan.members()).isEqualTo(3);
    }

    @Test
    void everyNodeOfAChainCanSendNewTables() {
        assertThat(compile(CHAIN).roster().streams())
                .filteredOn(entry -> entry.asked().equals(ChainTables.DOWNLOAD))
                .extracting(entry -> entry.stream().node())
                .containsExactly(0, 1, 2);
    }

    @Test
    void aFileCannotUseTheSubjectOfTheTables() {
        assertThatThrownBy(() -> PlanCompiler.compile(network(CHAIN.replace("third", ChainTables.TABLES))))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("Cantus's own");
    }

    private static Plan withPeriods(int firstMs, int secondMs) {
        return compile("""
                bus: {timing: calendar}
                nodes: [a]
                channels:
                  first:  {class: hrt, publisher: a, bytes: 1, period: %dms}
                  second: {class: hrt, publisher: a, bytes: 1, period: %dms}
                """.formatted(firstMs, secondMs));
    }
}

package dev.cantus.node.guardian;

import static dev.cantus.node.guardian.GuardianFixture.HARD_START_NS;
import static dev.cantus.node.guardian.GuardianFixture.LAST_OFFER_NS;
import static dev.cantus.node.guardian.GuardianFixture.MS;
import static dev.cantus.node.guardian.GuardianFixture.NUMBER;
import static dev.cantus.protocol.Priority.FIRST_SOFT;
import static dev.cantus.protocol.Priority.FRESH;
import static dev.cantus.protocol.Priority.MASTER;
import static dev.cantus.protocol.Priority.REQUEST;
import static dev.cantus.protocol.Priority.STALE;
import static dev.cantus.protocol.Priority.SUPPORT_FRESH;
import static dev.cantus.protocol.Priority.TRIGGER;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.control.ControlWord;
import dev.cantus.protocol.control.Identity;
import dev.cantus.protocol.trigger.Retime;
import org.junit.jupiter.api.Test;

class GuardianTest {
    private static final int SPEED = 7;
    private static final int DOOR = 8;
    private static final int KEY = 9;
    private static final int SLOT = 2;
    private static final int ALARM = Priority.sporadic(20 * MS);

    private final GuardianFixture bench = withStreams(true);

    @Test
    void aHardFramePassesOnceInTheHardWindowOfATriggerThatNamesIt() {
        bench.trigger(SLOT + 1);
        bench.at(HARD_START_NS);
        assertThat(bench.send(FRESH, SPEED, 4)).isEqualTo(Violation.UNSCHEDULED);

        bench.trigger(SLOT);
        bench.at(HARD_START_NS - 1000);
        assertThat(bench.send(FRESH, SPEED, 4)).isEqualTo(Violation.WINDOW);
        bench.at(HARD_START_NS);
        assertThat(bench.send(FRESH, SPEED, 4)).isNull();
        assertThat(bench.send(STALE, SPEED, 4)).isEqualTo(Violation.REPEAT);

        bench.trigger(SLOT);
        bench.at(10 * MS - 1000);
        assertThat(bench.send(FRESH, SPEED, 4)).isEqualTo(Violation.WINDOW);
    }

    @Test
    void nothingPassesInACycleWithoutATrigger() {
        bench.trigger(SLOT);

        bench.at(11 * MS);
        assertThat(bench.send(FIRST_SOFT, KEY, 2)).isEqualTo(Violation.WINDOW);
        bench.at(10 * MS + HARD_START_NS);
        assertThat(bench.send(FRESH, SPEED, 4)).isEqualTo(Violation.WINDOW);
    }

    @Test
    void aRetimeOpensTheAsynchronousWindowToTheReleasesOfItsSupportPeriod() {
        bench.retime = Retime.of(SLOT, 3, 0, 2, 2);
        bench.trigger();
        assertThat(bench.send(SUPPORT_FRESH, SPEED, 4)).isNull();
        assertThat(bench.withdrawLast()).isTrue();
        assertThat(bench.send(SUPPORT_FRESH, SPEED, 4)).isNull();
        assertThat(bench.send(SUPPORT_FRESH, SPEED, 4)).isEqualTo(Violation.REPEAT);

        bench.trigger();
        assertThat(bench.send(SUPPORT_FRESH, SPEED, 4)).isEqualTo(Violation.UNSCHEDULED);
        bench.trigger();
        assertThat(bench.send(SUPPORT_FRESH, SPEED, 4)).isNull();
        bench.idle(2);
        assertThat(bench.send(SUPPORT_FRESH, SPEED, 4)).isEqualTo(Violation.UNSCHEDULED);
    }

    @Test
    void aWrongNumberTagPriorityOrSizeIsBlockedAndReportedAsDropped() {
        assertThat(bench.sendAs(NUMBER + 1, FIRST_SOFT, KEY, 2)).isEqualTo(Violation.IDENTIFIER);
        assertThat(bench.send(FIRST_SOFT, KEY + 1, 2)).isEqualTo(Violation.IDENTIFIER);
        assertThat(bench.send(ALARM, KEY, 2)).isEqualTo(Violation.IDENTIFIER);
        assertThat(bench.send(FIRST_SOFT, KEY, 3)).isEqualTo(Violation.SIZE);
        assertThat(bench.send(FIRST_SOFT, KEY, 2)).isNull();

        bench.drain();
        assertThat(bench.dropped).containsExactly(1, 2, 3, 4);
    }

    @Test
    void aStreamEndsWithItsNoticeAndANumberWithItsEpoch() {
        bench.notice(new Notice.Gone(NUMBER, KEY, Notice.Gone.Why.REMOVED));
        bench.trigger();
        assertThat(bench.send(FIRST_SOFT, KEY, 2)).isEqualTo(Violation.IDENTIFIER);
        assertThat(bench.send(REQUEST, 0, 8)).isNull();

        bench.beacon(2);
        bench.trigger();
        assertThat(bench.send(REQUEST, 0, 8)).isEqualTo(Violation.IDENTIFIER);
    }

    @Test
    void aNewNumberReplacesTheOldOnceItIsUsed() {
        bench.controlWord(ControlWord.ASSIGN, ControlWord.assign(Identity.of("drive"), 9));

        assertThat(bench.send(REQUEST, 0, 8)).isNull();
        assertThat(bench.sendAs(9, REQUEST, 0, 8)).isNull();
        assertThat(bench.send(REQUEST, 0, 8)).isEqualTo(Violation.IDENTIFIER);
    }

    @Test
    void onlyTheHostOfAMasterSendsTriggersAndSignals() {
        assertThat(bench.send(TRIGGER, 0, 4)).isEqualTo(Violation.IDENTIFIER);
        assertThat(bench.send(MASTER, 0, 8)).isEqualTo(Violation.IDENTIFIER);

        bench.guardian.setHostsMaster(true);
        assertThat(bench.send(MASTER, 0, 8)).isNull();
        bench.at(11 * MS);
        assertThat(bench.send(TRIGGER, 0, 4)).isNull();
    }

    @Test
    void controlFramesStopAtTheBudget() {
        for (int i = 0; i < bench.bus.controlFrames(); i++) {
            assertThat(bench.send(REQUEST, 0, 8)).isNull();
            bench.drain();
        }
        assertThat(bench.send(REQUEST, 0, 8)).isEqualTo(Violation.BUDGET);

        bench.trigger();
        assertThat(bench.send(REQUEST, 0, 8)).isNull();
    }

    @Test
    void aFrameThatTheNodeLeavesInTheControllerIsWithdrawnBeforeTheHardWindow() {
        bench.send(FIRST_SOFT, KEY, 2);
        bench.at(HARD_START_NS - MS);
        assertThat(bench.controller).hasSize(1);

        bench.at(HARD_START_NS - bench.bus.frameNs(2) - bench.bus.hostLatencyNs());

        assertThat(bench.controller).isEmpty();
        assertThat(bench.offences).containsExactly(Violation.WINDOW);
    }

    @Test
    void onAQueuedBusANodeKeepsToItsShareAndToTheLastOffer() {
        GuardianFixture queued = withStreams(false);
        assertThat(queued.send(FIRST_SOFT, KEY, 2)).isNull();
        assertThat(queued.send(FIRST_SOFT, KEY, 2)).isEqualTo(Violation.SHARE);
        assertThat(queued.send(ALARM, DOOR, 1)).isNull();
        assertThat(queued.send(ALARM, DOOR, 1)).isEqualTo(Violation.SHARE);

        queued.contenders = NUMBER;
        queued.trigger();
        assertThat(queued.send(FIRST_SOFT, KEY, 2)).isEqualTo(Violation.SHARE);
        queued.at(LAST_OFFER_NS + 1000);
        assertThat(queued.send(ALARM, DOOR, 1)).isEqualTo(Violation.WINDOW);
    }

    @Test
    void aSporadicStreamEarnsNoBurstByBeingQuiet() {
        bench.send(ALARM, DOOR, 1);
        bench.idle(100);

        assertThat(burst()).isEqualTo(2);
        assertThat(bench.offences).containsExactly(Violation.RATE);
    }

    @Test
    void sporadicEventsThatWaitedForAWindowPassBackToBack() {
        bench.send(ALARM, DOOR, 1);
        bench.idle(100);

        bench.cycle += 51; // 520 ms without a window hold ten intervals.
        bench.trigger();

        assertThat(burst()).isEqualTo(2 + 10);
    }

    @Test
    void aSporadicFrameThatWasWithdrawnMayBeOfferedAgain() {
        for (int i = 0; i < 10; i++) {
            assertThat(bench.send(ALARM, DOOR, 1)).isNull();
            assertThat(bench.withdrawLast()).isTrue();
        }
    }

    @Test
    void fiveOffencesInASecondIsolateTheNodeUntilItHasBeenQuietForFive() {
        for (int i = 0; i < 10; i++) {
            bench.send(FIRST_SOFT, KEY, 3);
            bench.idle(30);
        }
        assertThat(bench.guardian.isolatedFor()).isNull();

        for (int i = 0; i < 5; i++) {
            bench.send(FIRST_SOFT, KEY, 3);
        }
        assertThat(bench.guardian.isolatedFor()).isEqualTo(Violation.SIZE);
        bench.idle(499);
        assertThat(bench.send(FIRST_SOFT, KEY, 2)).isEqualTo(Violation.ISOLATED);
        bench.idle(2);
        assertThat(bench.send(FIRST_SOFT, KEY, 2)).isNull();
    }

    private int burst() {
        int passed = 0;
        while (passed < 100 && bench.send(ALARM, DOOR, 1) == null) {
            passed++;
        }
        return passed;
    }

    private static GuardianFixture withStreams(boolean abortable) {
        GuardianFixture bench = new GuardianFixture(abortable);
        bench.describe(SPEED, new Terms.Periodic(4, 10 * MS, 10 * MS, 0, 0), SLOT);
        bench.describe(DOOR, new Terms.Sporadic(1, 50 * MS, 20 * MS), 1);
        bench.describe(KEY, new Terms.Soft(2, 20 * MS, 0), 0);
        bench.trigger();
        return bench;
    }
}

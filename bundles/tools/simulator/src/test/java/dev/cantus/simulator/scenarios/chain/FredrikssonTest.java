package dev.cantus.simulator.scenarios.chain;

import static dev.cantus.simulator.fixtures.SingleMasterBus.MS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.can.BitTiming;
import dev.cantus.masterless.plan.Plan;
import dev.cantus.masterless.plan.Reaction;
import dev.cantus.masterless.plan.TimeSlotAllocator;
import dev.cantus.simulator.fixtures.TextBus;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The examples of "Time Scheduled CAN Systems". Its frames have 100 bits, as Cantus's have at worst with 2 bytes. At
 * 100 kbit/s one takes 1 ms, which is 10 of the paper's ticks.
 */
class FredrikssonTest {
    private static final long TICK_NS = 100_000;

    /** Sections 3.1 and 4.1.1. The paper prints the last rate as 2.32 kbit/s, but 700 bits in 300 ms are 2.33. */
    @ParameterizedTest(name = "{0}")
    @CsvSource({
        "the six messages, 6, 600, 1000",
        "with slots for three alarms, 9, 600, 1500",
        "with the time message, 10, 600, 1667",
        "all of it twice against errors, 10, 300, 3334",
        "with the alarms unscheduled, 7, 300, 2334"
    })
    void theLeastBitRateAtWhichTheSlotsFit(String schedule, int frames, long periodMs, int bitrate) {
        long periodNs = periodMs * MS;
        IntPredicate fits = rate -> {
            TimeSlotAllocator round = new TimeSlotAllocator(600 * MS);
            long frameNs = BitTiming.classic(rate).worstCaseNs(true, false, 2);
            return IntStream.range(0, frames)
                    .allMatch(i -> round.takeEvenly(periodNs, frameNs, 0, periodNs).length > 0);
        };

        // A frame's time is rounded up to a nanosecond, which can cost one bit a second.
        assertThat(IntStream.rangeClosed(1000, 4000).filter(fits).findFirst().orElseThrow())
                .isBetween(bitrate, bitrate + 1);
    }

    /**
     * Section 4.1.2. A node that is from 0 to 98 bits late, and fires 98 bits early, is pre-fired by 49 bits with a
     * clock error of 49 either way.
     */
    @Test
    void preFiredFramesKeepTheirOrderUnderAClockErrorOf49Bits() {
        assertThat(runsOutOfOrder(49)).isZero();
        assertThat(runsOutOfOrder(70)).isPositive();
    }

    @Test
    void preFiringClosesTheGapsThatLateNodesLeave() {
        assertThat(lastEndNs(backToBack(980, 980))).isLessThanOrEqualTo(70 * TICK_NS);
        assertThat(lastEndNs(backToBack(980, 0))).isGreaterThan(75 * TICK_NS);
    }

    /** Section 5.1, with the errata's 14 for the paper's 12. */
    @Test
    void theTablesThatKeepASlot() {
        assertThat(table(TextBus.compile(ring("keep-slot"))))
                .containsExactly(
                        "C2 2 A1",
                        "B2 14 A1",
                        "A1 2 B1",
                        "C2 14 B1",
                        "B1 2 C1",
                        "A1 14 C1",
                        "C1 2 A2",
                        "B1 14 A2",
                        "A2 2 B2",
                        "C1 14 B2",
                        "B2 2 C2",
                        "A2 14 C2");
    }

    @Test
    void aMissingFrameLeavesItsSlotEmpty() {
        TextBus ring = new TextBus(ring("keep-slot")).run(100);
        assertThat(ticksAfter("A1", ring.run(20))).containsExactly("A1 0", "B1 12", "C1 24", "A2 36", "B2 48", "C2 60");

        ring.simulation.crash("B");

        assertThat(ticksAfter("A1", ring.run(20).run(20))).containsExactly("A1 0", "C1 24", "A2 36", "C2 60");
    }

    /** The errata's second trigger comes a little after the first would, so a frame that is there is waited for. */
    @Test
    void aMissingFrameShiftsTheOthersLeft() {
        TextBus ring = new TextBus(ring("shift-left")).run(100);
        assertThat(ticksAfter("A1", ring.run(20)))
                .extracting(row -> row.substring(0, 2))
                .containsExactly("A1", "B1", "C1", "A2", "B2", "C2");
        assertThat(table(ring.plan())).contains("B1 2 C1", "A1 2 C1");

        ring.simulation.crash("B");

        assertThat(ticksAfter("A1", ring.run(20).run(20))).containsExactly("A1 0", "C1 12", "A2 24", "C2 48");
        assertThat(TextBus.steps(ring.run(720).startsNs("A1")))
                .allMatch(ns -> Math.abs(ns - 72 * TICK_NS) < TICK_NS / 2);
    }

    /** Section 4.1.4, with the errata's 20 for the paper's 10. */
    @Test
    void theEnginesTables() {
        assertThat(table(TextBus.compile(engine(10)))).contains("TDC 2 A1", "A1 8 C1", "C1 0 A2", "A2 20 B2");
    }

    /** The tick gets longer as the engine slows, and a frame then takes fewer of them. */
    @ParameterizedTest
    @CsvSource({"10, 1", "25, 2.5"})
    void theEngineKeepsItsAnglesAtEachSpeed(int revolutionMs, double tick) {
        TextBus engine = new TextBus(engine(revolutionMs)).run(200).run(60);

        long tdcNs = engine.frames.stream()
                .filter(frame -> frame.subject().equals("TDC"))
                .findFirst()
                .orElseThrow()
                .endNs();
        assertThat(engine.frames.stream()
                        .filter(frame -> frame.startNs() >= tdcNs)
                        .limit(4)
                        .map(frame -> frame.subject() + " "
                                + Math.round((double) (frame.startNs() - tdcNs) / (tick * TICK_NS))))
                .containsExactly("A1 2", "C1 20", "A2 30", "B2 60");
        engine.assertEveryBoundHeld();
    }

    private static String ring(String doubleTriggers) {
        return """
                bus: {timing: chained, bitrate: 100k, host-latency: 10us}
                chain: {double-triggers: %s}
                nodes: [A, B, C]
                channels:
                """.formatted(doubleTriggers) + channels(72, "A1 0", "B1 12", "C1 24", "A2 36", "B2 48", "C2 60");
    }

    private static String engine(int revolutionMs) {
        return """
                bus: {timing: chained, bitrate: 100k, host-latency: 0us}
                chain: {start: TDC, tick: speed}
                nodes: [T, A, B, C]
                scenario: [{at: 50ms, change: TDC, min-interval: %dms}]
                channels:
                  TDC: {class: hrt, publisher: T, bytes: 0, min-interval: 10ms}
                """.formatted(revolutionMs) + channels(100, "A1 2", "C1 20", "A2 30", "B2 60");
    }

    /** The nodes are listed so that priority works against the order. */
    private static TextBus backToBack(int lateUs, int preFireUs) {
        return new TextBus("""
                bus: {timing: chained, bitrate: 100k, host-latency: %dus}
                chain: {start: go, pre-fire: %dus}
                nodes: [F, E, D, C, B, A]
                channels:
                  go: {class: hrt, publisher: F, bytes: 0, min-interval: 50ms}
                """.formatted(lateUs, preFireUs)
                        + channels(400, "A1 10", "B1 20", "C1 30", "D1 40", "E1 50", "F1 60"))
                .run(100)
                .run(10_000);
    }

    private static long runsOutOfOrder(int errorBits) {
        String sent = backToBack(20 * errorBits, 490 + 10 * errorBits).frames.stream()
                .map(frame -> frame.subject().substring(0, 1))
                .collect(Collectors.joining());
        List<String> runs = List.of(sent.split("g", -1));
        assertThat(runs).hasSizeGreaterThan(190);
        return runs.subList(1, runs.size() - 1).stream()
                .filter(run -> !run.equals("ABCDEF"))
                .count();
    }

    private static long lastEndNs(TextBus bus) {
        long goNs = Long.MAX_VALUE;
        long lastNs = 0;
        for (TextBus.Seen frame : bus.frames) {
            goNs = frame.subject().equals("go") ? frame.endNs() : goNs;
            lastNs = Math.max(lastNs, frame.endNs() - goNs);
        }
        return lastNs;
    }

    /** Each row is a subject, whose first letter is its node, and its place in ticks. */
    private static String channels(int roundTicks, String... rows) {
        return Stream.of(rows)
                .map(row -> "  %s: {class: hrt, publisher: %s, bytes: 2, period: %d00us, phase: %s00us}\n"
                        .formatted(row.substring(0, 2), row.charAt(0), roundTicks, row.substring(3)))
                .collect(Collectors.joining());
    }

    private static List<String> table(Plan plan) {
        IntFunction<String> name = slot ->
                plan.subject(slot == Reaction.START ? plan.chain().start() : plan.timeSlots().get(slot).stream());
        return plan.chain().reactions().stream()
                .map(row -> name.apply(row.trigger()) + " " + row.waitNs() / TICK_NS + " " + name.apply(row.action()))
                .toList();
    }

    /** Returns one round from a subject's first frame, with each start in whole ticks. */
    private static List<String> ticksAfter(String first, TextBus ring) {
        long zeroNs = ring.startsNs(first).get(0);
        return ring.frames.stream()
                .filter(frame -> frame.startNs() >= zeroNs && frame.startNs() < zeroNs + 70 * TICK_NS)
                .map(frame -> frame.subject() + " " + Math.round((double) (frame.startNs() - zeroNs) / TICK_NS))
                .toList();
    }
}

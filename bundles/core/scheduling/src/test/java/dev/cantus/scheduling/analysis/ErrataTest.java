package dev.cantus.scheduling.analysis;

import static dev.cantus.scheduling.analysis.StreamSets.CYCLE_NS;
import static dev.cantus.scheduling.analysis.StreamSets.RATE_MONOTONIC;
import static dev.cantus.scheduling.analysis.StreamSets.released;
import static dev.cantus.scheduling.analysis.StreamSets.streams;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.can.BitTiming;
import dev.cantus.protocol.BusParameters;
import dev.cantus.scheduling.analysis.budget.CycleBudget;
import dev.cantus.scheduling.analysis.budget.SporadicAnalysis;
import dev.cantus.scheduling.analysis.comparison.InPhaseResponseTimes;
import dev.cantus.scheduling.analysis.comparison.PlainCanAnalysis;
import dev.cantus.scheduling.analysis.comparison.PlainCanAnalysis.Frame;
import dev.cantus.scheduling.analysis.packing.Backlog;
import dev.cantus.scheduling.analysis.packing.FallbackPolicy;
import dev.cantus.scheduling.analysis.packing.WindowSelection;
import dev.cantus.scheduling.analysis.periodic.PeriodicAnalysis;
import dev.cantus.scheduling.analysis.periodic.PhaseChooser;
import java.util.List;
import java.util.OptionalInt;
import org.junit.jupiter.api.Test;

/** Where the papers on FTT-CAN and its planning scheduler are wrong as printed, and Cantus must not follow them. */
class ErrataTest {
    private static final long US = 1000;

    @Test
    void releasingAllStreamsTogetherIsNotTheWorstCase() {
        List<PeriodicStream> set = streams("80/2", "80/2", "100/3");

        assertThat(InPhaseResponseTimes.responses(set, RATE_MONOTONIC, CYCLE_NS, 170))
                .containsExactly(OptionalInt.of(1), OptionalInt.of(1), OptionalInt.of(2));
        assertThat(PeriodicAnalysis.verify(released(set, 0, 0, 0), RATE_MONOTONIC, CYCLE_NS, 170)
                        .fits())
                .isTrue();
        assertThat(PeriodicAnalysis.verify(released(set, 0, 1, 0), RATE_MONOTONIC, CYCLE_NS, 170)
                        .reason())
                .startsWith("C would be late");
    }

    /** Fig. 5 stops after the first cycle, and leaves the second stream a response of 0, which passes its test. */
    @Test
    void theTimelineRunsUntilEveryStreamIsPlacedOrLate() {
        List<PeriodicStream> set = streams("80/1", "90/2", "80/3");

        assertThat(InPhaseResponseTimes.responses(set, RATE_MONOTONIC, CYCLE_NS, 160))
                .containsExactly(OptionalInt.of(1), OptionalInt.empty(), OptionalInt.of(1));
        assertThat(PeriodicAnalysis.verify(released(set, 0, 0, 0), RATE_MONOTONIC, CYCLE_NS, 160)
                        .reason())
                .startsWith("B would be late");
        assertThat(InPhaseResponseTimes.responses(streams("80/2", "90/3", "80/4"), RATE_MONOTONIC, CYCLE_NS, 160))
                .containsExactly(OptionalInt.of(1), OptionalInt.of(2), OptionalInt.of(1));
    }

    /** Each set is fine, but the change from one to the other is not. */
    @Test
    void admissionStartsFromTheLiveBacklog() {
        Backlog live = Backlog.empty(0)
                .with(new PeriodicStream(0, "A", 160, 2, 2, 0), 0)
                .with(new PeriodicStream(1, "B", 160, 2, 2, 0), 0);
        WindowSelection sent = new WindowSelection(2);
        PeriodicAnalysis.verify(live, FallbackPolicy.POLICY, 1000, 160)
                .get()
                .selector()
                .select(live, sent);
        live.advance(sent);
        PeriodicStream c = new PeriodicStream(0, "C", 160, 2, 1, 0);

        assertThat(PeriodicAnalysis.verify(live.without(slot -> slot == 0).with(c, 1), FallbackPolicy.POLICY, 1000, 160)
                        .fits())
                .isFalse();
        assertThat(PeriodicAnalysis.verify(
                                Backlog.empty(0).with(live.stream(1), 0).with(c, 1), FallbackPolicy.POLICY, 1000, 160)
                        .fits())
                .isTrue();
    }

    /** Table II has 92 and 130 bits, and the paper on event channels 154. */
    @Test
    void framesAreLongerThanPrinted() {
        BitTiming timing = BitTiming.classic(1_000_000);

        assertThat(timing.worstCaseNs(false, false, 4)).isEqualTo(95 * US);
        assertThat(timing.worstCaseNs(false, false, 8)).isEqualTo(135 * US);
        assertThat(new BusParameters(timing, true, 5000 * US, 0, 0).frameNs(8)).isEqualTo(160 * US);
    }

    /** Equations 9 to 13 look only at the first instance, which here takes 3 ms. */
    @Test
    void onPlainCanALaterInstanceCanBeTheSlowest() {
        Frame a = new Frame(1, 1000 * US, 2500 * US);
        Frame b = new Frame(2, 1000 * US, 3500 * US);
        Frame c = new Frame(3, 1000 * US, 3500 * US);
        Frame once = new Frame(3, 1000 * US, 1_000_000 * US);

        assertThat(new PlainCanAnalysis(List.of(a, b, once), 8 * US).responseNs(2))
                .hasValue(3000 * US);
        assertThat(new PlainCanAnalysis(List.of(a, b, c), 8 * US).responseNs(2)).hasValue(3500 * US);
    }

    /**
     * The dead interval is 10.8 ms, and each window is sure to serve a frame and a half. So the first event ends after
     * 11.12 ms, and the second, which comes 8 ms later, has to wait for a further window. Drift adds to each.
     */
    @Test
    void inTheAsynchronousWindowALaterInstanceCanBeTheSlowest() {
        BusParameters bus = new BusParameters(BitTiming.classic(500_000), true, 10_000 * US, 0, 0);
        SporadicStream once = new SporadicStream(1, 1, "alarm", bus.frameNs(8), 1_000_000 * US, 12_000 * US, 1);
        SporadicStream often = new SporadicStream(1, 1, "alarm", bus.frameNs(8), 8000 * US, 12_000 * US, 1);
        CycleBudget budget = new CycleBudget(bus, List.of(), List.of(often));
        long hardWindowNs = bus.cycleNs() - budget.openNs() - bus.driftNs() - 2080 * US;
        SporadicAnalysis analysis = new SporadicAnalysis(budget, List.of(often), hardWindowNs);

        assertThat(new SporadicAnalysis(budget, List.of(once), hardWindowNs).responseNs(once))
                .isEqualTo(11_120 * US + BusParameters.driftNs(11_120 * US));
        assertThat(analysis.responseNs(often, bus.cycleNs() * 10))
                .isEqualTo(12_960 * US + BusParameters.driftNs(20_960 * US));
        assertThat(analysis.firstLate()).contains(often);
    }

    /** Equation 2 of the planning scheduler is printed with a floor, which gives negative phases. */
    @Test
    void thePhaseInTheNextPlanTakesTheCeiling() {
        for (int plan = 1; plan <= 20; plan++) {
            for (int period = 1; period <= 25; period++) {
                for (int phase = 0; phase < period; phase++) {
                    int rest = plan - phase;
                    assertThat(PhaseChooser.firstRelease(plan, phase, period) - plan)
                            .isEqualTo((long) Math.ceil((double) rest / period) * period - rest)
                            .isBetween(0L, period - 1L);
                }
            }
        }
    }
}

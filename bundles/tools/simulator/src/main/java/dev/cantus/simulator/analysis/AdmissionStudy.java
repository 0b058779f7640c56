package dev.cantus.simulator.analysis;

import dev.cantus.can.BitTiming;
import dev.cantus.master.admission.InitialTables;
import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Terms;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.PeriodicStream;
import dev.cantus.scheduling.analysis.budget.BusRules;
import dev.cantus.scheduling.analysis.comparison.LoadCondition;
import dev.cantus.support.json.Json;
import dev.cantus.support.text.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * The share of random sets that condition C1, condition C2 and the master's admission accept, by their load.
 *
 * @param sets how many are drawn for each load
 */
public record AdmissionStudy(String policy, int sets, long seed, List<Point> points) {
    static final int LOWEST_PERCENT = 50;
    static final int WINDOW_BITS = 2000;

    private static final BusParameters BUS =
            new BusParameters(BitTiming.classic(500_000), true, 10_000_000, 200_000, 0);
    private static final long WINDOW_NS = BUS.timing().bitsNs(WINDOW_BITS);
    private static final int[] PERIODS = {1, 2, 4, 5, 10, 20};
    private static final double TOLERANCE_PERCENT = 0.5;
    private static final String NODE = "node";

    /** The shares that were accepted of the sets that fill so many percent of the hard window. */
    public record Point(int percent, double c1, double c2, double admitted) {}

    private record Drawn(int bytes, PeriodicStream stream) {
        InitialTables.WantedStream wish() {
            long periodNs = stream.period() * BUS.cycleNs();
            Terms terms = new Terms.Periodic(bytes, periodNs, periodNs, Terms.Periodic.OPEN_PHASE, 0);
            return new InitialTables.WantedStream(NODE, new Announcement(stream.subject(), terms));
        }
    }

    /** Runs the study. It throws whatever the policy throws. */
    public static AdmissionStudy run(SchedulingPolicy policy, int sets, long seed) {
        return new AdmissionStudy(
                policy.name(),
                sets,
                seed,
                IntStream.rangeClosed(LOWEST_PERCENT, 100)
                        .mapToObj(percent -> measure(policy, percent, sets, seed))
                        .toList());
    }

    static Point measure(SchedulingPolicy policy, int percent, int sets, long seed) {
        SplittableRandom random = new SplittableRandom(seed * 1000 + percent);
        BusRules rules = new BusRules(BUS, WINDOW_NS);
        double c1 = 0;
        double c2 = 0;
        double admitted = 0;
        for (int i = 0; i < sets; i++) {
            List<Drawn> set = draw(random, percent);
            List<PeriodicStream> streams = set.stream().map(Drawn::stream).toList();
            InitialTables commission = InitialTables.of(
                            rules,
                            policy,
                            0,
                            List.of(NODE),
                            set.stream().map(Drawn::wish).toList())
                    .get();
            c1 += LoadCondition.c1(streams, BUS.cycleNs(), WINDOW_NS).holds() ? 1 : 0;
            c2 += LoadCondition.c2(streams, BUS.cycleNs(), WINDOW_NS).holds() ? 1 : 0;
            admitted += commission.refusals().isEmpty() ? 1 : 0;
        }
        return new Point(percent, c1 / sets, c2 / sets, admitted / sets);
    }

    public String text() {
        Table table = new Table(">load", ">C1", ">C2", ">Cantus, " + policy);
        points.forEach(p -> table.row(
                p.percent() + "%",
                SectionWriter.percent(p.c1()),
                SectionWriter.percent(p.c2()),
                SectionWriter.percent(p.admitted())));
        return table.toString();
    }

    public Json json() {
        List<Json> rows = points.stream()
                .map(point -> new Json()
                        .put("load", point.percent() / 100.0)
                        .put("c1", point.c1())
                        .put("c2", point.c2())
                        .put("admitted", point.admitted()))
                .toList();
        return new Json()
                .put("policy", policy)
                .put("window_bits", WINDOW_BITS)
                .put("sets", sets)
                .put("seed", seed)
                .put("points", rows);
    }

    public String svg() {
        return new StudyPlot(this).draw();
    }

    /** A set that overshoots is drawn again whole. Topping one up with light streams would make it easier to pack. */
    private static List<Drawn> draw(SplittableRandom random, int percent) {
        while (true) {
            List<Drawn> set = new ArrayList<>();
            double filled = 0;
            while (filled < percent) {
                int bytes = 1 + random.nextInt(8);
                int period = PERIODS[random.nextInt(PERIODS.length)];
                PeriodicStream stream =
                        new PeriodicStream(set.size(), "s" + set.size(), BUS.frameNs(bytes), period, period, 0);
                set.add(new Drawn(bytes, stream));
                filled += 100 * stream.loadNs() / WINDOW_NS;
            }
            if (filled < percent + TOLERANCE_PERCENT) {
                return set;
            }
        }
    }
}

package dev.cantus.simulator.campaign;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanController;
import dev.cantus.can.CanFrame;
import dev.cantus.network.BusSettings;
import dev.cantus.network.ChainSettings;
import dev.cantus.network.ChannelSpec;
import dev.cantus.network.Network;
import dev.cantus.network.Traffic;
import dev.cantus.network.dbc.Dbc;
import dev.cantus.network.dbc.DbcMessage;
import dev.cantus.protocol.BusParameters;
import dev.cantus.scheduling.analysis.budget.BusRules;
import dev.cantus.scheduling.analysis.budget.CycleBudget;
import dev.cantus.scheduling.analysis.budget.DeviceTraffic;
import dev.cantus.scheduling.analysis.packing.FallbackPolicy;
import dev.cantus.simulator.DeviceSimulator;
import dev.cantus.simulator.ExternalNode;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The random choices of one trial's network. */
final class Draw {
    private static final int[] PERIODS = {1, 2, 3, 4, 5, 8, 10};

    private static final List<Integer> BITRATES =
            List.of(10_000, 20_000, 50_000, 125_000, 250_000, 500_000, 500_000, 1_000_000);
    private static final List<Integer> LATENCIES_US = List.of(0, 50, 200, 200, 1000, 1000, 2000);
    private static final List<Integer> CYCLE_TENTHS = List.of(10, 10, 12, 15, 20, 30, 60);
    private static final int MAX_NODES = 40;

    private final Random random;

    Draw(Random random) {
        this.random = random;
    }

    /** Returns any kind of bus that Cantus accepts. Most are small, since they are quick to simulate, and cannot abort. */
    Network network(String policy) {
        int bitrate = oneOf(BITRATES);
        int dataBitrate = random.nextInt(5) == 0 ? Math.max(bitrate, oneOf(List.of(500_000, 2_000_000))) : 0;
        Duration latency = Duration.ofNanos(oneOf(LATENCIES_US) * 1000L);
        boolean abortable = random.nextInt(4) == 0;
        int errors = random.nextInt(4) / 3;
        List<String> masters = names("m", oneOf(List.of(1, 1, 2, 2, 2, 3, 4)));
        int size = random.nextInt(100);
        int others = size < 3
                ? random.nextInt(13, MAX_NODES - masters.size() + 1)
                : size < 18 ? random.nextInt(5, 13) : random.nextInt(1, 5);
        List<String> nodes =
                Stream.concat(masters.stream(), names("n", others).stream()).toList();
        BitTiming timing = new BitTiming(bitrate, dataBitrate);
        long frameNs = timing.worstCaseNs(true, timing.fd(), timing.maxBytes());
        List<Dbc> devices = random.nextInt(5) == 0 ? List.of(devices(40 * (frameNs + latency.toNanos()))) : List.of();
        DeviceTraffic traffic = DeviceSimulator.of(devices, timing);
        CanController slow = new CanController(0, 1, frameNs * random.nextInt(1, 5) / 4);
        Map<String, CanController> controllers = random.nextInt(5) == 0 ? Map.of(oneOf(nodes), slow) : Map.of();
        long shortestNs = shortestCycleNs(ns -> new BusRules(
                new BusParameters(timing, abortable, ns, latency.toNanos(), errors),
                BusRules.NO_LIMIT,
                traffic,
                masters.size() - 1,
                masters.stream()
                        .filter(controllers::containsKey)
                        .mapToLong(master -> slow.pauseNs(timing))
                        .max()
                        .orElse(0)));
        Duration cycle = Duration.ofNanos(shortestNs * oneOf(CYCLE_TENTHS) / 10_000 * 1000);
        BusSettings bus = new BusSettings(
                bitrate,
                dataBitrate,
                BusSettings.Timing.MASTER,
                cycle,
                random.nextInt(3) > 0
                        ? null
                        : cycle.multipliedBy(15 + random.nextInt(25)).dividedBy(100),
                latency,
                abortable,
                errors,
                policy);
        List<ChannelSpec> channels = IntStream.range(0, 2 + random.nextInt(8) + random.nextInt(1 + others))
                .mapToObj(i -> new ChannelSpec(
                        "s/" + i,
                        List.of(oneOf(nodes)),
                        random.nextInt(9),
                        traffic(random.nextInt(8), cycle, 1 + others / 6),
                        0))
                .toList();
        return new Network(
                "campaign",
                bus,
                nodes,
                masters,
                channels,
                List.of(),
                List.of(),
                devices,
                ChainSettings.DEFAULT,
                controllers);
    }

    /**
     * Returns two to six nodes with no master. Only beyond the assumption may one lack a clock, since it then misses a
     * frame when its trigger's node goes.
     */
    Network masterless(BusSettings.Timing timing, boolean beyond) {
        int bitrate = oneOf(List.of(250_000, 500_000, 1_000_000));
        Duration bit = Duration.ofSeconds(1).dividedBy(bitrate);
        Duration unit = bit.multipliedBy(oneOf(List.of(2000, 5000)));
        BusSettings bus = new BusSettings(
                bitrate,
                random.nextInt(5) == 0 ? 2_000_000 : 0,
                timing,
                null,
                null,
                bit.multipliedBy(oneOf(List.of(0, 20, 50, 100))),
                random.nextBoolean(),
                random.nextInt(3) / 2,
                FallbackPolicy.POLICY.name());
        List<String> nodes =
                IntStream.range(0, 2 + random.nextInt(5)).mapToObj(i -> "n" + i).toList();
        List<ChannelSpec> channels = IntStream.range(0, 3 + random.nextInt(12))
                .mapToObj(
                        i -> new ChannelSpec("s/" + i, List.of(oneOf(nodes)), random.nextInt(9), fixedTraffic(unit), 0))
                .toList();
        ChainSettings chain = new ChainSettings(
                random.nextInt(3) == 0,
                bit.multipliedBy(oneOf(List.of(0, 0, 30))),
                null,
                false,
                beyond && random.nextInt(3) == 0 ? List.of(oneOf(nodes)) : List.of());
        return new Network(
                "campaign", bus, nodes, List.of(), channels, List.of(), List.of(), List.of(), chain, Map.of());
    }

    /** Soft events go before bulk ones, so a node that has them may never have room. */
    String bulkPublisher(Network network, ExternalNode.Factory external) {
        List<String> gateways =
                network.nodes().stream().filter(node -> !external.runs(node)).toList();
        List<String> free = gateways.stream()
                .filter(node -> network.channels().stream()
                        .noneMatch(channel -> channel.traffic() instanceof Traffic.Soft
                                && channel.publishers().contains(node)))
                .toList();
        return oneOf(free.isEmpty() ? gateways : free);
    }

    /** Returns a hard channel with other times. */
    ChannelSpec changed(ChannelSpec was, Duration cycle) {
        return new ChannelSpec(
                was.subject(),
                was.publishers(),
                was.bytes(),
                traffic(was.traffic() instanceof Traffic.Sporadic ? 1 : 2, cycle, 1),
                0);
    }

    <T> T oneOf(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    /** Returns, to within a twentieth, the shortest cycle that carries one frame. */
    static long shortestCycleNs(LongFunction<BusRules> rules) {
        long cycleNs = BusParameters.MIN_CYCLE_NS;
        while (!carriesAFrame(rules.apply(cycleNs))) {
            cycleNs = (cycleNs * 21 / 20 + 999) / 1000 * 1000;
        }
        return cycleNs;
    }

    private static boolean carriesAFrame(BusRules rules) {
        CycleBudget budget = new CycleBudget(rules, List.of(), List.of());
        return budget.asynchronousNs(rules.bus().frameNs(CanFrame.CLASSIC_BYTES)) >= budget.shortestAsynchronousNs();
    }

    private static List<String> names(String prefix, int count) {
        return IntStream.range(0, count).mapToObj(i -> prefix + i).toList();
    }

    /** Returns one or two periodic messages with 11-bit identifiers, which outrank soft traffic or all but the trigger. */
    private Dbc devices(long periodNs) {
        List<DbcMessage> messages = IntStream.range(0, random.nextInt(1, 3))
                .mapToObj(i -> new DbcMessage(
                        oneOf(List.of(0x010, 0x200, 0x700)) + i,
                        false,
                        false,
                        "D" + i,
                        random.nextInt(9),
                        List.of("device"),
                        Duration.ofNanos(periodNs * random.nextInt(1, 4)),
                        List.of(),
                        0))
                .toList();
        return new Dbc("campaign", List.of("device"), messages, List.of());
    }

    private Traffic fixedTraffic(Duration unit) {
        Duration period = unit.multipliedBy(oneOf(List.of(1, 2, 2, 3, 6)));
        return switch (random.nextInt(8)) {
            case 0 -> new Traffic.Soft(unit.multipliedBy(3), null, unit);
            case 1 -> new Traffic.Bulk(unit.dividedBy(2));
            case 2 -> new Traffic.Sporadic(period.multipliedBy(2), random.nextBoolean() ? null : period);
            default ->
                new Traffic.Periodic(
                        period,
                        random.nextBoolean() ? null : period.dividedBy(2),
                        random.nextInt(3) > 0
                                ? null
                                : unit.multipliedBy(random.nextInt(20)).dividedBy(20),
                        null);
        };
    }

    private Traffic traffic(int kind, Duration cycle, int slowness) {
        int period = slowness * PERIODS[random.nextInt(PERIODS.length)];
        return switch (kind) {
            case 0 -> new Traffic.Soft(cycle.multipliedBy(3), null, cycle.multipliedBy(8L * slowness * slowness));
            case 1 -> new Traffic.Sporadic(cycle.multipliedBy(3L + period), cycle.multipliedBy(2 + random.nextInt(4)));
            default ->
                new Traffic.Periodic(
                        cycle.multipliedBy(period),
                        random.nextBoolean() ? null : cycle.multipliedBy(1 + random.nextInt(period)),
                        random.nextInt(4) > 0 ? null : cycle.multipliedBy(random.nextInt(period)),
                        null);
        };
    }
}

package dev.cantus.simulator.campaign;

import dev.cantus.network.BusSettings;
import dev.cantus.network.ChainSettings;
import dev.cantus.network.ChannelSpec;
import dev.cantus.network.Network;
import dev.cantus.network.Traffic;
import dev.cantus.scheduling.analysis.packing.FallbackPolicy;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The random choices of one trial's network. */
final class Draw {
    private static final int[] PERIODS = {1, 2, 3, 4, 5, 8, 10};

    private final Random random;

    Draw(Random random) {
        this.random = random;
    }

    /** Returns two to four masters and one to three other nodes, any of which may publish. */
    Network network(String policy) {
        int bitrate = oneOf(List.of(250_000, 500_000, 1_000_000));
        Duration bit = Duration.ofSeconds(1).dividedBy(bitrate);
        Duration cycle = Duration.ofMillis(oneOf(List.of(10, 20))).multipliedBy(bitrate == 250_000 ? 2 : 1);
        BusSettings bus = new BusSettings(
                bitrate,
                random.nextInt(5) == 0 ? 2_000_000 : 0,
                BusSettings.Timing.MASTER,
                cycle,
                cycle.multipliedBy(10 + random.nextInt(25)).dividedBy(100),
                bit.multipliedBy(oneOf(List.of(0, 20, 50, 100))),
                random.nextBoolean(),
                random.nextInt(3) / 2,
                policy);
        List<String> masters = IntStream.range(0, oneOf(List.of(2, 2, 3, 3, 4)))
                .mapToObj(i -> "m" + i)
                .toList();
        List<String> nodes = Stream.concat(
                        masters.stream(),
                        IntStream.range(0, 1 + random.nextInt(3)).mapToObj(i -> "n" + i))
                .toList();
        List<ChannelSpec> channels = IntStream.range(0, 3 + random.nextInt(10))
                .mapToObj(i -> new ChannelSpec(
                        "s/" + i, List.of(oneOf(nodes)), random.nextInt(9), traffic(random.nextInt(8), cycle), 0))
                .toList();
        return new Network("campaign", bus, nodes, masters, channels, List.of(), List.of());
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
        return new Network("campaign", bus, nodes, List.of(), channels, List.of(), List.of(), List.of(), chain);
    }

    /** Returns a hard channel with other times. */
    ChannelSpec changed(ChannelSpec was, Duration cycle) {
        return new ChannelSpec(
                was.subject(),
                was.publishers(),
                was.bytes(),
                traffic(was.traffic() instanceof Traffic.Sporadic ? 1 : 2, cycle),
                0);
    }

    <T> T oneOf(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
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

    private Traffic traffic(int kind, Duration cycle) {
        int period = PERIODS[random.nextInt(PERIODS.length)];
        return switch (kind) {
            case 0 -> new Traffic.Soft(cycle.multipliedBy(3), null, cycle.multipliedBy(4));
            case 1 -> new Traffic.Sporadic(cycle.multipliedBy(3L + period), cycle.multipliedBy(2 + random.nextInt(2)));
            default ->
                new Traffic.Periodic(
                        cycle.multipliedBy(period),
                        random.nextBoolean() ? null : cycle.multipliedBy(1 + random.nextInt(period)),
                        null,
                        null);
        };
    }
}

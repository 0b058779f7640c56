package dev.cantus.simulator.analysis;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import dev.cantus.management.TermsText;
import dev.cantus.network.text.BadInputException;
import dev.cantus.protocol.Terms;
import dev.cantus.simulator.CompiledNetwork;
import dev.cantus.simulator.Simulation;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Looks for a change that makes a whole network fit, the cheapest kind first. The hard window and the cycle cost
 * nothing to change, so a dearer change may bring them along.
 */
final class RemedySearch {
    private static final List<String> POLICIES = List.of("edf", "llf", "dm", "rm");
    private static final long[] CYCLES_US = {500, 1_000, 2_000, 2_500, 5_000, 10_000, 20_000, 25_000, 50_000, 100_000};
    private static final long[] LATENCIES_US = {50_000, 20_000, 10_000, 5_000, 2_000, 1_000, 500, 200, 100, 50};
    private static final int[] BITRATES = {50_000, 125_000, 250_000, 500_000, 1_000_000};
    private static final int[] DATA_BITRATES = {2_000_000, 4_000_000, 5_000_000, 8_000_000};
    private static final List<Integer> FACTORS = List.of(2, 3, 4, 5, 6, 8, 10, 20, 50, 100, 1000);

    private final CompiledNetwork compiled;
    private final Simulation.Policies policies;
    private final Duration patience;
    private long endNs;

    RemedySearch(CompiledNetwork compiled, Simulation.Policies policies, Duration patience) {
        this.compiled = compiled;
        this.policies = policies;
        this.patience = patience;
    }

    Optional<NetworkVariant> find() {
        NetworkVariant base = withRoomForEveryEvent();
        // Slowing streams nearly always works, so the other changes may use up only half of the time.
        return inHalfTheTime(() -> byWindow(base)
                        .or(() -> first(POLICIES, name -> byPolicy(base, name)))
                        .or(() -> first(otherCycles(base), this::byWindow))
                        .or(() -> least(lowerLatencies(base), this::byCycle))
                        .or(() -> least(higherDataRates(base), this::byCycle))
                        .or(() -> least(higherRates(base), this::byCycle)))
                .or(() -> inHalfTheTime(() -> first(FACTORS, factor -> bySlowing(base, factor))));
    }

    private Optional<NetworkVariant> inHalfTheTime(Supplier<Optional<NetworkVariant>> search) {
        endNs = System.nanoTime() + patience.toNanos() / 2;
        return search.get().filter(NetworkVariant::isAdmitted);
    }

    /** Nothing else helps while an event is larger than a frame, so this is part of every remedy. */
    private NetworkVariant withRoomForEveryEvent() {
        BitTiming timing = compiled.bus().timing();
        Map<String, Terms> bulk = new HashMap<>();
        for (CompiledNetwork.RequestedStream stream : compiled.streams()) {
            Terms terms = stream.wish().announcement().terms();
            if (terms instanceof Terms.Bulk || terms.bytes() <= timing.maxBytes()) {
                continue;
            }
            if (terms.bytes() <= CanFrame.FD_BYTES) {
                timing = new BitTiming(timing.bitrate(), DATA_BITRATES[0]);
            } else {
                bulk.put(stream.channel().subject(), new Terms.Bulk(terms.bytes(), Terms.Bulk.NORMAL));
            }
        }
        return NetworkVariant.of(compiled).withTiming(timing).withEdits(bulk);
    }

    private Optional<NetworkVariant> asItIs(NetworkVariant variant) {
        return System.nanoTime() - endNs < 0 && variant.looksFit() ? Optional.of(variant) : Optional.empty();
    }

    private Optional<NetworkVariant> byWindow(NetworkVariant variant) {
        return asItIs(variant).or(() -> least(longerWindows(variant), this::asItIs));
    }

    private Optional<NetworkVariant> byCycle(NetworkVariant variant) {
        return byWindow(variant).or(() -> first(otherCycles(variant), this::byWindow));
    }

    private Optional<NetworkVariant> byPolicy(NetworkVariant base, String name) {
        try {
            return name.equals(base.policy().name())
                    ? Optional.empty()
                    : byWindow(base.withPolicy(policies.named(name)));
        } catch (BadInputException notInstalled) {
            return Optional.empty();
        }
    }

    /** If slowing all streams by this factor is enough, slows as few as it can: the refused first, or the heaviest. */
    private Optional<NetworkVariant> bySlowing(NetworkVariant base, int factor) {
        PeriodStretcher stretcher = new PeriodStretcher(base, factor);
        return byCycle(base.withEdits(stretcher.all())).map(allSlowed -> {
            NetworkVariant bus = new NetworkVariant(compiled, allSlowed.rules(), base.policy(), base.edits());
            return Stream.of(stretcher.refusedFirst(), stretcher.heaviestFirst())
                    .flatMap(order -> least(
                            IntStream.rangeClosed(1, order.size()).boxed().toList(),
                            count -> asItIs(bus.withEdits(stretcher.of(order.subList(0, count)))))
                            .stream())
                    .min(Comparator.comparingInt(variant -> variant.edits().size()))
                    .orElse(allSlowed);
        });
    }

    /** They go up to the whole cycle, in round steps of at most a hundredth of it. */
    private static List<NetworkVariant> longerWindows(NetworkVariant variant) {
        long cycleNs = variant.bus().cycleNs();
        long stepNs = Math.round(Math.pow(10, Math.floor(Math.log10(cycleNs / 100.0))));
        return LongStream.rangeClosed(variant.rules().hardWindowLimitNs() / stepNs + 1, cycleNs / stepNs)
                .mapToObj(steps -> variant.withWindow(steps * stepNs))
                .toList();
    }

    /** Those that round no period come first, and among them the nearest to the present one. */
    private List<NetworkVariant> otherCycles(NetworkVariant variant) {
        List<Terms> terms = compiled.streams().stream().map(variant::terms).toList();
        List<Long> periodsNs =
                terms.stream().map(TermsText::periodNs).filter(Objects::nonNull).toList();
        long longestNs = terms.stream()
                .mapToLong(t -> t instanceof Terms.Periodic periodic ? periodic.deadlineNs() : Long.MAX_VALUE)
                .min()
                .orElse(Long.MAX_VALUE);
        long nowNs = variant.bus().cycleNs();
        return LongStream.of(CYCLES_US)
                .mapToObj(us -> us * 1000)
                .filter(ns -> ns != nowNs && ns <= longestNs)
                .sorted(Comparator.<Long, Boolean>comparing(
                                ns -> periodsNs.stream().anyMatch(p -> p % ns != 0))
                        .thenComparingDouble(ns -> Math.abs(Math.log((double) ns / nowNs))))
                .map(variant::withCycle)
                .toList();
    }

    private static List<NetworkVariant> lowerLatencies(NetworkVariant base) {
        return LongStream.of(LATENCIES_US)
                .map(us -> us * 1000)
                .filter(ns -> ns < base.bus().hostLatencyNs())
                .mapToObj(base::withLatency)
                .toList();
    }

    private static List<NetworkVariant> higherDataRates(NetworkVariant base) {
        BitTiming timing = base.bus().timing();
        return IntStream.of(DATA_BITRATES)
                .filter(rate -> timing.fd() && rate > timing.dataBitrate())
                .mapToObj(rate -> base.withTiming(new BitTiming(timing.bitrate(), rate)))
                .toList();
    }

    /** On an FD bus, the highest bit rate goes on with higher data bit rates. */
    private static List<NetworkVariant> higherRates(NetworkVariant base) {
        BitTiming timing = base.bus().timing();
        List<NetworkVariant> variants = new ArrayList<>();
        for (int rate : BITRATES) {
            if (rate > timing.bitrate()) {
                variants.add(
                        base.withTiming(new BitTiming(rate, timing.fd() ? Math.max(rate, timing.dataBitrate()) : 0)));
            }
        }
        if (!variants.isEmpty()) {
            variants.addAll(higherDataRates(variants.get(variants.size() - 1)));
        }
        return variants;
    }

    private static <T> Optional<NetworkVariant> first(List<T> options, Function<T, Optional<NetworkVariant>> attempt) {
        return options.stream().map(attempt).flatMap(Optional::stream).findFirst();
    }

    /**
     * Bisects options that each go further than the one before. Packing has anomalies, so a smaller step than the one
     * returned may work too.
     */
    private static <T> Optional<NetworkVariant> least(List<T> options, Function<T, Optional<NetworkVariant>> attempt) {
        int high = options.size() - 1;
        Optional<NetworkVariant> best = options.isEmpty() ? Optional.empty() : attempt.apply(options.get(high));
        for (int low = 0; best.isPresent() && low < high; ) {
            int middle = (low + high) >>> 1;
            Optional<NetworkVariant> found = attempt.apply(options.get(middle));
            if (found.isPresent()) {
                best = found;
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        return best;
    }
}

package dev.cantus.simulator.campaign;

import static java.util.Objects.requireNonNull;

import dev.cantus.api.RefusedException;
import dev.cantus.master.Overview;
import dev.cantus.network.ChannelSpec;
import dev.cantus.network.Traffic;
import dev.cantus.protocol.Terms;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiPredicate;

/** Remembers what requesters were told, so that the tables can be held to it. */
final class Ledger {
    private record Key(String node, String subject) {}

    /** What was last accepted, and all that was asked for since and has had no clear answer. */
    private final Map<Key, Set<Duration>> gaps = new HashMap<>();

    /** Every policy that was asked for, in order. */
    private final List<String> policies = new ArrayList<>();

    private int acceptedPolicy;

    Ledger(String policy) {
        policies.add(policy);
    }

    void onChange(String node, ChannelSpec channel, CompletableFuture<Void> answer) {
        Duration gap = channel.traffic() instanceof Traffic.Periodic periodic
                ? periodic.period()
                : ((Traffic.Sporadic) channel.traffic()).minInterval();
        Key key = new Key(node, channel.subject());
        Set<Duration> possible = gaps.get(key);
        boolean added = possible != null && possible.add(gap);
        var unused = answer.whenComplete((nothing, failure) -> {
            if (failure == null) {
                gaps.put(key, new HashSet<>(Set.of(gap)));
            } else if (added
                    && (failure instanceof RefusedException || failure.getCause() instanceof RefusedException)) {
                requireNonNull(possible).remove(gap);
            }
        });
    }

    void onSwap(String policy, CompletableFuture<Optional<String>> refusal) {
        int index = policies.size();
        policies.add(policy);
        var unused = refusal.thenAccept(why -> acceptedPolicy = why.isEmpty() ? index : acceptedPolicy);
    }

    Optional<String> lostPolicy(String chosen) {
        List<String> possible = policies.subList(acceptedPolicy, policies.size());
        return possible.contains(chosen)
                ? Optional.empty()
                : Optional.of("the policy is " + chosen + ", and not " + possible);
    }

    /** Returns a change that the tables do not have, of a stream whose publisher still takes it for admitted. */
    Optional<String> lostChange(Overview tables, BiPredicate<String, String> admitted) {
        return gaps.entrySet().stream()
                .filter(entry ->
                        admitted.test(entry.getKey().node(), entry.getKey().subject()))
                .filter(entry -> tables.roster().streams().stream()
                        .noneMatch(stream ->
                                stream.asked().subject().equals(entry.getKey().subject())
                                        && entry.getValue()
                                                .contains(gap(stream.stream().terms()))))
                .map(entry -> entry.getKey().subject() + " does not run every " + entry.getValue())
                .sorted()
                .findFirst();
    }

    private static Duration gap(Terms terms) {
        return Duration.ofNanos(
                terms instanceof Terms.Periodic periodic
                        ? periodic.periodNs()
                        : ((Terms.Sporadic) terms).minIntervalNs());
    }
}

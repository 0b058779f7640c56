package dev.cantus.simulator.campaign;

import dev.cantus.api.RefusedException;
import dev.cantus.network.ChannelSpec;
import dev.cantus.network.Traffic;
import dev.cantus.protocol.Terms;
import dev.cantus.scheduling.service.MasterState;
import dev.cantus.support.text.Units;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiPredicate;
import java.util.function.LongSupplier;

/** Remembers what requesters were told, so that the tables can be held to it. */
final class Ledger {
    private record Key(String node, String subject) {}

    /**
     * One thing's requests, in order. It must have the last value that was accepted, or a later one that was not
     * refused.
     */
    private static final class History<T> {
        private final NavigableMap<Integer, T> values = new TreeMap<>();
        private int asked;
        private boolean accepted;

        int ask(T value) {
            values.put(asked, value);
            return asked++;
        }

        void accept(int request) {
            values.headMap(request).clear();
            accepted = true;
        }

        boolean allows(T value) {
            return !accepted || values.containsValue(value);
        }
    }

    private final Map<Key, History<Duration>> gaps = new LinkedHashMap<>();
    private final History<String> policies = new History<>();
    private final LongSupplier time;
    private int unanswered;
    private long slowestNs;

    Ledger(String policy, LongSupplier time) {
        this.time = time;
        policies.accept(policies.ask(policy));
    }

    void onChange(String node, ChannelSpec channel, CompletableFuture<Void> answer) {
        History<Duration> history = gaps.computeIfAbsent(new Key(node, channel.subject()), unused -> new History<>());
        int request = history.ask(
                channel.traffic() instanceof Traffic.Periodic periodic
                        ? periodic.period()
                        : ((Traffic.Sporadic) channel.traffic()).minInterval());
        long askedNs = time.getAsLong();
        // A node has one request open at a time.
        int place = ++unanswered;
        var unused = answer.whenComplete((nothing, failure) -> {
            unanswered--;
            slowestNs = Math.max(slowestNs, (time.getAsLong() - askedNs) / place);
            if (failure == null) {
                history.accept(request);
            } else if (failure instanceof RefusedException || failure.getCause() instanceof RefusedException) {
                history.values.remove(request);
            }
        });
    }

    /** A swap that is not accepted may still be in force, since its leader may have gone before it could answer. */
    void onSwap(String policy, CompletableFuture<Optional<String>> refusal) {
        int request = policies.ask(policy);
        var unused = refusal.thenAccept(why -> {
            if (why.isEmpty()) {
                policies.accept(request);
            }
        });
    }

    Optional<String> openChange() {
        return unanswered == 0 ? Optional.empty() : Optional.of("a change has had no answer");
    }

    /** An operator has set a stream's times. */
    void onOperatorsChange(String node, String subject, long periodNs) {
        History<Duration> history = gaps.computeIfAbsent(new Key(node, subject), unused -> new History<>());
        history.accept(history.ask(Duration.ofNanos(periodNs)));
    }

    /** The operator has been told that changes are lost. */
    void forgetChanges() {
        gaps.clear();
    }

    Optional<String> slowAnswer(long withinNs) {
        return slowestNs <= withinNs
                ? Optional.empty()
                : Optional.of("a change took " + Units.time(slowestNs) + ", and not " + Units.time(withinNs));
    }

    Optional<String> lostPolicy(String chosen) {
        return policies.allows(chosen)
                ? Optional.empty()
                : Optional.of("the policy is " + chosen + ", and not " + policies.values.values());
    }

    /** Returns a change that the tables do not have, of a stream whose publisher still takes it for admitted. */
    Optional<String> lostChange(MasterState tables, BiPredicate<String, String> admitted) {
        return gaps.entrySet().stream()
                .filter(entry ->
                        admitted.test(entry.getKey().node(), entry.getKey().subject()))
                .filter(entry -> tables.roster().streams().stream()
                        .noneMatch(stream ->
                                stream.asked().subject().equals(entry.getKey().subject())
                                        && entry.getValue()
                                                .allows(gap(stream.stream().terms()))))
                .map(entry -> entry.getKey().subject() + " does not run every "
                        + entry.getValue().values.values())
                .findFirst();
    }

    private static Duration gap(Terms terms) {
        return Duration.ofNanos(
                terms instanceof Terms.Periodic periodic
                        ? periodic.periodNs()
                        : ((Terms.Sporadic) terms).minIntervalNs());
    }
}

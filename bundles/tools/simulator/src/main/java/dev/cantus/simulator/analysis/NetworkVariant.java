package dev.cantus.simulator.analysis;

import dev.cantus.can.BitTiming;
import dev.cantus.master.admission.InitialTables;
import dev.cantus.network.BusSettings;
import dev.cantus.network.ChannelSpec;
import dev.cantus.network.Network;
import dev.cantus.network.Traffic;
import dev.cantus.network.text.BadInputException;
import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Terms;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.budget.BusRules;
import dev.cantus.simulator.CompiledNetwork;
import dev.cantus.simulator.DeviceSimulator;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A network with some things changed.
 *
 * @param edits the new terms of some subjects
 */
record NetworkVariant(CompiledNetwork original, BusRules rules, SchedulingPolicy policy, Map<String, Terms> edits) {
    static NetworkVariant of(CompiledNetwork original) {
        return new NetworkVariant(original, original.rules(), original.policy(), Map.of());
    }

    BusParameters bus() {
        return rules.bus();
    }

    boolean limitsWindow() {
        return rules.hardWindowLimitNs() != BusRules.NO_LIMIT;
    }

    NetworkVariant withWindow(long ns) {
        return new NetworkVariant(original, rules.limitedTo(ns), policy, edits);
    }

    NetworkVariant withPolicy(SchedulingPolicy other) {
        return new NetworkVariant(original, rules, other, edits);
    }

    NetworkVariant withCycle(long ns) {
        NetworkVariant changed = on(bus().timing(), ns, bus().hostLatencyNs());
        return limitsWindow() ? changed.withWindow(Math.min(ns, rules.hardWindowLimitNs())) : changed;
    }

    NetworkVariant withLatency(long ns) {
        return on(bus().timing(), bus().cycleNs(), ns);
    }

    NetworkVariant withTiming(BitTiming timing) {
        return on(timing, bus().cycleNs(), bus().hostLatencyNs());
    }

    NetworkVariant withEdits(Map<String, Terms> further) {
        Map<String, Terms> all = new HashMap<>(edits);
        all.putAll(further);
        return new NetworkVariant(original, rules, policy, all);
    }

    Terms terms(CompiledNetwork.RequestedStream stream) {
        return edits.getOrDefault(
                stream.channel().subject(), stream.wish().announcement().terms());
    }

    /** Returns whether all streams fit as one batch, which is quick to find out even when they do not. */
    boolean looksFit() {
        List<InitialTables.WantedStream> wishes = original.streams().stream()
                .map(s -> new InitialTables.WantedStream(
                        s.wish().node(),
                        new Announcement(
                                s.channel().subject(),
                                0,
                                terms(s),
                                s.wish().announcement().contexts()),
                        s.wish().controller()))
                .toList();
        return InitialTables.fitsWhole(rules, policy, original.nodes(), wishes);
    }

    /** Returns whether the changed file is admitted whole, just as {@code analyze} would admit it. */
    boolean isAdmitted() {
        try {
            return CompiledNetwork.of(network(), policy, false).fits();
        } catch (BadInputException e) {
            return false;
        }
    }

    /** Returns the file with the changes made, and its cycle named. */
    Network network() {
        Network file = original.network();
        BusSettings settings = new BusSettings(
                bus().timing().bitrate(),
                bus().timing().dataBitrate(),
                file.bus().timing(),
                Duration.ofNanos(bus().cycleNs()),
                limitsWindow() ? Duration.ofNanos(rules.hardWindowLimitNs()) : null,
                Duration.ofNanos(bus().hostLatencyNs()),
                bus().abortable(),
                bus().errorsPerCycle(),
                policy.name());
        List<ChannelSpec> channels = file.channels().stream()
                .map(c -> new ChannelSpec(c.subject(), c.publishers(), c.bytes(), traffic(c), c.line(), c.extras()))
                .toList();
        return new Network(
                file.source(),
                settings,
                file.nodes(),
                file.masters(),
                channels,
                List.of(),
                List.of(),
                file.devices(),
                file.chain(),
                file.controllers());
    }

    private Traffic traffic(ChannelSpec channel) {
        Terms edit = edits.get(channel.subject());
        if (edit instanceof Terms.Periodic t && channel.traffic() instanceof Traffic.Periodic old) {
            return new Traffic.Periodic(
                    Duration.ofNanos(t.periodNs()),
                    ifGiven(old.deadline(), t.deadlineNs()),
                    old.phase(),
                    old.priority());
        }
        if (edit instanceof Terms.Sporadic t && channel.traffic() instanceof Traffic.Sporadic old) {
            return new Traffic.Sporadic(Duration.ofNanos(t.minIntervalNs()), ifGiven(old.deadline(), t.deadlineNs()));
        }
        return edit instanceof Terms.Bulk ? new Traffic.Bulk(null) : channel.traffic();
    }

    private static @Nullable Duration ifGiven(@Nullable Duration old, long ns) {
        return old == null ? null : Duration.ofNanos(ns);
    }

    private NetworkVariant on(BitTiming timing, long cycleNs, long latencyNs) {
        BusParameters other = new BusParameters(timing, bus().abortable(), cycleNs, latencyNs, bus().errorsPerCycle());
        return new NetworkVariant(
                original,
                new BusRules(
                        other,
                        rules.hardWindowLimitNs(),
                        DeviceSimulator.of(original.network().devices(), timing),
                        rules.backups(),
                        original.network().triggerPauseNs(timing)),
                policy,
                edits);
    }
}

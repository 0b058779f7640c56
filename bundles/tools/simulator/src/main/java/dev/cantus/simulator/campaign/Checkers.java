package dev.cantus.simulator.campaign;

import static java.util.Objects.requireNonNull;

import dev.cantus.master.Master;
import dev.cantus.node.spi.Endpoint;
import dev.cantus.node.spi.EndpointStatus;
import dev.cantus.node.spi.Sender;
import dev.cantus.protocol.ChannelClass;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import dev.cantus.scheduling.service.MasterState;
import dev.cantus.simulator.ExternalNode;
import dev.cantus.simulator.Report;
import dev.cantus.simulator.Simulation;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Judges a simulation by what its masters and nodes show to their users. Each check returns what is wrong, if something
 * is.
 */
record Checkers(Simulation simulation, List<String> nodes) {
    /** Returns whether exactly one master leads, and all others that are up follow it. */
    Optional<String> unsettledMasters() {
        Map<String, MasterState.Duty> duties = new TreeMap<>();
        simulation
                .masters()
                .running()
                .forEach((name, master) -> duties.put(name, master.overview().duty()));
        return Collections.frequency(duties.values(), MasterState.Duty.LEADING) == 1
                        && !duties.containsValue(MasterState.Duty.CATCHING_UP)
                ? Optional.empty()
                : Optional.of("the masters are " + duties);
    }

    Optional<String> disagreement() {
        Roster leaders = simulation.masters().overview().roster();
        Collection<Master> masters = simulation.masters().running().values();
        if (masters.stream().map(Master::chosenPolicy).distinct().count() > 1) {
            return Optional.of("their policies differ");
        }
        return masters.stream()
                .map(master -> master.overview().roster())
                .filter(roster -> !roster.nodes().equals(leaders.nodes())
                        || !roster.tags().equals(leaders.tags())
                        || !Set.copyOf(roster.streams()).equals(Set.copyOf(leaders.streams())))
                .findFirst()
                .map(roster -> "a backup alone has " + surplus(roster, leaders) + ", and the leader alone "
                        + surplus(leaders, roster));
    }

    Optional<String> tagConflict() {
        Map<String, Integer> tags = new HashMap<>();
        Map<Integer, String> subjects = new HashMap<>();
        for (Endpoint endpoint : nodes.stream().flatMap(this::endpoints).toList()) {
            StreamInfo stream = endpoint.status().stream();
            if (stream != null
                    && endpoint instanceof Sender
                    && endpoint.status().state() == EndpointStatus.State.READY) {
                tags.putIfAbsent(endpoint.subject(), stream.subjectTag());
                subjects.putIfAbsent(stream.subjectTag(), endpoint.subject());
                if (!Objects.equals(tags.get(endpoint.subject()), stream.subjectTag())
                        || !endpoint.subject().equals(subjects.get(stream.subjectTag()))) {
                    return Optional.of("tag " + stream.subjectTag() + " of " + endpoint.subject()
                            + " is not its alone, or not its only one");
                }
                Roster roster = simulation.masters().overview().roster();
                if (roster.streams().stream()
                        .noneMatch(entry -> entry.asked().subject().equals(endpoint.subject())
                                && entry.stream().subjectTag() == stream.subjectTag())) {
                    return Optional.of(
                            "the leader does not have " + endpoint.subject() + " under tag " + stream.subjectTag());
                }
            }
        }
        return Optional.empty();
    }

    Optional<String> waitingEndpoint() {
        return Stream.concat(nodes.stream().flatMap(this::endpoints), simulation.watching().endpoints().stream())
                .filter(endpoint -> endpoint.status().state() == EndpointStatus.State.WAITING)
                .map(endpoint -> endpoint.subject() + " still waits")
                .findFirst()
                .or(() -> nodes.stream()
                        .filter(node -> simulation
                                .external(node)
                                .filter(ExternalNode::waits)
                                .isPresent())
                        .map(node -> node + " still waits")
                        .findFirst());
    }

    Optional<String> warning() {
        return nodes.stream()
                .flatMap(node -> simulation.host(node).stream())
                .flatMap(host -> host.facade().health().warnings().stream())
                .findFirst();
    }

    /** Looks for a hard event of a sound node that took longer than its bound. */
    Optional<String> overBound(Set<String> excused) {
        return simulation.report().rows().stream()
                .filter(row -> row.worstCaseNs() != null && !excused.contains(row.publisher()))
                .filter(row -> requireNonNull(row.measured()).maxLatencyNs() > requireNonNull(row.worstCaseNs()))
                .map(row -> row.subject() + " took longer than its worst case")
                .findFirst();
    }

    boolean isAdmitted(String node, String subject) {
        return simulation
                        .external(node)
                        .flatMap(external -> external.state(subject))
                        .equals(Optional.of(EndpointStatus.State.READY))
                || endpoints(node)
                        .anyMatch(endpoint -> endpoint.subject().equals(subject)
                                && endpoint.status().state() == EndpointStatus.State.READY);
    }

    /** Looks for a lost cycle or a missed hard deadline since an earlier report, or with none since the start. */
    Optional<String> miss(@Nullable Report since) {
        Report now = simulation.report();
        long lost = requireNonNull(now.run()).lostCycles()
                - (since == null ? 0 : requireNonNull(since.run()).lostCycles());
        if (lost > 0) {
            return Optional.of(lost + " cycles had no trigger");
        }
        for (int i = 0; i < simulation.compiled().streams().size(); i++) {
            Report.Row row = now.rows().get(i);
            Report.Measured figures = requireNonNull(row.measured());
            Report.Measured before = since == null
                    ? new Report.Measured(0, 0, 0, 0, 0, 0)
                    : requireNonNull(since.rows().get(i).measured());
            // A stream that was refused on its return stays missing until it is reclaimed, which is no fault.
            if (since != null && !isAdmitted(row.publisher(), row.subject())) {
                continue;
            }
            if (row.terms().channelClass() == ChannelClass.HRT && figures.missed() > before.missed()) {
                return Optional.of(row.subject() + " missed " + (figures.missed() - before.missed()));
            }
            if (since != null && row.terms() instanceof Terms.Periodic && figures.delivered() == before.delivered()) {
                return Optional.of(row.subject() + " delivers nothing");
            }
        }
        return Optional.empty();
    }

    private static List<Object> surplus(Roster roster, Roster other) {
        List<Object> rows = new ArrayList<>();
        Stream.of(roster.nodes(), roster.tags(), roster.streams()).forEach(rows::addAll);
        Stream.of(other.nodes(), other.tags(), other.streams()).forEach(rows::removeAll);
        return rows;
    }

    private Stream<Endpoint> endpoints(String node) {
        return simulation.host(node).stream().flatMap(host -> host.facade().endpoints().stream());
    }
}

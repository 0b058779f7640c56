package dev.cantus.management.view;

import dev.cantus.node.spi.Endpoint;
import dev.cantus.node.spi.Loss;
import dev.cantus.node.spi.NodeFacade;
import dev.cantus.support.json.Json;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The last different things that have gone wrong on a bus, each with its subject if it has one. Not thread-safe. */
final class FaultHistory {
    private static final int KEPT = 100;

    private record Kind(@Nullable String subject, String text) {}

    private record Occurrences(Instant lastAt, long count) {}

    private final Map<Kind, Occurrences> faults = new LinkedHashMap<>();
    private Map<Loss, Long> nodeLosses = Map.of();
    private Map<Endpoint, Map<Loss, Long>> endpointLosses = Map.of();
    private Set<String> warnings = Set.of();

    /** Notes what a node has lost since the last call. What no publisher or subscriber has counted, such as a bad frame, has no subject. */
    void noteLosses(NodeFacade facade) {
        Map<Loss, Long> ofNode = facade.losses().occurred();
        Map<Endpoint, Map<Loss, Long>> ofEndpoints = new HashMap<>();
        Map<Kind, Long> bySubject = new LinkedHashMap<>();
        Set<Loss> explained = EnumSet.noneOf(Loss.class);
        facade.endpoints().forEach(endpoint -> ofEndpoints.put(endpoint, Map.of()));
        ofEndpoints.putAll(endpointLosses);
        ofEndpoints.replaceAll((endpoint, before) -> {
            Map<Loss, Long> now = endpoint.losses().occurred();
            now.forEach((loss, count) -> {
                long more = count - before.getOrDefault(loss, 0L);
                if (more > 0) {
                    explained.add(loss);
                    bySubject.merge(new Kind(endpoint.subject(), loss.label()), more, Math::max);
                }
            });
            return now;
        });
        ofEndpoints.keySet().retainAll(Set.copyOf(facade.endpoints()));
        bySubject.forEach((kind, count) -> note(kind.subject, kind.text, count));
        ofNode.forEach((loss, count) ->
                note(null, loss.label(), explained.contains(loss) ? 0 : count - nodeLosses.getOrDefault(loss, 0L)));
        nodeLosses = ofNode;
        endpointLosses = ofEndpoints;
    }

    /** Notes those of the current warnings that are new. */
    void noteWarnings(List<String> current) {
        current.forEach(warning -> note(null, warning, warnings.contains(warning) ? 0 : 1));
        warnings = Set.copyOf(current);
    }

    void note(@Nullable String subject, String text, long count) {
        if (count > 0) {
            Kind kind = new Kind(subject, text);
            Occurrences before = faults.remove(kind);
            faults.put(kind, new Occurrences(Instant.now(), count + (before == null ? 0 : before.count)));
            if (faults.size() > KEPT) {
                faults.remove(faults.keySet().iterator().next());
            }
        }
    }

    /** Returns them, the newest first. */
    List<Json> json() {
        List<Json> all = new ArrayList<>();
        faults.forEach((kind, times) -> all.add(
                0,
                new Json()
                        .put("at", times.lastAt.toString())
                        .put("subject", kind.subject)
                        .put("text", kind.text)
                        .put("count", times.count)));
        return all;
    }
}

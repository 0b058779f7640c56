package dev.cantus.simulator.firmware;

import dev.cantus.protocol.Terms;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A cantus_spec. A subscriber needs only the kind and the size of its terms. */
record StreamSpec(
        String subject, Terms terms, boolean subscribes, int queue, String fields, Map<String, String> attributes) {
    static StreamSpec publisher(String subject, Terms terms) {
        return new StreamSpec(subject, terms, false, 8, "-", Map.of());
    }

    static StreamSpec subscriber(String subject, Terms terms) {
        return new StreamSpec(subject, terms, true, 1, "-", Map.of());
    }

    StreamSpec with(String otherFields, Map<String, String> otherAttributes) {
        return new StreamSpec(subject, terms, subscribes, queue, otherFields, otherAttributes);
    }

    /** Returns its line of a harness's description. */
    String line() {
        List<Object> words;
        if (terms instanceof Terms.Periodic t) {
            words = List.of(
                    1,
                    t.priority(),
                    t.periodNs() / 1000,
                    t.deadlineNs() / 1000,
                    t.phaseNs() == Terms.Periodic.OPEN_PHASE ? 0 : t.phaseNs() / 1000 + 1,
                    0);
        } else if (terms instanceof Terms.Sporadic t) {
            words = List.of(2, 0, t.minIntervalNs() / 1000, t.deadlineNs() / 1000, 0, 0);
        } else if (terms instanceof Terms.Soft t) {
            words = List.of(
                    3, 0, 0, t.deadlineNs() / 1000, 0, t.expiryNs() == Terms.Soft.NO_EXPIRY ? 0 : t.expiryNs() / 1000);
        } else {
            words = List.of(4, ((Terms.Bulk) terms).priority(), 0, 0, 0, 0);
        }
        return Stream.of(
                        List.of(subject, words.get(0), subscribes ? 1 : 0, queue, words.get(1), terms.bytes()),
                        words.subList(2, 6),
                        List.of(fields),
                        new TreeMap<>(attributes)
                                .entrySet().stream()
                                        .flatMap(pair -> Stream.of(pair.getKey(), pair.getValue()))
                                        .toList())
                .flatMap(List::stream)
                .map(String::valueOf)
                .collect(Collectors.joining("\t"));
    }
}

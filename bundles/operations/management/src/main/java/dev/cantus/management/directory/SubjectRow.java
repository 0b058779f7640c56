package dev.cantus.management.directory;

import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.directory.CallSubjects;
import dev.cantus.protocol.directory.Directory;
import dev.cantus.protocol.layout.PayloadLayout;
import dev.cantus.support.json.Json;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A subject, with the names of the nodes at its two ends.
 *
 * @param kind its class, or "call" for requests and replies, whose publishers are the server and whose subscribers the callers
 * @param subscribers null on a bus with no master, where nobody knows them
 * @param layout of its events, or of its requests
 */
public record SubjectRow(
        String subject,
        @Nullable String kind,
        List<String> publishers,
        @Nullable List<String> subscribers,
        Optional<PayloadLayout> layout) {
    public static final String CALL = "call";

    public static List<SubjectRow> of(Directory directory, boolean hasMaster) {
        return directory.subjects().values().stream()
                .filter(entry -> !entry.subject().startsWith(CallSubjects.REQUESTS))
                .map(entry -> of(entry, directory, hasMaster))
                .sorted(Comparator.comparing(SubjectRow::subject))
                .toList();
    }

    public Json json() {
        return new Json()
                .put("subject", subject)
                .put("class", kind)
                .put("publishers", publishers)
                .put("subscribers", subscribers)
                .put("fields", layout.map(PayloadLayout::json).orElse(List.of()));
    }

    private static SubjectRow of(Directory.Entry entry, Directory directory, boolean hasMaster) {
        Optional<StreamInfo> first = entry.streams().stream().findFirst();
        boolean call = entry.subject().startsWith(CallSubjects.REPLIES);
        return new SubjectRow(
                entry.subject().substring(call ? CallSubjects.REPLIES.length() : 0),
                call
                        ? CALL
                        : first.map(stream -> stream.terms().channelClass().label())
                                .orElse(null),
                entry.streams().stream()
                        .map(stream -> directory.nameOf(stream.node()))
                        .distinct()
                        .toList(),
                hasMaster
                        ? entry.subscribers().stream()
                                .map(row -> directory.nameOf(row.node()))
                                .toList()
                        : null,
                call
                        ? first.flatMap(stream ->
                                PayloadLayout.fromTheWire(stream.contexts().requestLayout()))
                        : entry.layout());
    }
}

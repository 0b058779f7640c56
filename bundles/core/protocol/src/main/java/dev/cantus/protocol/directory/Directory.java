package dev.cantus.protocol.directory;

import dev.cantus.protocol.DirectoryPage;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.layout.PayloadLayout;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/**
 * What a node has read of the directory, at one moment.
 *
 * @param problem why it cannot be read, or an empty text
 */
public record Directory(
        NavigableMap<Integer, String> nodes,
        NavigableMap<String, Entry> subjects,
        DirectoryPage.Extent extent,
        String problem) {

    private static final int NO_TAG = -1;

    /** A subject that somebody publishes or subscribes to. */
    public record Entry(String subject, int tag, List<StreamInfo> streams, List<DirectoryPage.Subscribed> subscribers) {

        /** Returns the longest layout that a publisher has or, failing that, that a subscriber expects. */
        public Optional<PayloadLayout> layout() {
            return longest(streams.stream().map(stream -> stream.contexts().layout()))
                    .or(() -> longest(subscribers.stream().map(DirectoryPage.Subscribed::layout)));
        }

        private static Optional<PayloadLayout> longest(Stream<String> layouts) {
            return layouts.flatMap(text -> PayloadLayout.fromTheWire(text).stream())
                    .max(Comparator.comparingInt(layout -> layout.fields().size()));
        }
    }

    public static Directory of(Collection<DirectoryPage.Row> rows, DirectoryPage.Extent extent, String problem) {
        NavigableMap<Integer, String> nodes = new TreeMap<>();
        Map<Integer, Entry> byTag = new HashMap<>();
        // In the order of their keys, the names come first.
        for (DirectoryPage.Row row : rows.stream()
                .sorted(Comparator.comparingInt(DirectoryPage.Row::key))
                .toList()) {
            if (row instanceof DirectoryPage.NodeName node) {
                nodes.put(node.node(), node.name());
            } else if (row instanceof DirectoryPage.SubjectName name) {
                byTag.put(name.tag(), new Entry(name.subject(), name.tag(), new ArrayList<>(), new ArrayList<>()));
            } else if (row instanceof DirectoryPage.Published published) {
                Optional.ofNullable(byTag.get(published.stream().subjectTag()))
                        .ifPresent(entry -> entry.streams.add(published.stream()));
            } else if (row instanceof DirectoryPage.Subscribed subscribed) {
                Optional.ofNullable(byTag.get(subscribed.tag())).ifPresent(entry -> entry.subscribers.add(subscribed));
            }
        }
        NavigableMap<String, Entry> subjects = new TreeMap<>();
        byTag.values().forEach(entry -> subjects.put(entry.subject, entry));
        return new Directory(nodes, subjects, extent, problem);
    }

    /** Gives each row that a roster makes to a consumer, with the subject that it is about or an empty text. */
    public static void rowsOf(Roster roster, BiConsumer<DirectoryPage.Row, String> consumer) {
        for (int node = 0; node < roster.nodes().size(); node++) {
            if (!roster.nodes().get(node).name().isEmpty()) {
                consumer.accept(
                        new DirectoryPage.NodeName(
                                node, roster.nodes().get(node).name()),
                        "");
            }
        }
        for (Roster.Entry entry : roster.streams()) {
            String subject = entry.asked().subject();
            consumer.accept(new DirectoryPage.SubjectName(entry.stream().subjectTag(), subject), subject);
            consumer.accept(new DirectoryPage.Published(entry.stream()), subject);
        }
    }

    public boolean hasAllStreams() {
        return extent == DirectoryPage.Extent.STREAMS || hasAllSubscribers();
    }

    /** Without a master, it never has. */
    public boolean hasAllSubscribers() {
        return extent == DirectoryPage.Extent.WHOLE;
    }

    /** Returns an entry even for a subject that nobody uses. */
    public Entry entry(String subject) {
        return subjects.getOrDefault(subject, new Entry(subject, NO_TAG, List.of(), List.of()));
    }

    public String nameOf(int node) {
        return nodes.getOrDefault(node, "node " + node);
    }
}

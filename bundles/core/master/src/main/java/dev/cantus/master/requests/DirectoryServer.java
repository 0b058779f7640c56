package dev.cantus.master.requests;

import dev.cantus.master.dispatch.LeaderSession;
import dev.cantus.master.tables.MutableRoster;
import dev.cantus.protocol.DirectoryPage;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.control.DirectoryCodec;
import dev.cantus.protocol.directory.Directory;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The leader's directory. It keeps the last change of each row in order, and does so only when somebody asks. Subscriptions are
 * neither replicated nor stored, since the nodes report them to each new edition.
 */
final class DirectoryServer {
    private static final int PAGE_BYTES = 300;
    private static final int MAX_REMOVED_ROWS = 1024;

    /** Every node has had a turn to report within so many cycles, and one more for each node. */
    private static final int REPORT_CYCLES = 16;

    /** A tag may pass to another subject, and those who read only the first must see its rows go. */
    private record Key(int row, String subject) {}

    private record Change(long version, DirectoryPage.Row row) {}

    private final MutableRoster rows;
    private final LeaderSession session;
    private final NodeNumbers numbers;
    private final Map<Key, Change> changes = new LinkedHashMap<>();
    private final Map<Integer, Map<Integer, String>> layoutsByNodeAndTag = new TreeMap<>();
    private long edition;
    private long version;
    private long readAt = Integer.MIN_VALUE;
    private long reportedAt;

    DirectoryServer(MutableRoster rows, LeaderSession session, NodeNumbers numbers) {
        this.rows = rows;
        this.session = session;
        this.numbers = numbers;
    }

    void onHello(int node) {
        layoutsByNodeAndTag.remove(node);
    }

    /** A node of release 1.0 reports nothing, so it counts as subscribed until it next says hello. */
    void onSubscribed(int node, int tag) {
        reportedAt = now();
        if (!rows.members().get(node).leased()) {
            subscriptionsOf(node).put(tag, "");
        }
    }

    void onReport(int node, Request.Subscriptions report) {
        reportedAt = now();
        for (Request.Subscriptions.Entry entry : report.entries()) {
            subscriptionsOf(node).compute(entry.tag(), (tag, old) -> entry.subscribed() ? entry.layout() : null);
        }
    }

    /** Returns what lets a subscriber by pattern take a new stream's first event, if there may be such a subscriber. */
    @Nullable
    DirectoryPage naming(StreamInfo stream) {
        reportedAt = now();
        return isRead()
                ? new DirectoryPage(
                        DirectoryPage.Extent.NAME,
                        0,
                        0,
                        List.of(new DirectoryPage.SubjectName(
                                stream.subjectTag(), rows.tags().subjectOf(stream.subjectTag()))))
                : null;
    }

    DirectoryPage page(Request.Browse browse) {
        reportedAt = isRead() ? reportedAt : now();
        readAt = now();
        refresh();
        long since = browse.edition() == edition ? browse.version() : 0;
        List<DirectoryPage.Row> page = new ArrayList<>();
        int bytes = 0;
        for (Map.Entry<Key, Change> entry : changes.entrySet()) {
            Change change = entry.getValue();
            if (change.version > since
                    && entry.getKey().subject.startsWith(browse.prefix())
                    && !(since == 0 && change.row instanceof DirectoryPage.Removed)) {
                bytes += DirectoryCodec.encode(change.row).length + 2;
                if (bytes > PAGE_BYTES && !page.isEmpty()) {
                    return new DirectoryPage(DirectoryPage.Extent.PART, edition, change.version - 1, page);
                }
                page.add(change.row);
            }
        }
        boolean reported = now() - reportedAt > REPORT_CYCLES + rows.nodeCount();
        return new DirectoryPage(
                reported ? DirectoryPage.Extent.WHOLE : DirectoryPage.Extent.STREAMS, edition, version, page);
    }

    private void refresh() {
        Map<Key, DirectoryPage.Row> current = currentRows();
        if (edition == 0 || changes.size() > current.size() + MAX_REMOVED_ROWS) {
            edition = session.handoff().nextCycle() + 1;
            reportedAt = now();
            changes.clear();
        }
        List.copyOf(changes.keySet()).stream()
                .filter(key -> !current.containsKey(key))
                .forEach(key -> enter(key, new DirectoryPage.Removed(key.row)));
        current.forEach(this::enter);
    }

    private void enter(Key key, DirectoryPage.Row row) {
        Change last = changes.get(key);
        if (last == null || !last.row.equals(row)) {
            changes.remove(key);
            changes.put(key, new Change(++version, row));
        }
    }

    private Map<Key, DirectoryPage.Row> currentRows() {
        Map<Key, DirectoryPage.Row> current = new LinkedHashMap<>();
        BiConsumer<DirectoryPage.Row, String> add = (row, subject) -> current.put(new Key(row.key(), subject), row);
        Directory.rowsOf(rows.roster(), add);
        BitSet bound = rows.tags().bound();
        layoutsByNodeAndTag.keySet().removeIf(node -> !rows.hasNode(node));
        layoutsByNodeAndTag.forEach((node, layouts) -> layouts.forEach((tag, layout) -> {
            if (bound.get(tag) && (!rows.members().get(node).leased() || numbers.leaseLeft(node) > 0)) {
                String subject = rows.tags().subjectOf(tag);
                if (rows.tags().find(subject, 0).equals(OptionalInt.of(tag))) {
                    add.accept(new DirectoryPage.SubjectName(tag, subject), subject);
                    add.accept(new DirectoryPage.Subscribed(node, tag, layout), subject);
                }
            }
        }));
        return current;
    }

    private Map<Integer, String> subscriptionsOf(int node) {
        return layoutsByNodeAndTag.computeIfAbsent(node, unused -> new TreeMap<>());
    }

    private boolean isRead() {
        return now() - readAt <= 2 * DirectoryPage.POLL_CYCLES;
    }

    private long now() {
        return session.lastHeard().triggers();
    }
}

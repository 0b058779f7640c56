package dev.cantus.node.directory;

import dev.cantus.node.binding.PendingRequest;
import dev.cantus.node.binding.RequestQueue;
import dev.cantus.protocol.DirectoryPage;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.directory.Directory;
import dev.cantus.protocol.grants.FixedPlan;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Keeps up with the rows about the subjects that start with a prefix. It asks again soon after any sign of a change. */
final class DirectoryReader implements PendingRequest {
    private static final int SOON_CYCLES = 8;

    /** Hears the directory, on the bus thread. */
    interface Listener {
        /** The rows so far are void. */
        void onNewEdition();

        void onRow(DirectoryPage.Row row);

        void onPageEnd(DirectoryPage.Extent extent);

        void onProblem(String why);

        /** A stream has just been granted, and its row is yet to come. */
        default void onNewStream(String subject, StreamInfo stream) {}

        /** The rows may have changed since the last page. */
        default void onOutdated() {}

        default void onDeviceSubjects() {}
    }

    final Listener listener;
    private final RequestQueue requests;
    private final String prefix;
    private @Nullable FixedPlan plan;
    private long edition;
    private long version;
    private int cyclesUntilAsking;
    private boolean asking;
    private boolean closed;

    DirectoryReader(RequestQueue requests, String prefix, Listener listener) {
        this.requests = requests;
        this.prefix = prefix;
        this.listener = listener;
    }

    void onTrigger() {
        if (!asking && --cyclesUntilAsking <= 0) {
            ask();
        }
    }

    void askSoon() {
        listener.onOutdated();
        cyclesUntilAsking = Math.min(cyclesUntilAsking, SOON_CYCLES);
    }

    /** The node's requests have been dropped. */
    void reset() {
        plan = null;
        edition = 0;
        asking = false;
        cyclesUntilAsking = 0;
    }

    /** Without a master, the plan is the directory. It has no subscribers. */
    void follow(FixedPlan current) {
        if (plan != current) {
            plan = current;
            listener.onNewEdition();
            Directory.rowsOf(current.roster(), (row, subject) -> {
                if (subject.startsWith(prefix)) {
                    listener.onRow(row);
                }
            });
            listener.onPageEnd(DirectoryPage.Extent.STREAMS);
        }
    }

    void close() {
        closed = true;
        requests.cancel(this);
    }

    @Override
    public Request request() {
        return new Request.Browse(prefix, edition, version);
    }

    @Override
    public void listed(DirectoryPage page) {
        if (closed) {
            return;
        }
        if (page.edition() != edition) {
            listener.onNewEdition();
        }
        edition = page.edition();
        version = page.version();
        page.rows().forEach(listener::onRow);
        listener.onPageEnd(page.extent());
        cyclesUntilAsking = switch (page.extent()) {
            case NAME, PART -> 0;
            case STREAMS -> SOON_CYCLES;
            case WHOLE -> DirectoryPage.POLL_CYCLES;
        };
    }

    @Override
    public void done(int subjectTag, List<StreamInfo> streams) {
        asking = false;
    }

    @Override
    public void refused(String reason) {
        asking = false;
        listener.onProblem(reason);
    }

    private void ask() {
        asking = true;
        cyclesUntilAsking = DirectoryPage.POLL_CYCLES;
        requests.add(this);
    }
}

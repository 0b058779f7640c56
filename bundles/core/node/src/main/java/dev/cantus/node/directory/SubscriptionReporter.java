package dev.cantus.node.directory;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cantus.node.binding.PendingRequest;
import dev.cantus.node.binding.RequestQueue;
import dev.cantus.node.subscription.SubscriptionTable;
import dev.cantus.protocol.DirectoryPage;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.StreamInfo;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/** Tells the leader what this node subscribes to, but only while some node reads the directory. */
final class SubscriptionReporter implements PendingRequest {
    private static final int REPORT_BYTES = 200;
    private static final int ENTRY_BYTES = 5;

    private final RequestQueue requests;
    private final SubscriptionTable subscriptions;
    private final BitSet unreported;
    private final BitSet sent = new BitSet();
    private long edition;
    private int cyclesRead;
    private boolean queued;

    SubscriptionReporter(RequestQueue requests, SubscriptionTable subscriptions) {
        this.requests = requests;
        this.subscriptions = subscriptions;
        this.unreported = subscriptions.unreportedTags();
    }

    /** Some node has been sent a page of this edition. */
    void onPage(long ofEdition) {
        cyclesRead = 2 * DirectoryPage.POLL_CYCLES;
        if (edition != ofEdition) {
            edition = ofEdition;
            subscriptions.routedTags().forEach(unreported::set);
        }
    }

    void onTrigger() {
        if (cyclesRead > 0) {
            cyclesRead--;
            if (!queued && !unreported.isEmpty()) {
                queued = true;
                requests.add(this);
            }
        }
    }

    /** The node's requests have been dropped, and the hello that follows ends all that it has reported. */
    void reset() {
        queued = false;
        sent.clear();
    }

    @Override
    public Request request() {
        unreported.or(sent);
        sent.clear();
        List<Request.Subscriptions.Entry> entries = new ArrayList<>();
        int bytes = 0;
        for (int tag = unreported.nextSetBit(0);
                tag >= 0 && bytes < REPORT_BYTES;
                tag = unreported.nextSetBit(tag + 1)) {
            Request.Subscriptions.Entry entry = subscriptions.report(tag);
            bytes += ENTRY_BYTES + entry.layout().getBytes(UTF_8).length;
            entries.add(entry);
            sent.set(tag);
        }
        unreported.andNot(sent);
        return new Request.Subscriptions(entries);
    }

    @Override
    public void done(int subjectTag, List<StreamInfo> streams) {
        reset();
    }

    /** A master of release 1.0 has taken over, and the next edition will be told everything. */
    @Override
    public void refused(String reason) {
        reset();
        cyclesRead = 0;
    }
}

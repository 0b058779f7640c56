package dev.cantus.node.binding;

import static java.util.Objects.requireNonNull;

import dev.cantus.protocol.Request;
import dev.cantus.protocol.StreamInfo;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Tells the master which tags the node uses, part by part, when a {@link Notice.Census} asks. */
public final class CensusAnswer implements PendingRequest {
    private static final long NONE = -1;

    private final RequestQueue requests;
    private final Supplier<IntStream> tags;
    private long census = NONE;
    private int nextTag;
    private Request.@Nullable Holds sent;
    private boolean queued;

    public CensusAnswer(RequestQueue requests, Supplier<IntStream> tags) {
        this.requests = requests;
        this.tags = tags;
    }

    /** The master repeats its call until all have answered. */
    public void onCensus(long number) {
        if (number != census) {
            census = number;
            nextTag = 0;
            queue();
        }
    }

    /** The node's requests have been dropped, and the hello that follows answers for it. */
    public void reset() {
        census = NONE;
        queued = false;
    }

    @Override
    public Request request() {
        List<Integer> part = tags.get()
                .filter(tag -> tag >= nextTag)
                .sorted()
                .distinct()
                .limit(Request.Holds.MAX_TAGS)
                .boxed()
                .toList();
        sent = new Request.Holds(census, part.size() < Request.Holds.MAX_TAGS, part);
        return sent;
    }

    @Override
    public void done(int subjectTag, List<StreamInfo> streams) {
        Request.Holds answered = requireNonNull(sent);
        queued = false;
        if (answered.census() != census) {
            queue();
        } else if (!answered.last()) {
            nextTag = answered.tags().get(answered.tags().size() - 1) + 1;
            queue();
        }
    }

    @Override
    public void refused(String reason) {
        reset();
    }

    private void queue() {
        if (!queued) {
            queued = true;
            requests.add(this);
        }
    }
}

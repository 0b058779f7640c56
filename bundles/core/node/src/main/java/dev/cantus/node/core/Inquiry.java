package dev.cantus.node.core;

import dev.cantus.protocol.Request;
import dev.cantus.protocol.StreamInfo;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** An errand for another thread, which hears through the courier how it ended: with nothing, or with why not. */
class Inquiry implements Errand {
    final CompletableFuture<Optional<String>> refusal = new CompletableFuture<>();

    private final Station station;
    private final Supplier<@Nullable Request> request;

    Inquiry(Station station, Supplier<@Nullable Request> request) {
        this.station = station;
        this.request = request;
    }

    @Override
    public @Nullable Request request() {
        Request next = refusal.isDone() ? null : request.get();
        if (next == null) {
            refused("the stream is not admitted");
        }
        return next;
    }

    @Override
    public void done(int subjectTag, List<StreamInfo> streams) {
        finish(Optional.empty());
    }

    @Override
    public void refused(String reason) {
        finish(Optional.of(reason));
    }

    @Override
    public boolean outlivesEpoch() {
        return true;
    }

    private void finish(Optional<String> outcome) {
        station.inquiryFinished();
        station.courier().send(() -> refusal.complete(outcome));
    }
}

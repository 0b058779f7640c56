package dev.cantus.node.binding;

import dev.cantus.node.delivery.DeliveryQueue;
import dev.cantus.node.delivery.Quota;
import dev.cantus.protocol.Answer;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.StreamInfo;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A request for which another thread waits. That thread gets its answer through the delivery queue. */
final class AwaitedRequest implements PendingRequest {
    private final CompletableFuture<Answer> answer = new CompletableFuture<>();
    private final Supplier<@Nullable Request> request;
    private final Runnable onGranted;
    private final Quota quota;
    private final DeliveryQueue deliveries;

    AwaitedRequest(Supplier<@Nullable Request> request, Runnable onGranted, Quota quota, DeliveryQueue deliveries) {
        this.request = request;
        this.onGranted = onGranted;
        this.quota = quota;
        this.deliveries = deliveries;
    }

    CompletableFuture<Answer> answer() {
        return answer;
    }

    @Override
    public @Nullable Request request() {
        Request next = answer.isDone() ? null : request.get();
        if (next == null) {
            refused("the stream is not admitted");
        }
        return next;
    }

    @Override
    public void done(int subjectTag, List<StreamInfo> streams) {
        onGranted.run();
        finish(Answer.granted());
    }

    @Override
    public void refused(String reason) {
        finish(new Answer.Refused(reason));
    }

    @Override
    public boolean outlivesEpoch() {
        return true;
    }

    private void finish(Answer outcome) {
        quota.giveBack();
        deliveries.send(() -> answer.complete(outcome));
    }
}

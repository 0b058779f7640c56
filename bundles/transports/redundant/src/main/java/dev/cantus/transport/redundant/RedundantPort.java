package dev.cantus.transport.redundant;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanListener;
import dev.cantus.can.CanPort;
import java.util.List;
import java.util.function.Consumer;

/**
 * Two controllers as one. It passes no filter on, since a frame that only one of them kept would look like a loss.
 *
 * <p>If a frame is withdrawn while it is on the wire of only one medium, a receiver that is cut off from that medium
 * misses it.
 */
final class RedundantPort implements CanPort {
    /** A medium is believed again after so many skews with no miss, by when any backlog has drained. */
    private static final int SKEWS_TO_SETTLE = 20;

    private final Medium first;
    private final Medium second;
    private final boolean abortable;
    private final DuplicateFilter duplicates;
    private final DualSender sender;
    private final Consumer<RedundantPort> onClose;

    RedundantPort(CanPort a, CanPort b, boolean abortable, long skewNs, Consumer<RedundantPort> onClose) {
        long settleNs = SKEWS_TO_SETTLE * skewNs;
        this.first = new Medium(0, a, new MediumHealth(settleNs));
        this.second = new Medium(1, b, new MediumHealth(settleNs));
        this.abortable = abortable;
        this.duplicates = new DuplicateFilter(List.of(first, second), skewNs);
        this.sender = new DualSender(List.of(first, second), skewNs, settleNs);
        this.onClose = onClose;
    }

    @Override
    public boolean offer(CanFrame frame, int token, long nowNs) {
        return sender.offer(frame, token, nowNs);
    }

    @Override
    public boolean abort(int token, long nowNs) {
        return abortable && sender.abort(token, nowNs);
    }

    @Override
    public void poll(CanListener listener, long nowNs) {
        first.port.poll(first, nowNs);
        second.port.poll(second, nowNs);
        // What one medium has lost to an overrun, the other has, if it is up.
        int lost = Math.min(lost(first), lost(second));
        if (lost > 0 && lost < Integer.MAX_VALUE) {
            listener.onOverrun(lost);
        }
        while (Math.min(first.nextNs(), second.nextNs()) != NEVER) {
            read(first.nextNs() <= second.nextNs() ? first : second, listener);
        }
        duplicates.expire(nowNs);
        sender.review(listener, nowNs);
    }

    @Override
    public long nextEventNs() {
        return Math.min(sender.nextDeadlineNs(), Math.min(first.port.nextEventNs(), second.port.nextEventNs()));
    }

    @Override
    public void close() {
        first.port.close();
        second.port.close();
        onClose.accept(this);
    }

    MediumHealth.State state(int medium) {
        return (medium == 0 ? first : second).health.state();
    }

    private static int lost(Medium medium) {
        int frames = medium.takeOverrun();
        return frames > 0 || medium.health.isUp() ? frames : Integer.MAX_VALUE;
    }

    private void read(Medium medium, CanListener listener) {
        Medium.News news = medium.take();
        switch (news.kind) {
            case RECEIVED -> {
                if (duplicates.admit(medium, news.frame, news.endNs)) {
                    CanListener.tell(listener, news.frame, news.endNs);
                }
            }
            case SENT -> sender.onSent(medium, news.token, news.endNs, listener);
            case DROPPED -> sender.onDropped(medium, news.token);
        }
    }
}

package dev.cantus.transport.redundant;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanListener;
import dev.cantus.can.CanPort;
import java.util.ArrayDeque;
import java.util.Deque;

/** One of a port's two controllers. It keeps what a poll reports, so that the news of both can be read by time. */
final class Medium implements CanListener {
    enum Kind {
        RECEIVED,
        SENT,
        DROPPED
    }

    static final class News {
        final CanFrame frame = new CanFrame();
        Kind kind = Kind.RECEIVED;
        int token;
        long endNs;
    }

    final int index;
    final CanPort port;
    final MediumHealth health;

    private final Deque<News> news = new ArrayDeque<>();
    private final Deque<News> spare = new ArrayDeque<>();
    private int overrun;

    Medium(int index, CanPort port, MediumHealth health) {
        this.index = index;
        this.port = port;
        this.health = health;
    }

    /** Returns the time of the oldest news, or {@link CanPort#NEVER}. */
    long nextNs() {
        return news.isEmpty() ? CanPort.NEVER : news.element().endNs;
    }

    /** Takes the oldest news, which is valid until the next poll. */
    News take() {
        News oldest = news.remove();
        spare.add(oldest);
        return oldest;
    }

    int takeOverrun() {
        int frames = overrun;
        overrun = 0;
        return frames;
    }

    @Override
    public void onFrame(CanFrame frame, long endNs) {
        add(Kind.RECEIVED, 0, endNs).frame.copyFrom(frame);
    }

    @Override
    public void onRemoteFrame(CanFrame frame, long endNs) {
        onFrame(frame, endNs);
    }

    @Override
    public void onSent(CanFrame frame, int token, long endNs) {
        add(Kind.SENT, token, endNs);
    }

    /** A drop has no time, and is read as soon as what came before it. */
    @Override
    public void onDropped(int token) {
        add(Kind.DROPPED, token, Long.MIN_VALUE);
    }

    @Override
    public void onOverrun(int frames) {
        overrun += frames;
    }

    private News add(Kind kind, int token, long endNs) {
        News item = spare.isEmpty() ? new News() : spare.remove();
        item.kind = kind;
        item.token = token;
        item.endNs = endNs;
        news.add(item);
        return item;
    }
}

package dev.cantus.node.ams;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.can.CanTransport;
import dev.cantus.node.cycle.AsynchronousWindow;
import dev.cantus.node.cycle.ControlBudget;
import dev.cantus.node.cycle.FrameToken;
import dev.cantus.node.cycle.NodeState;
import dev.cantus.node.spi.FrameSource;
import dev.cantus.node.spi.Loss;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The asynchronous messaging system: sends the sources' frames by priority and then arrival, and confines them to the
 * asynchronous window.
 *
 * <p>An abortable controller is kept filled with the node's best few frames, which are withdrawn when they could no
 * longer end inside the window, or to raise their priority. Any other controller gets the share that the window grants, and a small
 * burst of sporadic frames, up to an instant from which the master knows that all such frames will have drained.
 */
public final class Ams implements FrameSource.Sink {
    final AtomicLong queuedBytes = new AtomicLong();

    private final NodeState node;
    private final CanPort port;
    private final ControlBudget budget;
    private final KeepAliveSource keepAlives;
    private final List<FrameSource> sources = new ArrayList<>();
    private final List<Pending> pending = new ArrayList<>();
    private final Deque<Pending> spare = new ArrayDeque<>();
    private final CanFrame frame = new CanFrame();
    private final long pauseNs;
    private long pausesUntilNs = Long.MIN_VALUE;
    private long arrivals;
    private int serial;

    public Ams(NodeState node, CanPort port, ControlBudget budget) {
        this.node = node;
        this.port = port;
        this.pauseNs = node.transport().controller().pauseNs(node.transport().timing());
        this.budget = budget;
        this.keepAlives = new KeepAliveSource(node, this, budget);
        Stream.generate(Pending::new).limit(CanTransport.MIN_QUEUE_FRAMES).forEach(spare::add);
    }

    public KeepAliveSource keepAlives() {
        return keepAlives;
    }

    @Override
    public void add(FrameSource source) {
        if (source.setListed(true)) {
            sources.add(source);
        }
    }

    /** Numbers the events in the order in which they were published. */
    long nextArrival() {
        return arrivals++;
    }

    public void onSent(int token, long endNs) {
        pausesUntilNs = endNs + pauseNs;
        FrameSource source = release(token);
        if (source != null) {
            source.sent(endNs);
        }
    }

    /** A frame that failed while it was being withdrawn is merely withdrawn, and waits for its next chance. */
    public void onDropped(int token) {
        boolean withdrawn = false;
        for (int i = 0; i < pending.size(); i++) {
            withdrawn |= pending.get(i).token == token && pending.get(i).withdrawing;
        }
        FrameSource source = release(token);
        if (source != null && !withdrawn) {
            node.losses().add(Loss.SEND_FAILED, 1);
            source.dropped();
        }
    }

    /** Returns when it must next run. Deadlines pass even on a node that has no clock yet. */
    public long work(@Nullable AsynchronousWindow window, long nowNs) {
        if (sources.isEmpty()) {
            return CanPort.NEVER;
        }
        if (node.transport().abortable()) {
            withdrawOutdated(window, nowNs);
        }
        long dueNs = reviewSources(nowNs);
        if (window == null || !window.isOpen()) {
            return dueNs;
        }
        while (offerBest(window, nowNs)) {}
        for (int i = 0; window.bus().abortable() && i < pending.size(); i++) {
            long cutoffNs = window.cutoffNs(pending.get(i).source(), pending.get(i).priority);
            dueNs = cutoffNs > nowNs ? Math.min(dueNs, cutoffNs) : dueNs;
        }
        return dueNs;
    }

    /** Goes from the newest frame to the oldest, so that what a source keeps in the controller is always its front. */
    private void withdrawOutdated(@Nullable AsynchronousWindow window, long nowNs) {
        for (int i = pending.size() - 1; i >= 0; i--) {
            Pending held = pending.get(i);
            FrameSource source = held.source();
            boolean outdated = window == null
                    || source.recalls(nowNs)
                    || (window.bus().abortable()
                            && (held.priority != source.priority(nowNs)
                                    || !isOpenTo(source, held.priority, window, nowNs)));
            if (outdated) {
                withdraw(held, nowNs);
            }
        }
    }

    private long reviewSources(long nowNs) {
        long dueNs = CanPort.NEVER;
        for (int i = sources.size() - 1; i >= 0; i--) {
            FrameSource source = sources.get(i);
            dueNs = Math.min(dueNs, source.review(nowNs));
            if (source.inController() == 0 && source.isEmpty()) {
                source.setListed(false);
                sources.remove(i);
            }
        }
        return dueNs;
    }

    /** Returns whether it offered a frame. */
    private boolean offerBest(AsynchronousWindow window, long nowNs) {
        FrameSource best = null;
        int bestPriority = 0;
        for (int i = 0; i < sources.size(); i++) {
            FrameSource source = sources.get(i);
            if (!source.has(source.inController()) || isWithdrawing(source)) {
                continue;
            }
            int priority = source.priority(nowNs);
            if ((best == null
                            || goesBefore(
                                    priority,
                                    source.order(source.inController()),
                                    bestPriority,
                                    best.order(best.inController())))
                    && isOpenTo(source, priority, window, nowNs)
                    && (window.bus().abortable() || mayContend(priority, window, nowNs))) {
                best = source;
                bestPriority = priority;
            }
        }
        if (best == null || !(window.bus().abortable() || hasRoom(bestPriority, window, nowNs))) {
            return false;
        }
        long order = best.order(best.inController());
        if (window.bus().abortable()
                && pending.size() >= BusParameters.MAILBOXES
                && !displace(bestPriority, order, nowNs)) {
            return false;
        }
        best.write(best.inController(), bestPriority, window.bus(), frame);
        int token = FrameToken.of(FrameToken.AMS, serial++);
        if (wouldOvertake(bestPriority, order) || !port.offer(frame, token, nowNs)) {
            return false;
        }
        Pending held = spare.isEmpty() ? new Pending() : spare.remove();
        pending.add(held.set(best, token, frame.id(), order));
        best.onEntered();
        return true;
    }

    private boolean isOpenTo(FrameSource source, int priority, AsynchronousWindow window, long nowNs) {
        // Only for a hard frame has the master reckoned with the controller's pause.
        long readyNs = isHard(priority) || window.bus().abortable() ? nowNs : Math.max(nowNs, pausesUntilNs);
        if (!window.isOpen() || readyNs >= window.cutoffNs(source, priority)) {
            return false;
        }
        return !Priority.isControl(priority) || budget.allows(priority, window.bus());
    }

    /** Where frames cannot be aborted: returns whether one of this priority is next in line, rather than one behind it. */
    private boolean mayContend(int priority, AsynchronousWindow window, long nowNs) {
        if (Priority.isSporadic(priority)) {
            return count(Priority::isSporadic) < keepAlives.burst();
        }
        return Priority.isSupport(priority) || priority == Priority.JOIN || window.share(node.number(), nowNs) > 0;
    }

    /** Returns whether the master has left room for it to drain. A control frame goes alone, so that no burst holds it up. */
    private boolean hasRoom(int priority, AsynchronousWindow window, long nowNs) {
        int others = count(held -> !isHard(held));
        return isHard(priority)
                || others == 0
                || (!Priority.isControl(priority)
                        && count(Priority::isControl) == 0
                        && others < window.share(node.number(), nowNs));
    }

    private int count(IntPredicate priorities) {
        int count = 0;
        for (int i = 0; i < pending.size(); i++) {
            count += priorities.test(pending.get(i).priority) ? 1 : 0;
        }
        return count;
    }

    /** Frees the mailbox of the worst frame, if that is worse than the given one. */
    private boolean displace(int priority, long order, long nowNs) {
        Pending worst = pending.get(0);
        for (int i = 1; i < pending.size(); i++) {
            Pending held = pending.get(i);
            worst = goesBefore(held.priority, held.order, worst.priority, worst.order) ? worst : held;
        }
        // A frame that cannot be withdrawn is on the wire, and its mailbox as good as free.
        return goesBefore(priority, order, worst.priority, worst.order)
                && (withdraw(worst, nowNs) || pending.size() == BusParameters.MAILBOXES);
    }

    /**
     * Returns whether the controller, which orders by identifier, would send the new frame before an earlier one of the
     * same priority. Hard frames may do that: their analysis allows for it, and not for a gap.
     */
    private boolean wouldOvertake(int priority, long order) {
        for (int i = 0; node.transport().abortable() && !isHard(priority) && i < pending.size(); i++) {
            Pending held = pending.get(i);
            if (held.priority == priority && held.order <= order && held.id > frame.id()) {
                return true;
            }
        }
        return false;
    }

    /** Within a node, hard frames go before control frames, so that no request of its own delays an alarm. */
    private static boolean goesBefore(int priority, long order, int otherPriority, long otherOrder) {
        if (isHard(priority) != isHard(otherPriority)) {
            return isHard(priority);
        }
        return priority != otherPriority ? priority < otherPriority : order < otherOrder;
    }

    private static boolean isHard(int priority) {
        return Priority.isSupport(priority) || Priority.isSporadic(priority);
    }

    /** Such a frame may yet come back, and the source's later frames must not get ahead of it. */
    private boolean isWithdrawing(FrameSource source) {
        for (int i = 0; source.inController() > 0 && i < pending.size(); i++) {
            if (pending.get(i).withdrawing && pending.get(i).source == source) {
                return true;
            }
        }
        return false;
    }

    private boolean withdraw(Pending held, long nowNs) {
        held.withdrawing = true;
        return port.abort(held.token, nowNs) && release(held.token) != null;
    }

    private @Nullable FrameSource release(int token) {
        for (int i = 0; i < pending.size(); i++) {
            if (pending.get(i).token == token) {
                Pending held = pending.remove(i);
                spare.add(held);
                held.source().onLeft();
                return held.source();
            }
        }
        return null;
    }

    /** A frame in the controller. */
    private static final class Pending {
        private @Nullable FrameSource source;
        private int token;
        private int id;
        private int priority;
        private long order;
        private boolean withdrawing;

        Pending set(FrameSource source, int token, int id, long order) {
            this.source = source;
            this.token = token;
            this.id = id;
            this.priority = Identifier.priority(id);
            this.order = order;
            this.withdrawing = false;
            return this;
        }

        FrameSource source() {
            return requireNonNull(source);
        }
    }
}

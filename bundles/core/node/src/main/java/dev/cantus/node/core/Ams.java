package dev.cantus.node.core;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.can.CanTransport;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The asynchronous messaging system: sends the outlets' frames by priority and then arrival, and confines them to the
 * asynchronous window.
 *
 * <p>An abortable controller is kept filled with the node's best few frames, which are withdrawn when they could no
 * longer end inside the window, or to raise their priority. Any other controller gets one frame at a time and a small
 * burst of sporadic ones, up to an instant from which the master knows that all such frames will have drained.
 */
public final class Ams {
    private final Node node;
    private final List<Outlet> outlets = new ArrayList<>();
    private final List<Pending> pending = new ArrayList<>();
    private final Deque<Pending> spare = new ArrayDeque<>();
    private final CanFrame frame = new CanFrame();
    private int serial;

    private int controlFramesSeen;
    private boolean requestsBarred;

    Ams(Node node) {
        this.node = node;
        Stream.generate(Pending::new).limit(CanTransport.MIN_QUEUE_FRAMES).forEach(spare::add);
    }

    /** Takes note that an outlet has frames waiting. */
    public void add(Outlet outlet) {
        if (!outlet.listed) {
            outlet.listed = true;
            outlets.add(outlet);
        }
    }

    void onNewCycle() {
        controlFramesSeen = 0;
    }

    void onControlFrame() {
        controlFramesSeen++;
    }

    void barRequests(boolean barred) {
        requestsBarred = barred;
    }

    void onSent(int token, long endNs) {
        Outlet outlet = release(token);
        if (outlet != null) {
            outlet.sent(endNs);
        }
    }

    /** A frame that failed while it was being withdrawn is merely withdrawn, and waits for its next chance. */
    void onDropped(int token) {
        boolean withdrawn = false;
        for (int i = 0; i < pending.size(); i++) {
            withdrawn |= pending.get(i).token == token && pending.get(i).withdrawing;
        }
        Outlet outlet = release(token);
        if (outlet != null && !withdrawn) {
            node.station().losses().add(Loss.SEND_FAILED, 1);
            outlet.dropped();
        }
    }

    /** Returns when it must next run. Deadlines pass even on a node that has no clock yet. */
    long work(@Nullable Window window, long nowNs) {
        if (outlets.isEmpty()) {
            return CanPort.NEVER;
        }
        if (node.transport().abortable()) {
            withdrawOutdated(window, nowNs);
        }
        long dueNs = reviewOutlets(nowNs);
        if (window == null || !window.isOpen()) {
            return dueNs;
        }
        while (offerBest(window, nowNs)) {}
        for (int i = 0; window.bus().abortable() && i < pending.size(); i++) {
            long cutoffNs = window.cutoffNs(pending.get(i).outlet(), pending.get(i).priority);
            dueNs = cutoffNs > nowNs ? Math.min(dueNs, cutoffNs) : dueNs;
        }
        return dueNs;
    }

    /** Goes from the newest frame to the oldest, so that what an outlet keeps in the controller is always its front. */
    private void withdrawOutdated(@Nullable Window window, long nowNs) {
        for (int i = pending.size() - 1; i >= 0; i--) {
            Pending held = pending.get(i);
            Outlet outlet = held.outlet();
            boolean outdated = window == null
                    || outlet.recalls(nowNs)
                    || (window.bus().abortable()
                            && (held.priority != outlet.priority(nowNs)
                                    || !isOpenTo(outlet, held.priority, window, nowNs)));
            if (outdated) {
                withdraw(held, nowNs);
            }
        }
    }

    private long reviewOutlets(long nowNs) {
        long dueNs = CanPort.NEVER;
        for (int i = outlets.size() - 1; i >= 0; i--) {
            Outlet outlet = outlets.get(i);
            dueNs = Math.min(dueNs, outlet.review(nowNs));
            if (outlet.ahead == 0 && outlet.isEmpty()) {
                outlet.listed = false;
                outlets.remove(i);
            }
        }
        return dueNs;
    }

    /** Returns whether it offered a frame. */
    private boolean offerBest(Window window, long nowNs) {
        Outlet best = null;
        int bestPriority = 0;
        for (int i = 0; i < outlets.size(); i++) {
            Outlet outlet = outlets.get(i);
            if (!outlet.has(outlet.ahead) || isWithdrawing(outlet)) {
                continue;
            }
            int priority = outlet.priority(nowNs);
            if ((best == null || goesBefore(priority, outlet.order(outlet.ahead), bestPriority, best.order(best.ahead)))
                    && isOpenTo(outlet, priority, window, nowNs)
                    && (window.bus().abortable() || hasShare(priority, window))) {
                best = outlet;
                bestPriority = priority;
            }
        }
        if (best == null) {
            return false;
        }
        long order = best.order(best.ahead);
        if (window.bus().abortable()
                && pending.size() >= BusParameters.MAILBOXES
                && !displace(bestPriority, order, nowNs)) {
            return false;
        }
        best.write(best.ahead, bestPriority, window.bus(), frame);
        int token = Token.of(Token.AMS, serial++);
        if (wouldOvertake(bestPriority, order) || !node.port().offer(frame, token, nowNs)) {
            return false;
        }
        Pending held = spare.isEmpty() ? new Pending() : spare.remove();
        pending.add(held.set(best, token, frame.id(), order));
        best.ahead++;
        return true;
    }

    private boolean isOpenTo(Outlet outlet, int priority, Window window, long nowNs) {
        if (!window.isOpen() || nowNs >= window.cutoffNs(outlet, priority)) {
            return false;
        }
        return !Priority.isControl(priority)
                || (controlFramesSeen < window.bus().controlFrames()
                        && !(requestsBarred && priority == Priority.REQUEST));
    }

    /** Returns whether the master has left room for one more frame of this node that cannot be aborted. */
    private boolean hasShare(int priority, Window window) {
        int sporadic = 0;
        int others = 0;
        for (int i = 0; i < pending.size(); i++) {
            sporadic += Priority.isSporadic(pending.get(i).priority) ? 1 : 0;
            others += isHard(pending.get(i).priority) ? 0 : 1;
        }
        if (Priority.isSupport(priority)) {
            return true;
        }
        if (Priority.isSporadic(priority)) {
            return sporadic < node.leases().burst();
        }
        return others == 0 && (priority == Priority.JOIN || window.mayContend(node.number()));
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
        for (int i = 0; !isHard(priority) && i < pending.size(); i++) {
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

    /** Such a frame may yet come back, and the outlet's later frames must not get ahead of it. */
    private boolean isWithdrawing(Outlet outlet) {
        for (int i = 0; outlet.ahead > 0 && i < pending.size(); i++) {
            if (pending.get(i).withdrawing && pending.get(i).outlet == outlet) {
                return true;
            }
        }
        return false;
    }

    private boolean withdraw(Pending held, long nowNs) {
        held.withdrawing = true;
        return node.port().abort(held.token, nowNs) && release(held.token) != null;
    }

    private @Nullable Outlet release(int token) {
        for (int i = 0; i < pending.size(); i++) {
            if (pending.get(i).token == token) {
                Pending held = pending.remove(i);
                spare.add(held);
                held.outlet().ahead--;
                return held.outlet();
            }
        }
        return null;
    }

    /** A frame in the controller. */
    private static final class Pending {
        private @Nullable Outlet outlet;
        private int token;
        private int id;
        private int priority;
        private long order;
        private boolean withdrawing;

        Pending set(Outlet outlet, int token, int id, long order) {
            this.outlet = outlet;
            this.token = token;
            this.id = id;
            this.priority = Identifier.priority(id);
            this.order = order;
            this.withdrawing = false;
            return this;
        }

        Outlet outlet() {
            return requireNonNull(outlet);
        }
    }
}

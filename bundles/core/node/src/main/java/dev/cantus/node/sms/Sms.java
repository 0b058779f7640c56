package dev.cantus.node.sms;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.node.cycle.NodeState;
import dev.cantus.node.cycle.TriggerClock;
import dev.cantus.node.spi.Loss;
import dev.cantus.protocol.trigger.Retime;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The synchronous messaging system: follows the releases of the periodic streams that this node produces or consumes,
 * and sends the instances that a trigger names when its hard window opens.
 */
public final class Sms {
    /** A periodic stream, as either of its ends follows it. */
    public interface Follower {
        /** Handles the releases and deadlines at the start of this cycle, and returns the next cycle that has one. */
        long onCycle(long cycle);

        int slot();

        /** Takes the new times that this cycle's trigger gives its slot. */
        void onRetime(long word, long cycle);
    }

    private static final int LONGEST_WAIT_CYCLES = 1024;

    private final NodeState node;
    private final CanPort port;
    private final long pauseNs;
    private final GapMeter gaps;
    private final List<PeriodicProducer> producers = new ArrayList<>();
    private final List<Follower> followers = new ArrayList<>();
    private final Deque<PeriodicProducer> triggered = new ArrayDeque<>();
    private final List<PeriodicProducer> pending = new ArrayList<>();
    private final CanFrame frame = new CanFrame();
    private long nextBusyCycle = Long.MAX_VALUE;
    private long pendingCycle;
    /** The part of this cycle's hard load that has been sent, or that this node has kept back. */
    private long hardNsDone;

    public Sms(NodeState node, CanPort port) {
        this.node = node;
        this.port = port;
        this.pauseNs = node.transport().controller().pauseNs(node.transport().timing());
        this.gaps = new GapMeter(node.transport().timing(), pauseNs);
    }

    public void add(Follower follower) {
        followers.add(follower);
        if (follower instanceof PeriodicProducer producer) {
            producers.add(producer);
        }
        review();
    }

    /** Has the followers asked again in the next cycle, since the times of one have changed. */
    public void review() {
        nextBusyCycle = Math.min(nextBusyCycle, node.runningClock().cycle() + 1);
    }

    public void remove(Follower follower) {
        followers.remove(follower);
        if (follower instanceof PeriodicProducer producer) {
            producers.remove(producer);
            triggered.remove(producer);
        }
    }

    public void onNewCycle(TriggerClock clock) {
        keepBack();
        hardNsDone = 0;
        if (clock.cycle() >= nextBusyCycle) {
            nextBusyCycle = Long.MAX_VALUE;
            for (int i = 0; i < followers.size(); i++) {
                nextBusyCycle = Math.min(nextBusyCycle, followers.get(i).onCycle(clock.cycle()));
            }
        }
    }

    public void onTrigger(TriggerClock clock) {
        long retime = clock.trigger().retime();
        for (int i = 0; retime != Retime.NONE && i < followers.size(); i++) {
            if (followers.get(i).slot() == Retime.slot(retime)) {
                followers.get(i).onRetime(retime, clock.cycle());
                review();
            }
        }
        for (int i = producers.size() - 1; i >= 0; i--) {
            if (producers.get(i).isForgotten()) {
                producers.get(i).sender.suspend("the triggers no longer ask for it");
            }
        }
        for (int i = 0; i < producers.size(); i++) {
            if (producers.get(i).onTrigger(clock.trigger())) {
                triggered.add(producers.get(i));
            }
        }
    }

    /** Another stream has been given a slot, so a producer that thinks it has that slot has missed its own end. */
    public void onSlotTaken(int slot) {
        List.copyOf(producers).stream()
                .filter(producer -> producer.slot() == slot)
                .forEach(producer -> producer.sender.suspend("its slot has been given away"));
    }

    public void onHardFrame(CanFrame seen) {
        if (!triggered.isEmpty()) {
            hardNsDone += node.runningClock().bus().frameNs(seen.length());
        }
    }

    /** The master has reserved room for a device's frame that gets into the hard window, so that is not idle time. */
    public void onForeignFrame(CanFrame seen, long endNs) {
        if (!triggered.isEmpty()) {
            TriggerClock clock = node.runningClock();
            hardNsDone += Math.max(
                    0,
                    Math.min(
                            endNs - clock.hardStartNs(),
                            clock.bus().timing().worstCaseNs(seen.extended(), seen.fd(), seen.length())));
        }
    }

    public GapMeter gaps() {
        return gaps;
    }

    public void onSent(CanFrame sent, int token, long endNs) {
        PeriodicProducer producer = release(token);
        gaps.onSent(sent, endNs, !pending.isEmpty());
        if (producer != null) {
            hardNsDone += pauseNs;
            producer.sent(endNs);
        }
    }

    public void onDropped(int token) {
        PeriodicProducer producer = release(token);
        if (producer != null) {
            gaps.onFailure();
            producer.failed();
        }
    }

    /** Returns when it must next run. */
    public long work(TriggerClock clock, long nowNs) {
        withdrawLeftovers(clock, nowNs);
        if (!triggered.isEmpty() && nowNs >= clock.hardStartNs()) {
            send(clock, nowNs);
        }
        if (!triggered.isEmpty() && nowNs < clock.hardStartNs()) {
            return clock.hardStartNs();
        }
        if (!pending.isEmpty() || !triggered.isEmpty()) {
            return nextWithdrawalNs(clock, nowNs);
        }
        long cyclesAhead = Math.max(1, Math.min(LONGEST_WAIT_CYCLES, nextBusyCycle - clock.cycle()));
        return followers.isEmpty() ? CanPort.NEVER : clock.startNs(clock.cycle() + cyclesAhead);
    }

    private void send(TriggerClock clock, long nowNs) {
        // The window holds only so much idle time. A node that is later than that keeps back enough of its own frames
        // to make up for it, since otherwise a frame, perhaps a punctual node's, would be pushed into the next cycle.
        long allowedNs = clock.bus()
                        .hardIdleNs(
                                clock.trigger().slotCount(),
                                clock.bus()
                                        .latencyNs(node.transport().controller().latencyNs()))
                + clock.bus().errorReserveNs()
                + clock.bus().driftNs();
        boolean cycleIsOver = nowNs + clock.bus().shortestFrameNs() > clock.startNs(clock.cycle() + 1);
        while (pending.isEmpty()
                && !triggered.isEmpty()
                && (cycleIsOver || nowNs - clock.hardStartNs() - hardNsDone > allowedNs)) {
            PeriodicProducer late = triggered.removeLast();
            hardNsDone += late.frameNs(clock.bus()) + pauseNs;
            late.keptBack(Loss.HOST_LATE);
        }
        for (PeriodicProducer producer = triggered.peek(); producer != null; producer = triggered.peek()) {
            if (producer.write(clock.bus(), frame, nowNs)) {
                if (!port.offer(frame, producer.token(), nowNs)) {
                    return;
                }
                producer.offered();
                pending.add(producer);
                pendingCycle = clock.cycle();
            }
            triggered.remove();
        }
    }

    private void keepBack() {
        while (!triggered.isEmpty()) {
            triggered.remove().keptBack(Loss.HOST_LATE);
        }
    }

    /** Returns the instant after which a frame that has not started might not end in its cycle. */
    private long lastStartNs(PeriodicProducer producer, TriggerClock clock) {
        return clock.startNs(clock.cycle() + 1) - producer.frameNs(clock.bus());
    }

    private long nextWithdrawalNs(TriggerClock clock, long nowNs) {
        long dueNs = clock.startNs(clock.cycle() + 1);
        for (int i = 0; node.transport().abortable() && i < pending.size(); i++) {
            long lastNs = lastStartNs(pending.get(i), clock);
            dueNs = lastNs >= nowNs ? Math.min(dueNs, lastNs + 1) : dueNs;
        }
        return dueNs;
    }

    /** Only errors beyond the fault assumption leave a frame behind. It must not hold up the next trigger. */
    private void withdrawLeftovers(TriggerClock clock, long nowNs) {
        for (int i = pending.size() - 1; i >= 0; i--) {
            boolean late = pendingCycle != clock.cycle() || nowNs > lastStartNs(pending.get(i), clock);
            if (late && port.abort(pending.get(i).token(), nowNs)) {
                gaps.onFailure();
                pending.remove(i).failed();
            }
        }
    }

    private @Nullable PeriodicProducer release(int token) {
        for (int i = 0; i < pending.size(); i++) {
            if (pending.get(i).token() == token) {
                return pending.remove(i);
            }
        }
        return null;
    }
}

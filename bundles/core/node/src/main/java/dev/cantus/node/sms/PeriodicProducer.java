package dev.cantus.node.sms;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.node.cycle.FrameToken;
import dev.cantus.node.cycle.NodeState;
import dev.cantus.node.spi.FrameSource;
import dev.cantus.node.spi.Loss;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.trigger.Trigger;
import org.jspecify.annotations.Nullable;

/**
 * Follows the releases of a periodic stream through a master's cycles, and has each instance sent when it is triggered. One
 * that misses its window waits for the master to name it again, and is lost only when its deadline has passed.
 */
final class PeriodicProducer implements Sms.Follower {
    private static final int SUSPICIOUS_RUN = 4;

    final SmsSender sender;

    private final NodeState node;
    private final Sms sms;
    private final FrameSource.Sink ams;
    private final SupportSource support = new SupportSource();
    private @Nullable ReleaseSequence releases;
    private int token;
    private int triggersSeen;
    private int passedOver;
    private boolean released;
    private boolean awaitingWindow;
    private long toldCycle = -1;
    private boolean named;

    /** Why this instance has missed a window that it was given, if it has. */
    private @Nullable Loss setback;

    private long offeredRelease;
    private boolean offeredLate;

    PeriodicProducer(SmsSender sender, NodeState node, Sms sms, FrameSource.Sink ams) {
        this.sender = sender;
        this.node = node;
        this.sms = sms;
        this.ams = ams;
    }

    void start(StreamInfo admitted) {
        releases = new ReleaseSequence(admitted, node.runningClock());
        passedOver = 0;
        token = FrameToken.of(FrameToken.SMS, admitted.slot());
        sms.add(this);
    }

    void update(StreamInfo changed) {
        if (!requireNonNull(releases).adopt(changed, node.runningClock())) {
            cancelInstance();
        }
        sms.review();
    }

    void stop() {
        sms.remove(this);
        cancelInstance();
    }

    @Override
    public int slot() {
        return requireNonNull(sender.stream()).slot();
    }

    @Override
    public long onCycle(long cycle) {
        ReleaseSequence instance = requireNonNull(releases);
        if (support.waiting && cycle > instance.release()) {
            keptBack(Loss.HOST_LATE);
        }
        if (cycle >= instance.due()) {
            passedOver += awaitingWindow && !named && triggersSeen >= instance.due() - instance.release() ? 1 : 0;
            endInstance();
            instance.next();
        }
        if (!released && cycle >= instance.release()) {
            released = true;
            awaitingWindow = true;
            triggersSeen = 0;
            named = false;
            setback = null;
            if (toldCycle != cycle) {
                toldCycle = cycle;
                sender.release(releaseNs());
            }
        }
        return !released ? instance.release() : isSupportedIn(cycle) ? cycle + 1 : instance.due();
    }

    /** An instance of this very cycle is cancelled. An earlier one still waits only if it has missed its window, and is lost. */
    @Override
    public void onRetime(long word, long cycle) {
        awaitingWindow &= requireNonNull(releases).release() < cycle;
        endInstance();
        requireNonNull(releases).retime(word, cycle);
        onCycle(cycle);
    }

    /** Returns whether the trigger asks for an instance in the hard window. */
    boolean onTrigger(Trigger trigger) {
        triggersSeen++;
        if (isSupportedIn(node.runningClock().cycle())) {
            named = true;
            support.waiting = true;
            support.patient = true;
            ams.add(support);
            return false;
        }
        named |= trigger.hasSlot(slot());
        return awaitingWindow && trigger.hasSlot(slot());
    }

    /** Returns whether triggers keep passing it over, as they do when the notice of its end has been lost. */
    boolean isForgotten() {
        return passedOver >= SUSPICIOUS_RUN;
    }

    int token() {
        return token;
    }

    /** Returns the longest that its frame takes, or 0 if the stream has stopped. */
    long frameNs(BusParameters bus) {
        StreamInfo stream = sender.stream();
        return stream == null ? 0 : bus.frameNs(stream.frameBytes());
    }

    /** Writes this instance's frame, and returns false if there is none, or the application has yet to give a value. */
    boolean write(BusParameters bus, CanFrame frame, long nowNs) {
        awaitingWindow &= sender.takeValue();
        if (awaitingWindow) {
            sender.write(bus, frame, sender.isFresh(nowNs) ? Priority.FRESH : Priority.STALE, releaseNs());
        }
        return awaitingWindow;
    }

    void offered() {
        awaitingWindow = false;
        offeredRelease = requireNonNull(releases).release();
        offeredLate = setback != null || triggersSeen <= node.runningClock().cycle() - offeredRelease;
    }

    void sent(long endNs) {
        passedOver = 0;
        sender.sent(endNs);
        if (offeredLate) {
            sender.recovered();
        }
        offeredLate = false;
    }

    /** The instance does not go in this cycle. */
    void keptBack(Loss cause) {
        support.waiting = false;
        setback = cause;
    }

    /** The frame that was offered has not been sent. */
    void failed() {
        offeredLate = false;
        if (released && offeredRelease == requireNonNull(releases).release()) {
            awaitingWindow = true;
            keptBack(Loss.SEND_FAILED);
        } else {
            sender.missed(Loss.SEND_FAILED);
        }
    }

    private boolean isSupportedIn(long cycle) {
        return awaitingWindow && requireNonNull(releases).isSupported() && cycle == releases.release();
    }

    private void endInstance() {
        if (awaitingWindow) {
            sender.missed(setback != null ? setback : Loss.NOT_TRIGGERED);
        }
        cancelInstance();
    }

    private long releaseNs() {
        return node.runningClock().startNs(requireNonNull(releases).release());
    }

    private void cancelInstance() {
        released = false;
        awaitingWindow = false;
        support.waiting = false;
    }

    /**
     * Sends an instance of the synchronous support period, in the asynchronous window of its release's cycle. It waits
     * as long as it safely can for a new value, since the application expects to have until the hard window.
     */
    private final class SupportSource extends FrameSource {
        private boolean waiting;
        private boolean patient;

        @Override
        public int priority(long nowNs) {
            return sender.isFresh(nowNs) ? Priority.SUPPORT_FRESH : Priority.SUPPORT_STALE;
        }

        @Override
        public long frameNs(BusParameters bus) {
            return PeriodicProducer.this.frameNs(bus);
        }

        @Override
        public boolean has(int ahead) {
            return ahead == 0 && waiting && !patient;
        }

        @Override
        public void write(int ahead, int priority, BusParameters bus, CanFrame frame) {
            sender.write(bus, frame, priority, releaseNs());
        }

        @Override
        public void sent(long endNs) {
            awaitingWindow &= !waiting;
            waiting = false;
            PeriodicProducer.this.sent(endNs);
        }

        @Override
        public void dropped() {
            keptBack(Loss.SEND_FAILED);
        }

        @Override
        public long review(long nowNs) {
            if (!waiting || !patient) {
                return CanPort.NEVER;
            }
            long lastNs = node.runningClock().lastSupportNs();
            boolean hasValue = sender.takeValue();
            if (!sender.isRenewed() && nowNs < lastNs) {
                return lastNs;
            }
            patient = false;
            waiting = hasValue;
            awaitingWindow = waiting;
            return CanPort.NEVER;
        }

        @Override
        public boolean isEmpty() {
            return !waiting;
        }
    }
}

package dev.cantus.node.core;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Contexts;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.Trigger;
import java.nio.ByteBuffer;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The producer of a periodic stream. The bus takes the latest value at each instance, whenever that was written. */
public final class PeriodicSender extends Sender implements Sms.Follower {
    private static final int SUSPICIOUS_RUN = 4;

    private final SharedBuffer buffer = new SharedBuffer();
    private final Support support = new Support();
    private final long freshForNs;
    private volatile boolean tellsReleases;
    private volatile long sentVersion;
    private @Nullable Releases releases;
    private int token;
    private boolean ending;
    private int triggersSeen;
    private int passedOver;
    private boolean released;
    private boolean awaitingWindow;
    private long toldCycle = -1;
    private long writtenVersion;
    private long writtenReleaseNs;

    /** With a {@code freshForNs} of 0, a value is fresh the first time that it is sent. */
    PeriodicSender(
            Node node,
            String subject,
            Terms.Periodic terms,
            Contexts contexts,
            long freshForNs,
            EndpointListener listener) {
        super(node, subject, terms, contexts, listener);
        this.freshForNs = freshForNs;
    }

    /** Has the listener told of each release from now on. */
    public void tellReleases() {
        tellsReleases = true;
        wakeIfDormant();
    }

    @Override
    public SendResult send(ByteBuffer payload, Map<String, String> attributes) {
        checkSize(payload);
        byte choice = choice(attributes);
        if (!isUsable() || terms().bytes() > CanFrame.FD_BYTES) {
            return reject(Loss.NO_STREAM, SendResult.CLOSED);
        }
        buffer.write(payload, choice, node.station().nowNs());
        wakeIfDormant();
        return SendResult.TAKEN;
    }

    @Override
    boolean isDrained() {
        return sentVersion >= buffer.version();
    }

    @Override
    boolean hasUseForStream() {
        return buffer.version() > 0 || tellsReleases;
    }

    /** Until the master has taken the stream out, its instances are empty frames, so that no subscriber misses them. */
    @Override
    boolean linger() {
        ending = true;
        tellsReleases = false;
        return true;
    }

    @Override
    void start(StreamInfo admitted) {
        releases = new Releases(admitted, node.runningClock());
        passedOver = 0;
        token = Token.of(Token.SMS, admitted.slot());
        node.sms().add(this);
    }

    @Override
    void update(StreamInfo changed) {
        if (!requireNonNull(releases).adopt(changed, node.runningClock())) {
            cancelInstance();
        }
        node.sms().review();
    }

    @Override
    void stop(boolean forGood) {
        node.sms().remove(this);
        cancelInstance();
    }

    @Override
    public int slot() {
        return requireNonNull(stream()).slot();
    }

    @Override
    public long onCycle(long cycle) {
        Releases instance = requireNonNull(releases);
        if (awaitingWindow && (cycle >= instance.due() || (instance.isSupported() && cycle > instance.release()))) {
            passedOver += triggersSeen >= instance.due() - instance.release() ? 1 : 0;
            missed(support.waiting ? Loss.HOST_LATE : Loss.NOT_TRIGGERED);
        }
        if (cycle >= instance.due()) {
            released = false;
            instance.next();
        }
        if (!released && cycle >= instance.release()) {
            released = true;
            awaitingWindow = true;
            triggersSeen = 0;
            if (tellsReleases && toldCycle != cycle) {
                toldCycle = cycle;
                node.station().courier().sendRelease(this);
            }
        }
        return !released ? instance.release() : awaitingWindow && instance.isSupported() ? cycle + 1 : instance.due();
    }

    /** The master retimes a stream only when no earlier instance waits, so this cancels at most one of this cycle. */
    @Override
    public void onRetime(long word, long cycle) {
        cancelInstance();
        requireNonNull(releases).retime(word, cycle);
        onCycle(cycle);
    }

    /** Returns whether the trigger asks for an instance in the hard window. */
    boolean onTrigger(Trigger trigger) {
        triggersSeen++;
        if (awaitingWindow && requireNonNull(releases).isSupported()) {
            support.waiting = true;
            support.patient = true;
            node.ams().add(support);
            return false;
        }
        return awaitingWindow && trigger.hasSlot(slot());
    }

    /** Returns whether triggers keep passing it over, as they do when the notice of its end has been lost. */
    boolean isForgotten() {
        return passedOver >= SUSPICIOUS_RUN;
    }

    int token() {
        return token;
    }

    /** Writes this instance's frame, and returns false if there is none, or the application has yet to give a value. */
    boolean write(BusParameters bus, CanFrame frame, long nowNs) {
        awaitingWindow &= buffer.read().version > 0;
        if (awaitingWindow) {
            write(bus, frame, isFresh(nowNs) ? Priority.FRESH : Priority.STALE);
        }
        return awaitingWindow;
    }

    void offered() {
        awaitingWindow = false;
    }

    void sent(long endNs) {
        passedOver = 0;
        if (writtenVersion > 0) {
            sentVersion = writtenVersion;
            recordSent(endNs - writtenReleaseNs);
            progressed();
        }
    }

    void missed(Loss cause) {
        awaitingWindow = false;
        support.waiting = false;
        if (buffer.version() > 0 && !ending) {
            node.station().losses().add(cause, 1);
            lose(cause);
        }
    }

    private void cancelInstance() {
        released = false;
        awaitingWindow = false;
        support.waiting = false;
    }

    private boolean isFresh(long nowNs) {
        SharedBuffer.Value value = buffer.held();
        return freshForNs == 0 ? value.version > sentVersion : nowNs - value.writtenNs < freshForNs;
    }

    private void write(BusParameters bus, CanFrame frame, int priority) {
        StreamInfo stream = requireNonNull(stream());
        SharedBuffer.Value value = buffer.held();
        bus.reset(frame, Identifier.of(priority, stream.node(), stream.tag()), ending ? 0 : stream.frameBytes());
        System.arraycopy(value.bytes, 0, frame.data(), 0, frame.length());
        writtenVersion = ending ? 0 : value.version;
        writtenReleaseNs = node.runningClock().startNs(requireNonNull(releases).release());
    }

    /**
     * Sends an instance of the synchronous support period, in the asynchronous window of its release's cycle. It waits
     * as long as it safely can for a new value, since the application expects to have until the hard window.
     */
    private final class Support extends Outlet {
        private boolean waiting;
        private boolean patient;

        @Override
        protected int priority(long nowNs) {
            return isFresh(nowNs) ? Priority.SUPPORT_FRESH : Priority.SUPPORT_STALE;
        }

        @Override
        protected long frameNs(BusParameters bus) {
            return bus.frameNs(requireNonNull(stream()).frameBytes());
        }

        @Override
        protected boolean has(int ahead) {
            return ahead == 0 && waiting && !patient;
        }

        @Override
        protected void write(int ahead, int priority, BusParameters bus, CanFrame frame) {
            PeriodicSender.this.write(bus, frame, priority);
        }

        @Override
        protected void sent(long endNs) {
            awaitingWindow &= !waiting;
            waiting = false;
            PeriodicSender.this.sent(endNs);
        }

        @Override
        protected void dropped() {
            missed(Loss.SEND_FAILED);
        }

        @Override
        protected long review(long nowNs) {
            if (!waiting || !patient) {
                return CanPort.NEVER;
            }
            long lastNs = node.runningClock().lastSupportNs();
            if (buffer.read().version <= sentVersion && nowNs < lastNs) {
                return lastNs;
            }
            patient = false;
            waiting = buffer.held().version > 0;
            awaitingWindow = waiting;
            return CanPort.NEVER;
        }

        @Override
        protected boolean isEmpty() {
            return !waiting;
        }
    }
}

package dev.cantus.node.core;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.CanFrame;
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
    private final SharedBuffer buffer = new SharedBuffer();
    private final long freshForNs;
    private volatile boolean tellsReleases;
    private volatile long sentVersion;
    private @Nullable Releases releases;
    private int token;
    private boolean released;
    private boolean awaitingWindow;
    private long writtenVersion;
    private long offeredVersion;
    private long offeredReleaseNs;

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
    }

    @Override
    public SendResult send(ByteBuffer payload, Map<String, String> attributes) {
        checkSize(payload);
        byte choice = choice(attributes);
        if (!isUsable() || terms.bytes() > CanFrame.FD_BYTES) {
            return reject(Loss.NO_STREAM, SendResult.CLOSED);
        }
        buffer.write(payload, choice, node.station().nowNs());
        return SendResult.TAKEN;
    }

    @Override
    boolean isDrained() {
        return sentVersion >= buffer.version();
    }

    @Override
    void start(StreamInfo admitted) {
        releases = new Releases(admitted, node.runningClock());
        token = Token.of(Token.SMS, admitted.slot());
        node.sms().add(this);
    }

    @Override
    void stop(boolean forGood) {
        node.sms().remove(this);
        released = false;
        awaitingWindow = false;
    }

    @Override
    public long onCycle(long cycle) {
        Releases instance = requireNonNull(releases);
        if (cycle >= instance.due()) {
            if (awaitingWindow) {
                missed(Loss.NOT_TRIGGERED);
            }
            released = false;
            instance.next();
        }
        if (!released && cycle >= instance.release()) {
            released = true;
            awaitingWindow = true;
            if (tellsReleases) {
                node.station().courier().sendRelease(this);
            }
        }
        return released ? instance.due() : instance.release();
    }

    boolean isNamedBy(Trigger trigger) {
        return awaitingWindow && trigger.hasSlot(requireNonNull(stream()).slot());
    }

    int token() {
        return token;
    }

    /** Writes this instance's frame, and returns false if the application has yet to give a value. */
    boolean write(BusParameters bus, CanFrame frame, long nowNs) {
        StreamInfo stream = requireNonNull(stream());
        SharedBuffer.Value value = buffer.read();
        if (value.version == 0) {
            awaitingWindow = false;
            return false;
        }
        boolean fresh = freshForNs == 0 ? value.version > sentVersion : nowNs - value.writtenNs < freshForNs;
        bus.reset(
                frame,
                Identifier.of(fresh ? Priority.FRESH : Priority.STALE, stream.node(), stream.tag()),
                stream.frameBytes());
        System.arraycopy(value.bytes, 0, frame.data(), 0, stream.frameBytes());
        writtenVersion = value.version;
        return true;
    }

    void offered() {
        awaitingWindow = false;
        offeredVersion = writtenVersion;
        offeredReleaseNs = node.runningClock().startNs(requireNonNull(releases).release());
    }

    void sent(long endNs) {
        sentVersion = offeredVersion;
        recordSent(endNs - offeredReleaseNs);
        progressed();
    }

    void missed(Loss cause) {
        awaitingWindow = false;
        if (buffer.version() > 0) {
            node.station().losses().add(cause, 1);
            lose(cause);
        }
    }
}

package dev.cantus.node.core;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.CanFrame;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Contexts;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import java.nio.ByteBuffer;
import java.util.Map;

/** The sender of a periodic stream. The bus takes the latest value at each instance, whenever that was written. */
public final class PeriodicSender extends Sender {
    private final SharedBuffer buffer = new SharedBuffer();
    private final Producer producer = new Producer(this);
    private final long freshForNs;
    private volatile boolean tellsReleases;
    private volatile long sentVersion;
    private boolean ending;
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
        if (node.slots() == null) {
            producer.start(admitted);
        }
    }

    @Override
    void update(StreamInfo changed) {
        if (node.slots() == null) {
            producer.update(changed);
        }
    }

    @Override
    void stop(boolean forGood) {
        producer.stop();
    }

    void release() {
        if (tellsReleases) {
            node.station().courier().sendRelease(this);
        }
    }

    /** Takes the latest value for the next frame, and returns false if the application has yet to give one. */
    boolean takeValue() {
        return buffer.read().version > 0;
    }

    /** Returns whether the value that was taken has yet to be sent. */
    boolean isRenewed() {
        return buffer.held().version > sentVersion;
    }

    boolean isFresh(long nowNs) {
        return freshForNs == 0 ? isRenewed() : nowNs - buffer.held().writtenNs < freshForNs;
    }

    void write(BusParameters bus, CanFrame frame, int priority, long releaseNs) {
        StreamInfo stream = requireNonNull(stream());
        SharedBuffer.Value value = buffer.held();
        bus.reset(frame, Identifier.of(priority, stream.node(), stream.tag()), ending ? 0 : stream.frameBytes());
        System.arraycopy(value.bytes, 0, frame.data(), 0, frame.length());
        writtenVersion = ending ? 0 : value.version;
        writtenReleaseNs = releaseNs;
    }

    void sent(long endNs) {
        if (writtenVersion > 0) {
            sentVersion = writtenVersion;
            recordSent(endNs - writtenReleaseNs);
            progressed();
        }
    }

    /** A redundant publisher has sent this instance, so the value counts as gone. */
    void yielded() {
        sentVersion = buffer.read().version;
        progressed();
    }

    void missed(Loss cause) {
        if (buffer.version() > 0 && !ending) {
            node.station().losses().add(cause, 1);
            lose(cause);
        }
    }
}

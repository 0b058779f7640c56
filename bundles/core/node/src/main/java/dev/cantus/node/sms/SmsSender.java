package dev.cantus.node.sms;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.CanFrame;
import dev.cantus.node.binding.AbstractSender;
import dev.cantus.node.binding.SenderTable;
import dev.cantus.node.delivery.EndpointRegistry;
import dev.cantus.node.spi.EndpointListener;
import dev.cantus.node.spi.FrameSource;
import dev.cantus.node.spi.Loss;
import dev.cantus.node.spi.PeriodicSender;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Contexts;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;

/** The application's side of a periodic stream: keeps the latest value, and writes it into frames. */
public final class SmsSender extends AbstractSender implements PeriodicSender {
    private final SharedBuffer buffer = new SharedBuffer();
    private final PeriodicProducer producer;
    private final long freshForNs;
    private final AtomicLong recovered = new AtomicLong();
    private volatile boolean tellsReleases;
    private volatile long sentVersion;
    private boolean ending;
    private long writtenVersion;
    private long writtenReleaseNs;

    /** With a {@code freshForNs} of 0, a value is fresh the first time that it is sent. */
    public SmsSender(
            EndpointRegistry registry,
            SenderTable table,
            Sms sms,
            FrameSource.Sink ams,
            String subject,
            Terms.Periodic terms,
            Contexts contexts,
            long freshForNs,
            EndpointListener listener) {
        super(registry, table, subject, terms, contexts, listener);
        this.producer = new PeriodicProducer(this, node, sms, ams);
        this.freshForNs = freshForNs;
    }

    @Override
    public void tellReleases() {
        tellsReleases = true;
        wakeIfDormant();
    }

    @Override
    public Result send(ByteBuffer payload, Map<String, String> attributes) {
        checkSize(payload);
        byte choice = choice(attributes);
        if (!isUsable() || terms().bytes() > CanFrame.FD_BYTES) {
            return reject(Loss.NO_STREAM, Result.CLOSED);
        }
        buffer.write(payload, choice, node.nowNs());
        wakeIfDormant();
        return Result.TAKEN;
    }

    @Override
    protected boolean isDrained() {
        return sentVersion >= buffer.version();
    }

    @Override
    protected boolean hasUseForStream() {
        return buffer.version() > 0 || tellsReleases;
    }

    /** Until the master has taken the stream out, its instances are empty frames, so that no subscriber misses them. */
    @Override
    protected boolean linger() {
        ending = true;
        tellsReleases = false;
        return true;
    }

    @Override
    protected void start(StreamInfo admitted) {
        if (node.plan() == null) {
            producer.start(admitted);
        }
    }

    @Override
    protected void update(StreamInfo changed) {
        if (node.plan() == null) {
            producer.update(changed);
        }
    }

    @Override
    protected void stop(boolean forGood) {
        producer.stop();
    }

    public void release(long releaseNs) {
        if (tellsReleases) {
            deliveries.sendRelease(this, releaseNs);
        }
    }

    /** Takes the latest value for the next frame, and returns false if the application has yet to give one. */
    public boolean takeValue() {
        return buffer.read().version > 0;
    }

    /** Returns whether the value that was taken has yet to be sent. */
    boolean isRenewed() {
        return buffer.held().version > sentVersion;
    }

    public boolean isFresh(long nowNs) {
        return freshForNs == 0 ? isRenewed() : nowNs - buffer.held().writtenNs < freshForNs;
    }

    public void write(BusParameters bus, CanFrame frame, int priority, long releaseNs) {
        StreamInfo stream = requireNonNull(stream());
        SharedBuffer.Value value = buffer.held();
        bus.reset(frame, Identifier.of(priority, stream.node(), stream.tag()), ending ? 0 : stream.frameBytes());
        System.arraycopy(value.bytes, 0, frame.data(), 0, frame.length());
        writtenVersion = ending ? 0 : value.version;
        writtenReleaseNs = releaseNs;
    }

    public void sent(long endNs) {
        if (writtenVersion > 0) {
            sentVersion = writtenVersion;
            recordSent(endNs - writtenReleaseNs);
            progressed();
        }
    }

    void recovered() {
        recovered.lazySet(recovered.get() + 1);
    }

    @Override
    public long recoveredInstances() {
        return recovered.get();
    }

    /** A redundant publisher has sent this instance, so the value counts as gone. */
    public void yielded() {
        sentVersion = buffer.read().version;
        progressed();
    }

    public void missed(Loss cause) {
        if (buffer.version() > 0 && !ending) {
            node.losses().add(cause, 1);
            lose(cause);
        }
    }
}

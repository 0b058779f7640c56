package dev.cantus.node.ams;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.node.binding.AbstractSender;
import dev.cantus.node.binding.SenderTable;
import dev.cantus.node.delivery.EndpointRegistry;
import dev.cantus.node.spi.EndpointListener;
import dev.cantus.node.spi.Loss;
import dev.cantus.node.spi.QueuedSender;
import dev.cantus.protocol.Contexts;
import dev.cantus.protocol.Envelope;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.jctools.queues.SpscArrayQueue;

/** The sender of a sporadic, soft or bulk stream: packs each event on the publishing thread, for a bounded queue. */
public final class AmsSender extends AbstractSender implements QueuedSender {

    /** So many buffers are made at the start, if the events are small. Any further one is made once, when it is needed. */
    static final int STOCKED_EVENTS = 16;

    private final Ams ams;
    private final SendQueue queue;
    private final int capacity;
    private final Queue<OutgoingEvent> spare;
    private final AtomicInteger waiting = new AtomicInteger();
    private final AtomicLong taken = new AtomicLong();
    private final QueuedBytes queuedBytes;
    private final CRC32 crc = new CRC32();
    private volatile long lastTakenNs = Long.MIN_VALUE;

    public AmsSender(
            EndpointRegistry registry,
            SenderTable table,
            Ams ams,
            String subject,
            Terms terms,
            Contexts contexts,
            int capacity,
            EndpointListener listener) {
        super(registry, table, subject, terms, contexts, listener);
        this.ams = ams;
        this.queue = new SendQueue(this, node, ams, deliveries);
        this.capacity = capacity;
        this.queuedBytes = new QueuedBytes(ams.queuedBytes);
        this.spare = new SpscArrayQueue<>(capacity);
        Stream.generate(() -> new OutgoingEvent(queue, Envelope.length(1, terms.bytes())))
                .limit(terms.bytes() > CanFrame.FD_BYTES ? 0 : Math.min(capacity, STOCKED_EVENTS))
                .forEach(spare::add);
    }

    @Override
    public long taken() {
        return taken.get();
    }

    @Override
    public int waiting() {
        return waiting.get();
    }

    @Override
    public Result send(ByteBuffer payload, Map<String, String> attributes) {
        return send(payload, attributes, AS_ANNOUNCED, AS_ANNOUNCED);
    }

    @Override
    public synchronized Result send(
            ByteBuffer payload, Map<String, String> attributes, long deadlineNs, long expiryNs) {
        checkSize(payload);
        boolean hard = terms() instanceof Terms.Sporadic;
        byte choice = hard ? choice(attributes) : 0;
        byte[] header =
                hard || (terms() instanceof Terms.Soft && attributes.isEmpty()) ? null : Envelope.encode(attributes);
        long nowNs = node.nowNs();
        Result result = admit(nowNs, payload.remaining());
        if (result != Result.TAKEN) {
            return result;
        }

        OutgoingEvent event = spare.poll();
        event = event != null ? event : new OutgoingEvent(queue, 0);
        event.enveloped = header != null;
        if (header != null) {
            event.fill(
                    payload,
                    Envelope.payloadOffset(header.length),
                    Envelope.length(header.length, payload.remaining()));
            Envelope.seal(event.bytes, header, payload.remaining(), crc);
        } else {
            event.fill(payload, 0, payload.remaining() + 1);
            event.bytes[payload.remaining()] = choice;
        }
        event.attributes = attributes;
        setTimes(event, nowNs, deadlineNs, expiryNs);
        lastTakenNs = nowNs;
        taken.incrementAndGet();
        waiting.incrementAndGet();
        commands.enqueue(event);
        return Result.TAKEN;
    }

    public SendQueue queue() {
        return queue;
    }

    @Override
    protected boolean isDrained() {
        return waiting.get() == 0;
    }

    @Override
    protected void start(StreamInfo admitted) {
        if (terms() instanceof Terms.Sporadic) {
            lastTakenNs = Math.max(lastTakenNs, ams.keepAlives().lastEventNs(subject()));
        }
        update(admitted);
        ams.add(queue);
    }

    @Override
    protected void update(StreamInfo changed) {
        if (terms() instanceof Terms.Sporadic) {
            ams.keepAlives().update(changed, true);
        }
    }

    @Override
    protected void stop(boolean forGood) {
        StreamInfo admitted = stream();
        if (admitted != null && terms() instanceof Terms.Sporadic) {
            ams.keepAlives().update(admitted, false);
            ams.keepAlives().rememberLastEvent(subject(), lastTakenNs);
        }
        queue.interrupt(forGood);
    }

    /** On the bus thread: an event has left the queue, sent or not. */
    void finished(OutgoingEvent event) {
        queuedBytes.giveBack(event.payloadLength);
        event.release(spare.size() < STOCKED_EVENTS);
        spare.offer(event);
        waiting.decrementAndGet();
        commands.eventQuota().giveBack();
        progressed();
    }

    private Result admit(long nowNs, int bytes) {
        if (!isUsable()) {
            return reject(Loss.NO_STREAM, Result.CLOSED);
        }
        if (terms() instanceof Terms.Sporadic) {
            StreamInfo admitted = status().stream();
            if (admitted == null) {
                return reject(Loss.NO_STREAM, Result.NOT_READY);
            }
            if (nowNs - ((Terms.Sporadic) admitted.terms()).minIntervalNs() < lastTakenNs) {
                return reject(Loss.TOO_SOON, Result.TOO_SOON);
            }
        }
        if (waiting.get() >= capacity || !queuedBytes.take(bytes)) {
            return reject(Loss.SEND_QUEUE_FULL, Result.QUEUE_FULL);
        }
        if (!commands.eventQuota().take()) {
            queuedBytes.giveBack(bytes);
            return reject(Loss.SEND_QUEUE_FULL, Result.QUEUE_FULL);
        }
        return Result.TAKEN;
    }

    private void setTimes(OutgoingEvent event, long nowNs, long deadlineNs, long expiryNs) {
        StreamInfo admitted = status().stream();
        Terms current = admitted != null ? admitted.terms() : terms();
        event.publishedNs = nowNs;
        event.deadlineNs = CanPort.NEVER;
        event.expiryNs = CanPort.NEVER;
        if (current instanceof Terms.Sporadic sporadic) {
            event.deadlineNs = nowNs + sporadic.deadlineNs();
        } else if (current instanceof Terms.Soft soft) {
            event.deadlineNs = nowNs + (deadlineNs == AS_ANNOUNCED ? soft.deadlineNs() : deadlineNs);
            long lifeNs = expiryNs == AS_ANNOUNCED ? soft.expiryNs() : expiryNs;
            event.expiryNs = lifeNs == Terms.Soft.NO_EXPIRY ? CanPort.NEVER : nowNs + lifeNs;
        }
    }
}

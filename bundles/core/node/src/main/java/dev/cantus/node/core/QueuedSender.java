package dev.cantus.node.core;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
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
public final class QueuedSender extends Sender {
    /** Stands for the channel's own deadline or expiry. */
    public static final long AS_ANNOUNCED = -1;

    /** So many parcels are made at the start, if the events are small. Any further one is made once, when it is needed. */
    static final int STOCKED_PARCELS = 16;

    private final SendQueue queue;
    private final int capacity;
    private final Queue<Parcel> spare;
    private final AtomicInteger waiting = new AtomicInteger();
    private final AtomicLong taken = new AtomicLong();
    private final CRC32 crc = new CRC32();
    private volatile long lastTakenNs = Long.MIN_VALUE;

    QueuedSender(Node node, String subject, Terms terms, Contexts contexts, int capacity, EndpointListener listener) {
        super(node, subject, terms, contexts, listener);
        this.queue = new SendQueue(this);
        this.capacity = capacity;
        this.spare = new SpscArrayQueue<>(capacity);
        Stream.generate(() -> new Parcel(queue, Envelope.length(1, terms.bytes())))
                .limit(terms.bytes() > CanFrame.FD_BYTES ? 0 : Math.min(capacity, STOCKED_PARCELS))
                .forEach(spare::add);
    }

    /** Returns how many events it has taken. */
    public long taken() {
        return taken.get();
    }

    /** Returns how many events are waiting to be sent. */
    public int waiting() {
        return waiting.get();
    }

    @Override
    public SendResult send(ByteBuffer payload, Map<String, String> attributes) {
        return send(payload, attributes, AS_ANNOUNCED, AS_ANNOUNCED);
    }

    /** Takes a soft event with a deadline and an expiry of its own, counted from now. Publishers take turns here. */
    public synchronized SendResult send(
            ByteBuffer payload, Map<String, String> attributes, long deadlineNs, long expiryNs) {
        checkSize(payload);
        boolean hard = terms() instanceof Terms.Sporadic;
        byte choice = hard ? choice(attributes) : 0;
        byte[] header =
                hard || (terms() instanceof Terms.Soft && attributes.isEmpty()) ? null : Envelope.encode(attributes);
        long nowNs = node.station().nowNs();
        SendResult result = admit(nowNs);
        if (result != SendResult.TAKEN) {
            return result;
        }

        Parcel parcel = spare.poll();
        parcel = parcel != null ? parcel : new Parcel(queue, 0);
        parcel.enveloped = header != null;
        if (header != null) {
            parcel.fill(
                    payload,
                    Envelope.payloadOffset(header.length),
                    Envelope.length(header.length, payload.remaining()));
            Envelope.seal(parcel.bytes, header, payload.remaining(), crc);
        } else {
            parcel.fill(payload, 0, payload.remaining() + 1);
            parcel.bytes[payload.remaining()] = choice;
        }
        parcel.attributes = attributes;
        setTimes(parcel, nowNs, deadlineNs, expiryNs);
        lastTakenNs = nowNs;
        taken.incrementAndGet();
        waiting.incrementAndGet();
        node.station().submit(parcel);
        return SendResult.TAKEN;
    }

    SendQueue queue() {
        return queue;
    }

    @Override
    boolean isDrained() {
        return waiting.get() == 0;
    }

    @Override
    void start(StreamInfo admitted) {
        if (terms() instanceof Terms.Sporadic) {
            lastTakenNs = Math.max(lastTakenNs, node.leases().lastEventNs(subject()));
        }
        update(admitted);
        node.ams().add(queue);
    }

    @Override
    void update(StreamInfo changed) {
        if (terms() instanceof Terms.Sporadic) {
            node.leases().update(changed, true);
        }
    }

    @Override
    void stop(boolean forGood) {
        StreamInfo admitted = stream();
        if (admitted != null && terms() instanceof Terms.Sporadic) {
            node.leases().update(admitted, false);
            node.leases().rememberLastEvent(subject(), lastTakenNs);
        }
        queue.interrupt(forGood);
    }

    /** On the bus thread: an event has left the queue, sent or not. */
    void finished(Parcel parcel) {
        parcel.release();
        spare.offer(parcel);
        waiting.decrementAndGet();
        node.station().parcelFinished();
        progressed();
    }

    private SendResult admit(long nowNs) {
        if (!isUsable()) {
            return reject(Loss.NO_STREAM, SendResult.CLOSED);
        }
        if (terms() instanceof Terms.Sporadic) {
            StreamInfo admitted = status().stream();
            if (admitted == null) {
                return reject(Loss.NO_STREAM, SendResult.NOT_READY);
            }
            if (nowNs - ((Terms.Sporadic) admitted.terms()).minIntervalNs() < lastTakenNs) {
                return reject(Loss.TOO_SOON, SendResult.TOO_SOON);
            }
        }
        if (waiting.get() >= capacity || !node.station().reserveParcel()) {
            return reject(Loss.SEND_QUEUE_FULL, SendResult.QUEUE_FULL);
        }
        return SendResult.TAKEN;
    }

    private void setTimes(Parcel parcel, long nowNs, long deadlineNs, long expiryNs) {
        StreamInfo admitted = status().stream();
        Terms current = admitted != null ? admitted.terms() : terms();
        parcel.publishedNs = nowNs;
        parcel.deadlineNs = CanPort.NEVER;
        parcel.expiryNs = CanPort.NEVER;
        if (current instanceof Terms.Sporadic sporadic) {
            parcel.deadlineNs = nowNs + sporadic.deadlineNs();
        } else if (current instanceof Terms.Soft soft) {
            parcel.deadlineNs = nowNs + (deadlineNs == AS_ANNOUNCED ? soft.deadlineNs() : deadlineNs);
            long lifeNs = expiryNs == AS_ANNOUNCED ? soft.expiryNs() : expiryNs;
            parcel.expiryNs = lifeNs == Terms.Soft.NO_EXPIRY ? CanPort.NEVER : nowNs + lifeNs;
        }
    }
}

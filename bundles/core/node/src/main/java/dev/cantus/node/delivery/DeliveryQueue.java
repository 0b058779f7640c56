package dev.cantus.node.delivery;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.node.spi.BusEvent;
import dev.cantus.node.spi.Loss;
import dev.cantus.node.spi.LossCounters;
import dev.cantus.node.spi.Node;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import org.jctools.queues.MpscArrayQueue;
import org.jctools.queues.SpscChunkedArrayQueue;
import org.jspecify.annotations.Nullable;

/**
 * Carries events, losses and changes of status from the bus thread to the endpoints' listeners. All that allocates or
 * takes long happens on the delivery thread: building events, reassembly and checksums. Hard events and releases go past it,
 * to their listener's {@link HardInbox}, where there is one.
 */
public final class DeliveryQueue {
    private static final int MAX_RECORDS = 16_384;

    private static final int STOCKED_RECORDS = 256;

    /** Room for every record, and for each flagged endpoint of many nodes. */
    private static final int MAX_ITEMS = 1 << 23;

    /** The fragments of a bulk event are left to gather for so long, since a wake-up costs far more than one of them. */
    private static final long GATHERING_NS = 2_000_000;

    private final Queue<Object> items = new SpscChunkedArrayQueue<>(1024, MAX_ITEMS);
    private final Queue<DeliveryRecord> spare = new MpscArrayQueue<>(MAX_RECORDS);
    private final Reassembler reassembly = new Reassembler();
    private int records;
    private boolean urgent;
    private boolean hasFragments;
    private long nextWakeUpNs = CanPort.NEVER;

    /** Returns one for a thread of its own, which can be some cycles late before the bus thread has to allocate a record. */
    public static DeliveryQueue stocked() {
        DeliveryQueue queue = new DeliveryQueue();
        for (; queue.records < STOCKED_RECORDS; queue.records++) {
            queue.spare.add(new DeliveryRecord(queue));
        }
        return queue;
    }

    /** Returns whether there is anything to deliver. */
    public boolean hasWork() {
        return !items.isEmpty();
    }

    /** On the bus thread, after a pass: returns whether the delivery thread is to be woken now. */
    public boolean takeWakeUp(long nowNs) {
        nextWakeUpNs = hasFragments ? Math.min(nextWakeUpNs, nowNs + GATHERING_NS) : nextWakeUpNs;
        boolean due = urgent || nowNs >= nextWakeUpNs;
        nextWakeUpNs = due ? CanPort.NEVER : nextWakeUpNs;
        urgent = false;
        hasFragments = false;
        return due;
    }

    /** On the bus thread: returns by when {@link #takeWakeUp} must be asked again. */
    public long nextWakeUpNs() {
        return nextWakeUpNs;
    }

    /** On the delivery thread: delivers all that waits. Call it at least once a second. */
    public void deliver(long nowNs) {
        for (Object next = items.poll(); next != null; next = items.poll()) {
            if (next instanceof AbstractEndpoint flagged) {
                flagged.tellListener();
            } else {
                ((Runnable) next).run();
            }
        }
        reassembly.dropAbandoned(nowNs);
    }

    /** Returns an empty record, or null if delivery is too far behind. */
    @Nullable
    public DeliveryRecord claim() {
        DeliveryRecord record = spare.poll();
        if (record == null && records < MAX_RECORDS) {
            records++;
            return new DeliveryRecord(this);
        }
        return record;
    }

    public void send(DeliveryRecord record) {
        boolean bulk = record.kind == DeliveryRecord.Kind.FRAGMENT
                && requireNonNull(record.source).stream().terms() instanceof Terms.Bulk;
        hasFragments |= bulk;
        urgent |= !bulk;
        items.add(record);
    }

    void send(AbstractEndpoint flagged) {
        urgent = true;
        items.add(flagged);
    }

    public void send(Runnable answer) {
        urgent = true;
        items.add(answer);
    }

    public void sendDeviceFrame(
            LossCounters losses, String subject, List<Receiver> receivers, CanFrame frame, long endNs) {
        DeliveryRecord record = claimFor(losses, receivers);
        if (record != null) {
            record.subject = subject;
            send(record.toReceivers(DeliveryRecord.Kind.DEVICE, null, receivers, frame, endNs, 0));
        }
    }

    public void sendDeviceMessage(LossCounters losses, List<Receiver> receivers, BusEvent message) {
        DeliveryRecord record = claimFor(losses, receivers);
        if (record != null) {
            record.whole = message;
            send(record.toReceivers(DeliveryRecord.Kind.DEVICE, null, receivers, null, message.timeNs(), 0));
        }
    }

    private @Nullable DeliveryRecord claimFor(LossCounters losses, List<Receiver> receivers) {
        DeliveryRecord record = claim();
        if (record == null) {
            losses.add(Loss.DELIVERY_OVERRUN, 1);
            receivers.forEach(receiver -> receiver.lose(Loss.DELIVERY_OVERRUN));
        }
        return record;
    }

    public void sendRelease(AbstractEndpoint sender, long releaseNs) {
        DeliveryRecord record = claim();
        if (record != null) {
            record.toSender(DeliveryRecord.Kind.RELEASE, sender).dueNs = releaseNs;
        }
        sendHard(sender, record);
    }

    /** Sends a hard event, or the news that one is missing, to each receiver that wants it at this time. */
    public void sendHard(
            DeliveryRecord.Kind kind,
            ConsumedStream source,
            List<Receiver> receivers,
            @Nullable CanFrame frame,
            long timeNs,
            long latencyNs,
            long dueNs) {
        source.nodeLosses().add(Loss.MISSING, kind == DeliveryRecord.Kind.MISSING && !receivers.isEmpty() ? 1 : 0);
        for (int i = 0; i < receivers.size(); i++) {
            Receiver receiver = receivers.get(i);
            if (kind != (receiver.onArrival() ? DeliveryRecord.Kind.DUE_EVENT : DeliveryRecord.Kind.EARLY_EVENT)) {
                DeliveryRecord record = claim();
                if (record != null) {
                    record.toReceivers(kind, source, receiver.alone, frame, timeNs, latencyNs).dueNs = dueNs;
                }
                sendHard(receiver, record);
            }
        }
    }

    /** Counts an event as not sent, and returns a record to describe it in, or null if it can only be counted. */
    public @Nullable DeliveryRecord claimUnsent(AbstractEndpoint sender, Loss loss) {
        DeliveryRecord record = claim();
        if (record == null) {
            sender.lose(loss);
            return null;
        }
        sender.losses().add(loss, 1);
        record.loss = loss;
        return record.toSender(DeliveryRecord.Kind.UNSENT, sender);
    }

    void deliverAndReuse(DeliveryRecord record) {
        try {
            deliver(record);
        } finally {
            reuse(record);
        }
    }

    private void reuse(DeliveryRecord record) {
        record.clear();
        spare.offer(record);
    }

    private void sendHard(AbstractEndpoint to, @Nullable DeliveryRecord record) {
        if (record != null && to.hardInbox == null) {
            send(record);
        } else if (record == null || !requireNonNull(to.hardInbox).offer(record)) {
            if (record != null) {
                reuse(record);
            }
            to.node.losses().add(Loss.DELIVERY_OVERRUN, 1);
            to.lose(Loss.DELIVERY_OVERRUN);
        }
    }

    private void deliver(DeliveryRecord record) {
        switch (record.kind) {
            case EVENT, EARLY_EVENT, DUE_EVENT -> deliverEvent(record, requireNonNull(record.source));
            case MISSING -> tellReceivers(requireNonNull(record.source), record.receivers, Loss.MISSING);
            case FRAGMENT -> reassembly.add(record, requireNonNull(record.source));
            case STREAM_ENDED -> reassembly.end(requireNonNull(record.source), record.receivers);
            case DEVICE -> {
                BusEvent message = record.whole != null
                        ? record.whole
                        : new BusEvent(
                                record.subject,
                                Node.NO_NUMBER,
                                payload(record, record.length),
                                Map.of(),
                                "",
                                true,
                                record.timeNs,
                                0,
                                Terms.Soft.NO_EXPIRY);
                record.receivers.stream()
                        .filter(Receiver::isListening)
                        .forEach(receiver -> receiver.listener.onMessage(message));
            }
            case RELEASE -> requireNonNull(record.sender).listener.onRelease(record.dueNs);
            case UNSENT -> {
                AbstractEndpoint sender = requireNonNull(record.sender);
                int self = sender.node.membership().number();
                Map<String, String> attributes = record.contexts.with(record.attributes);
                sender.listener.onUnsent(
                        record.loss,
                        new BusEvent(
                                sender.subject(),
                                self,
                                payload(record, record.length),
                                attributes,
                                record.contexts.layout(),
                                true,
                                record.timeNs,
                                0,
                                record.expiryNs));
            }
        }
    }

    private static void deliverEvent(DeliveryRecord record, ConsumedStream source) {
        StreamInfo stream = source.stream();
        List<Map<String, String>> choices = stream.contexts().choices();
        int choice = choices.isEmpty() ? 0 : record.data[stream.terms().bytes()] & 0xFF;
        if (choice > choices.size()) {
            tellLoss(source, record.receivers, Loss.DAMAGED);
            return;
        }
        Map<String, String> attributes = stream.contexts().with(choice == 0 ? Map.of() : choices.get(choice - 1));
        BusEvent message = new BusEvent(
                source.subject(),
                stream.node(),
                payload(record, stream.terms().bytes()),
                attributes,
                stream.contexts().layout(),
                record.fresh,
                record.timeNs,
                record.latencyNs,
                BusEvent.expiryOf(stream.terms()),
                record.dueNs);
        for (Receiver receiver : record.receivers) {
            if (receiver.isListening()) {
                receiver.listener.onMessage(message);
            }
        }
    }

    static void tellLoss(ConsumedStream source, List<Receiver> receivers, Loss loss) {
        source.nodeLosses().add(loss, receivers.isEmpty() ? 0 : 1);
        tellReceivers(source, receivers, loss);
    }

    private static void tellReceivers(ConsumedStream source, List<Receiver> receivers, Loss loss) {
        for (Receiver receiver : receivers) {
            if (receiver.isListening()) {
                receiver.losses().add(loss, 1);
                receiver.listener.onLoss(loss, source.stream().node(), 1);
            }
        }
    }

    private static ByteBuffer payload(DeliveryRecord record, int length) {
        return ByteBuffer.wrap(Arrays.copyOf(record.data, length)).asReadOnlyBuffer();
    }
}

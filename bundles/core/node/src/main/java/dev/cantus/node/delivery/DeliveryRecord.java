package dev.cantus.node.delivery;

import dev.cantus.can.CanFrame;
import dev.cantus.node.spi.BusEvent;
import dev.cantus.node.spi.Loss;
import dev.cantus.protocol.Contexts;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One event, loss or release on its way from the bus thread, in a buffer that is handed back for reuse. */
public final class DeliveryRecord implements Runnable {
    public enum Kind {
        /** A sporadic or soft event in one frame. */
        EVENT,
        /** A periodic event, as it arrives. */
        EARLY_EVENT,
        /** A periodic event, at its deadline. */
        DUE_EVENT,
        MISSING,
        FRAGMENT,
        STREAM_ENDED,
        /** A frame of a plain device. */
        DEVICE,
        RELEASE,
        UNSENT
    }

    private final DeliveryQueue queue;
    final byte[] data = new byte[CanFrame.FD_BYTES];
    Kind kind = Kind.EVENT;

    @Nullable
    ConsumedStream source;

    List<Receiver> receivers = List.of();

    @Nullable
    AbstractEndpoint sender;

    /** A device's message that is more than this record's frame. */
    @Nullable
    BusEvent whole;

    String subject = "";
    Loss loss = Loss.MISSING;
    Map<String, String> attributes = Map.of();
    Contexts contexts = Contexts.NONE;
    long expiryNs;
    int length;
    boolean fresh;
    long timeNs;
    long latencyNs;
    long dueNs;

    DeliveryRecord(DeliveryQueue queue) {
        this.queue = queue;
    }

    /** Delivers it, and hands it back. */
    @Override
    public void run() {
        queue.deliverAndReuse(this);
    }

    public DeliveryRecord toReceivers(
            Kind kind,
            @Nullable ConsumedStream source,
            List<Receiver> receivers,
            @Nullable CanFrame frame,
            long timeNs,
            long latencyNs) {
        this.kind = kind;
        this.source = source;
        this.receivers = receivers;
        this.timeNs = timeNs;
        this.latencyNs = latencyNs;
        this.dueNs = BusEvent.NOT_HARD;
        if (frame != null) {
            int priority = Identifier.priority(frame.id());
            fresh = priority != Priority.STALE && priority != Priority.SUPPORT_STALE;
            length = frame.length();
            System.arraycopy(frame.data(), 0, data, 0, length);
        }
        return this;
    }

    DeliveryRecord toSender(Kind kind, AbstractEndpoint sender) {
        this.kind = kind;
        this.sender = sender;
        return this;
    }

    /** Describes the event that was not sent. */
    public DeliveryRecord about(Contexts contexts, Map<String, String> attributes, long publishedNs, long expiryNs) {
        this.contexts = contexts;
        this.attributes = attributes;
        this.timeNs = publishedNs;
        this.expiryNs = expiryNs;
        return this;
    }

    /** Takes as much of that event's payload as a frame holds. */
    public DeliveryRecord withPayload(byte[] bytes, int offset, int count) {
        length = Math.min(count, data.length);
        System.arraycopy(bytes, offset, data, 0, length);
        return this;
    }

    /** Lets go of the endpoints, which would otherwise keep a stopped bundle's classes alive. */
    void clear() {
        whole = null;
        source = null;
        sender = null;
        receivers = List.of();
    }
}

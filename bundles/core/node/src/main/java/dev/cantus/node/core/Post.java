package dev.cantus.node.core;

import dev.cantus.can.CanFrame;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One piece of news from the bus thread, in a buffer that the courier hands back for reuse. */
final class Post {
    enum Kind {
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

    final byte[] data = new byte[CanFrame.FD_BYTES];
    Kind kind = Kind.EVENT;

    @Nullable
    Watch watch;

    List<Receiver> receivers = List.of();

    @Nullable
    Sender sender;

    String subject = "";
    Loss loss = Loss.MISSING;
    Map<String, String> attributes = Map.of();
    int length;
    boolean fresh;
    long timeNs;
    long latencyNs;

    Post toReceivers(
            Kind kind,
            @Nullable Watch watch,
            List<Receiver> receivers,
            @Nullable CanFrame frame,
            long timeNs,
            long latencyNs) {
        this.kind = kind;
        this.watch = watch;
        this.receivers = receivers;
        this.timeNs = timeNs;
        this.latencyNs = latencyNs;
        if (frame != null) {
            int priority = Identifier.priority(frame.id());
            fresh = priority != Priority.STALE && priority != Priority.SUPPORT_STALE;
            length = frame.length();
            System.arraycopy(frame.data(), 0, data, 0, length);
        }
        return this;
    }

    Post toSender(Kind kind, Sender sender) {
        this.kind = kind;
        this.sender = sender;
        return this;
    }

    Post aboutUnsent(Loss loss, Parcel parcel) {
        this.loss = loss;
        attributes = parcel.attributes;
        timeNs = parcel.publishedNs;
        length = Math.min(parcel.payloadLength, data.length);
        System.arraycopy(parcel.bytes, parcel.payloadOffset, data, 0, length);
        return this;
    }

    /** Lets go of the endpoints, which would otherwise keep a stopped bundle's classes alive. */
    void clear() {
        watch = null;
        sender = null;
        receivers = List.of();
    }
}

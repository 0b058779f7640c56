package dev.cantus.channels;

import dev.cantus.api.Bulk;
import dev.cantus.api.Event;
import dev.cantus.api.EventChannel;
import dev.cantus.api.FaultHandler;
import dev.cantus.api.Periodic;
import dev.cantus.api.Soft;
import dev.cantus.api.Sporadic;
import dev.cantus.api.TypedChannel;
import dev.cantus.api.TypedPublisher;
import dev.cantus.can.CanFrame;
import dev.cantus.channels.records.RecordCodec;
import dev.cantus.protocol.Contexts;
import dev.cantus.protocol.Names;
import dev.cantus.protocol.layout.PayloadLayout;

/** A typed channel: announces the record's layout with a stream of raw bytes, and has its subscriptions check that. */
record RecordChannel<T extends Record>(Channels owner, String subject, RecordCodec<T> codec, int size)
        implements TypedChannel<T> {

    static <T extends Record> RecordChannel<T> of(Channels owner, String subject, Class<T> type) {
        RecordCodec<T> codec = new RecordCodec<>(type);
        return new RecordChannel<>(
                owner,
                Names.check("subject", subject),
                codec,
                codec.layout().orElseThrow().eventBytes());
    }

    @Override
    public TypedChannel<T> bytes(int bytes) {
        if (bytes < layout().bytes()) {
            throw new IllegalArgumentException(takes() + ", not " + bytes);
        }
        return new RecordChannel<>(owner, subject, codec, bytes);
    }

    @Override
    public TypedPublisher.OfPeriodic<T> announce(Periodic terms, FaultHandler faults) {
        Periodic typed = terms.bytes(frameBytes()).attribute(Contexts.LAYOUT, layout().onTheWire());
        return new RecordPublisher.WithPeriod<>(owner.hardRealTime(subject).announce(typed, faults), codec, size);
    }

    @Override
    public TypedPublisher.OfSporadic<T> announce(Sporadic terms, FaultHandler faults) {
        Sporadic typed = terms.bytes(frameBytes()).attribute(Contexts.LAYOUT, layout().onTheWire());
        return new RecordPublisher.WithMinInterval<>(owner.hardRealTime(subject).announce(typed, faults), codec, size);
    }

    @Override
    public TypedPublisher<T> announce(Soft terms, FaultHandler faults) {
        Soft typed = terms.bytes(frameBytes()).attribute(Contexts.LAYOUT, layout().onTheWire());
        return new RecordPublisher<>(owner.softRealTime(subject).announce(typed, faults), codec, size);
    }

    @Override
    public TypedPublisher<T> announce(Bulk terms, FaultHandler faults) {
        Bulk typed = terms.bytes(size).attribute(Contexts.LAYOUT, layout().onTheWire());
        return new RecordPublisher<>(owner.nonRealTime(subject).announce(typed, faults), codec, size);
    }

    @Override
    public EventChannel events() {
        PayloadLayout layout = layout();
        return new Channel(owner, subject) {
            @Override
            void attach(SubscriptionHandle subscription) {
                subscription.subscribe(null, layout);
            }
        };
    }

    /** The master knows nothing of a local publisher, so the fields are compared here too. */
    @Override
    public T valueOf(Event event) {
        byte[] payload = event.payload();
        if (event instanceof DeliveredEvent delivered) {
            codec.requireAgreement(delivered.message().layout());
        }
        return codec.decode(payload);
    }

    private PayloadLayout layout() {
        return codec.layout().orElseThrow();
    }

    /** The master refuses what does not fit a frame of its bus. This is for what fits none. */
    private int frameBytes() {
        if (size > CanFrame.FD_BYTES) {
            throw new IllegalArgumentException(
                    takes() + ", and a frame holds 8, or 64 on CAN FD; a non real-time channel carries more");
        }
        return size;
    }

    private String takes() {
        return "the record of %s takes %d bytes (%s)".formatted(subject, layout().bytes(), layout().arithmetic());
    }
}

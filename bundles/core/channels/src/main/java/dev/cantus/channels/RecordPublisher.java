package dev.cantus.channels;

import dev.cantus.api.Outcome;
import dev.cantus.api.PeriodicPublisher;
import dev.cantus.api.Publisher;
import dev.cantus.api.SporadicPublisher;
import dev.cantus.api.TypedPublisher;
import dev.cantus.channels.records.RecordCodec;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Encodes each record into one payload that it keeps, for a publisher of raw bytes. */
class RecordPublisher<T extends Record, P extends Publisher> implements TypedPublisher<T> {
    final P raw;
    private final RecordCodec<T> codec;
    private final byte[] payload;
    private final ByteBuffer buffer;

    RecordPublisher(P raw, RecordCodec<T> codec, int size) {
        this.raw = raw;
        this.codec = codec;
        this.payload = new byte[size];
        this.buffer = ByteBuffer.wrap(payload);
    }

    @Override
    public Outcome publish(T value, Map<String, String> attributes) {
        synchronized (payload) {
            codec.write(value, payload);
            return raw.publish(buffer, attributes);
        }
    }

    @Override
    public Outcome publish(byte[] bytes) {
        return raw.publish(bytes);
    }

    @Override
    public Outcome publish(ByteBuffer bytes, Map<String, String> attributes) {
        return raw.publish(bytes, attributes);
    }

    @Override
    public boolean flush(Duration timeout) throws InterruptedException {
        return raw.flush(timeout);
    }

    @Override
    public String subject() {
        return raw.subject();
    }

    @Override
    public State state() {
        return raw.state();
    }

    @Override
    public CompletableFuture<Void> ready() {
        return raw.ready();
    }

    @Override
    public void close() {
        raw.close();
    }

    static final class WithPeriod<T extends Record> extends RecordPublisher<T, PeriodicPublisher>
            implements TypedPublisher.OfPeriodic<T> {
        WithPeriod(PeriodicPublisher raw, RecordCodec<T> codec, int size) {
            super(raw, codec, size);
        }

        @Override
        public void onRelease(Runnable action) {
            raw.onRelease(action);
        }

        @Override
        public CompletableFuture<Void> change(Duration period, Duration deadline) {
            return raw.change(period, deadline);
        }

        @Override
        public Optional<Duration> period() {
            return raw.period();
        }
    }

    static final class WithMinInterval<T extends Record> extends RecordPublisher<T, SporadicPublisher>
            implements TypedPublisher.OfSporadic<T> {
        WithMinInterval(SporadicPublisher raw, RecordCodec<T> codec, int size) {
            super(raw, codec, size);
        }

        @Override
        public CompletableFuture<Void> change(Duration minInterval, Duration deadline) {
            return raw.change(minInterval, deadline);
        }
    }
}

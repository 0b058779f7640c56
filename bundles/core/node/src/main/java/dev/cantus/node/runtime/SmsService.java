package dev.cantus.node.runtime;

import dev.cantus.node.SynchronousMessaging;
import dev.cantus.node.spi.BusEvent;
import dev.cantus.node.spi.Endpoint;
import dev.cantus.node.spi.EndpointListener;
import dev.cantus.node.spi.PeriodicSender;
import dev.cantus.node.spi.Sender;
import dev.cantus.protocol.ChannelClass;
import dev.cantus.protocol.Contexts;
import dev.cantus.protocol.Terms;
import dev.cantus.support.thread.TimedWait;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The SMS for those who use it without channels. */
final class SmsService implements SynchronousMessaging {
    private final BundleEndpoints endpoints;

    SmsService(BundleEndpoints endpoints) {
        this.endpoints = endpoints;
    }

    @Override
    public Producer produce(String subject, int bytes, Duration period, Duration deadline, Duration refreshness) {
        Terms.Periodic terms =
                new Terms.Periodic(bytes, period.toNanos(), deadline.toNanos(), Terms.Periodic.OPEN_PHASE, 0);
        long freshForNs = Math.max(1, TimeUnit.NANOSECONDS.convert(refreshness));
        PeriodicSender sender = endpoints.keep(
                endpoints.facade().produce(subject, terms, Contexts.NONE, freshForNs, new EndpointListener() {}));
        return new Producer() {
            @Override
            public boolean write(byte[] data) {
                return sender.send(ByteBuffer.wrap(data), Map.of()) == Sender.Result.TAKEN;
            }

            @Override
            public boolean writeInStep(byte[] data, Duration timeout) throws InterruptedException {
                return write(data) && sender.flush(timeout);
            }

            @Override
            public boolean awaitReady(Duration timeout) throws InterruptedException {
                return BundleEndpoints.awaitReady(sender, timeout);
            }

            @Override
            public void close() {
                endpoints.close(sender);
            }
        };
    }

    @Override
    public Consumer consume(String subject, Duration promptness) {
        return new Buffer(subject, TimeUnit.NANOSECONDS.convert(promptness));
    }

    private final class Buffer implements Consumer, EndpointListener {
        private final long promptnessNs;
        private final Endpoint receiver;
        private @Nullable BusEvent latest;
        private long received;
        private boolean closed;

        Buffer(String subject, long promptnessNs) {
            this.promptnessNs = promptnessNs;
            this.receiver = endpoints.keep(endpoints.facade().subscribe(subject, ChannelClass.HRT, true, this));
        }

        @Override
        public synchronized void onMessage(BusEvent message) {
            latest = message;
            received++;
            notifyAll();
        }

        @Override
        public synchronized Optional<Sample> read() {
            return Optional.ofNullable(latest)
                    .map(message -> new Sample(
                            new ReceivedDatagram(message),
                            message.fresh(),
                            endpoints.facade().nowNs() - message.timeNs() < promptnessNs));
        }

        @Override
        public synchronized Optional<Sample> readInStep(Duration timeout) throws InterruptedException {
            long before = received;
            TimedWait.await(this, () -> received > before || closed, timeout);
            return received > before ? read() : Optional.empty();
        }

        @Override
        public boolean awaitReady(Duration timeout) throws InterruptedException {
            return BundleEndpoints.awaitReady(receiver, timeout);
        }

        @Override
        public void close() {
            endpoints.close(receiver);
            synchronized (this) {
                closed = true;
                notifyAll();
            }
        }
    }
}

package dev.cantus.node.runtime;

import dev.cantus.node.AsynchronousMessaging;
import dev.cantus.node.Datagram;
import dev.cantus.node.spi.BusEvent;
import dev.cantus.node.spi.Endpoint;
import dev.cantus.node.spi.EndpointListener;
import dev.cantus.node.spi.Loss;
import dev.cantus.node.spi.QueuedSender;
import dev.cantus.node.spi.Sender;
import dev.cantus.protocol.Contexts;
import dev.cantus.protocol.Names;
import dev.cantus.protocol.Terms;
import dev.cantus.support.thread.TimedWait;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/** The AMS for those who use it without channels. */
final class AmsService implements AsynchronousMessaging {
    private static final long MAX_MAILBOX_BYTES = 2L * Terms.Bulk.MAX_BYTES;

    private final BundleEndpoints endpoints;

    AmsService(BundleEndpoints endpoints) {
        this.endpoints = endpoints;
    }

    @Override
    public Outbox openSporadic(String subject, int bytes, Duration minInterval, Duration deadline, int queueLength) {
        return open(subject, new Terms.Sporadic(bytes, minInterval.toNanos(), deadline.toNanos()), queueLength);
    }

    @Override
    public Outbox open(String subject, int maxBytes, int priority, int queueLength) {
        return open(subject, new Terms.Bulk(maxBytes, priority), queueLength);
    }

    @Override
    public Inbox listen(Collection<String> subjects, int queueLength) {
        if (queueLength < 1) {
            throw new IllegalArgumentException("a queue holds at least one message");
        }
        subjects.forEach(subject -> Names.check("subject", subject));
        return new Mailbox(new LinkedHashSet<>(subjects), queueLength);
    }

    private Outbox open(String subject, Terms terms, int queueLength) {
        QueuedSender sender = endpoints.keep(
                endpoints.facade().announce(subject, terms, Contexts.NONE, queueLength, new EndpointListener() {}));
        return new Outbox() {
            @Override
            public boolean send(byte[] data) {
                return sender.send(ByteBuffer.wrap(data), Map.of()) == Sender.Result.TAKEN;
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

    private final class Mailbox implements Inbox, EndpointListener {
        private final int capacity;
        private final Deque<BusEvent> queue = new ArrayDeque<>();
        private final List<Endpoint> receivers;
        private long bytes;
        private long lost;
        private boolean closed;

        Mailbox(Set<String> subjects, int capacity) {
            this.capacity = capacity;
            this.receivers = subjects.stream()
                    .map(subject -> endpoints.keep(endpoints.facade().subscribe(subject, null, true, this)))
                    .toList();
        }

        @Override
        public synchronized void onMessage(BusEvent message) {
            queue.add(message);
            bytes += message.payload().remaining();
            while (queue.size() > capacity || bytes > MAX_MAILBOX_BYTES) {
                bytes -= queue.remove().payload().remaining();
                endpoints.facade().losses().add(Loss.RECEIVE_QUEUE_FULL, 1);
                lost++;
            }
            notifyAll();
        }

        @Override
        public synchronized void onLoss(Loss loss, int publisher, long count) {
            lost += count;
        }

        @Override
        public Optional<Datagram> receive(Duration timeout) throws InterruptedException {
            return take(message -> true, timeout);
        }

        @Override
        public Optional<Datagram> receive(String subject, Duration timeout) throws InterruptedException {
            if (receivers.stream().noneMatch(receiver -> receiver.subject().equals(subject))) {
                throw new IllegalArgumentException("this inbox does not listen to " + subject);
            }
            return take(message -> message.subject().equals(subject), timeout);
        }

        @Override
        public synchronized long lost() {
            return lost;
        }

        @Override
        public boolean awaitReady(Duration timeout) throws InterruptedException {
            long startNs = System.nanoTime();
            for (Endpoint receiver : receivers) {
                if (!BundleEndpoints.awaitReady(receiver, timeout.minusNanos(System.nanoTime() - startNs))) {
                    return false;
                }
            }
            return true;
        }

        @Override
        public void close() {
            receivers.forEach(endpoints::close);
            synchronized (this) {
                closed = true;
                notifyAll();
            }
        }

        private synchronized Optional<Datagram> take(Predicate<BusEvent> wanted, Duration timeout)
                throws InterruptedException {
            TimedWait.await(this, () -> closed || queue.stream().anyMatch(wanted), timeout);
            for (Iterator<BusEvent> messages = queue.iterator(); messages.hasNext(); ) {
                BusEvent message = messages.next();
                if (wanted.test(message)) {
                    messages.remove();
                    bytes -= message.payload().remaining();
                    return Optional.of(new ReceivedDatagram(message));
                }
            }
            return Optional.empty();
        }
    }
}

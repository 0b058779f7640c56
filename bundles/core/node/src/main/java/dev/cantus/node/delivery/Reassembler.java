package dev.cantus.node.delivery;

import dev.cantus.node.spi.BusEvent;
import dev.cantus.node.spi.Loss;
import dev.cantus.protocol.Contexts;
import dev.cantus.protocol.Envelope;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Puts fragments together on the delivery thread, in bounded memory. An event is delivered whole or reported lost. */
final class Reassembler {
    /** The most that all unfinished events may take: four of the largest. */
    static final long MAX_BYTES = 4L * Envelope.length(Contexts.MAX_BYTES, Terms.Bulk.MAX_BYTES);

    /** An event of which nothing has come for so long is given up, since its publisher has probably gone. */
    static final long PATIENCE_NS = 60_000_000_000L;

    private static final long CHECK_INTERVAL_NS = 1_000_000_000L;
    private static final int UNKNOWN = -1;

    private final Map<ConsumedStream, Transfer> transfers = new LinkedHashMap<>();
    private long bytesInUse;
    private long nextCheckNs = Long.MIN_VALUE;

    void add(DeliveryRecord fragment, ConsumedStream source) {
        transfers.computeIfAbsent(source, Transfer::new).add(fragment);
    }

    void end(ConsumedStream source, List<Receiver> receivers) {
        Transfer transfer = transfers.remove(source);
        if (transfer != null && transfer.envelope != null) {
            transfer.receivers = receivers;
            transfer.lose(Loss.INCOMPLETE);
        }
    }

    void dropAbandoned(long nowNs) {
        if (nowNs < nextCheckNs) {
            return;
        }
        nextCheckNs = nowNs + CHECK_INTERVAL_NS;
        for (Transfer transfer : transfers.values()) {
            if (transfer.envelope != null && nowNs - transfer.lastNs > PATIENCE_NS) {
                transfer.lose(Loss.INCOMPLETE);
            }
        }
        transfers.values().removeIf(transfer -> transfer.envelope == null && transfer.source.isClosed());
    }

    /** The fragments of one stream. */
    private final class Transfer {
        private final ConsumedStream source;
        private List<Receiver> receivers = List.of();
        private byte @Nullable [] envelope;
        private int filled;
        private int lastSequence = UNKNOWN;
        private long lastNs;

        /** Whether the event in progress is one that was reported lost, or began before the subscription. */
        private boolean skipping = true;

        Transfer(ConsumedStream source) {
            this.source = source;
        }

        void add(DeliveryRecord fragment) {
            int sequence = Envelope.sequence(fragment.data);
            if (sequence == lastSequence) {
                return; // CAN can deliver a frame twice.
            }
            boolean gap = lastSequence != UNKNOWN && sequence != (lastSequence + 1) % Envelope.SEQUENCES;
            boolean first = Envelope.isFirst(fragment.data);
            lastSequence = sequence;
            lastNs = fragment.timeNs;
            receivers = fragment.receivers;
            if (gap || (first ? envelope != null : envelope == null && !skipping)) {
                lose(Loss.INCOMPLETE);
            }
            if (first) {
                begin(Envelope.declaredLength(
                        fragment.data, fragment.length, source.stream().terms()));
            }
            byte[] bytes = envelope;
            if (bytes != null) {
                int count = Math.min(fragment.length - 1, bytes.length - filled);
                System.arraycopy(fragment.data, 1, bytes, filled, count);
                filled += count;
                if (filled == bytes.length) {
                    finish(bytes);
                }
            }
            if (envelope == null) {
                receivers = List.of();
            }
        }

        private void begin(int length) {
            if (length < 0) {
                lose(Loss.DAMAGED);
            } else if (bytesInUse + length > MAX_BYTES) {
                lose(Loss.NO_MEMORY);
            } else {
                envelope = new byte[length];
                bytesInUse += length;
                filled = 0;
                skipping = false;
            }
        }

        private void finish(byte[] bytes) {
            StreamInfo stream = source.stream();
            Envelope.Contents contents;
            try {
                contents = Envelope.open(bytes);
            } catch (IllegalArgumentException e) {
                lose(Loss.DAMAGED);
                return;
            }
            int size = contents.payload().remaining();
            if (stream.terms() instanceof Terms.Bulk
                    ? size > stream.terms().bytes()
                    : size != stream.terms().bytes()) {
                lose(Loss.DAMAGED);
                return;
            }
            free();
            BusEvent message = new BusEvent(
                    source.subject(),
                    stream.node(),
                    contents.payload().asReadOnlyBuffer(),
                    stream.contexts().with(contents.attributes()),
                    stream.contexts().layout(),
                    true,
                    lastNs,
                    0,
                    BusEvent.expiryOf(stream.terms()));
            receivers.stream().filter(Receiver::isListening).forEach(receiver -> receiver.listener.onMessage(message));
        }

        void lose(Loss loss) {
            free();
            skipping = true;
            DeliveryQueue.tellLoss(source, receivers, loss);
        }

        private void free() {
            bytesInUse -= envelope == null ? 0 : envelope.length;
            envelope = null;
        }
    }
}

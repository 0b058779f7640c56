package dev.cantus.management.view;

import dev.cantus.node.spi.BusEvent;
import dev.cantus.node.spi.Endpoint;
import dev.cantus.node.spi.EndpointListener;
import dev.cantus.node.spi.NodeFacade;
import dev.cantus.protocol.layout.PayloadLayout;
import dev.cantus.support.json.Json;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;

/** The latest values of the subjects that are being plotted. It subscribes to one when asked, and stops when nobody asks any more. */
final class SampleHistory implements AutoCloseable {
    private static final int MAX_SUBJECTS = 32;
    private static final int MAX_SAMPLES = 2048;
    private static final long IDLE_NS = 10_000_000_000L;

    private record Sample(long number, long timeNs, String layout, ByteBuffer payload) {}

    private final NodeFacade facade;
    private final Map<String, Series> bySubject = new HashMap<>();
    private final AtomicLong numbers = new AtomicLong();

    SampleHistory(NodeFacade facade) {
        this.facade = facade;
    }

    /** Returns the samples after a number. Their times are by the gateway's monotonic clock, which {@code now_us} shows. */
    synchronized Json json(String subject, long after) {
        if (bySubject.size() == MAX_SUBJECTS && !bySubject.containsKey(subject)) {
            throw new IllegalStateException("at most " + MAX_SUBJECTS + " subjects are plotted at once");
        }
        List<Sample> samples = bySubject.computeIfAbsent(subject, Series::new).since(after > numbers.get() ? 0 : after);
        Map<String, Optional<PayloadLayout>> layouts = new HashMap<>();
        return new Json()
                .put(
                        "last",
                        samples.isEmpty() ? Math.min(after, numbers.get()) : samples.get(samples.size() - 1).number)
                .putMicros("now_us", facade.nowNs())
                .put(
                        "samples",
                        samples.stream()
                                .map(sample -> new Json()
                                        .putMicros("time_us", sample.timeNs)
                                        .put(
                                                "values",
                                                layouts.computeIfAbsent(sample.layout, PayloadLayout::fromTheWire)
                                                        .map(layout -> layout.values(sample.payload))
                                                        .orElse(Map.of())))
                                .toList());
    }

    synchronized void closeIdle() {
        bySubject.values().removeIf(series -> series.closeIfIdle());
    }

    @Override
    public synchronized void close() {
        bySubject.values().forEach(series -> series.endpoint.close());
        bySubject.clear();
    }

    private final class Series implements EndpointListener {
        /** A layout is at most 255 bytes of text, which cannot describe more. */
        private static final int MAX_PAYLOAD_BYTES = 512;

        private final Deque<Sample> samples = new ArrayDeque<>();
        private final Endpoint endpoint;
        private long askedNs;

        Series(String subject) {
            endpoint = facade.subscribe(subject, null, false, this);
        }

        @Override
        public synchronized void onMessage(BusEvent message) {
            byte[] payload =
                    new byte[Math.min(MAX_PAYLOAD_BYTES, message.payload().remaining())];
            message.payload().duplicate().get(payload);
            samples.add(new Sample(
                    numbers.incrementAndGet(), message.timeNs(), message.layout(), ByteBuffer.wrap(payload)));
            if (samples.size() > MAX_SAMPLES) {
                samples.remove();
            }
        }

        synchronized List<Sample> since(long after) {
            askedNs = facade.nowNs();
            return samples.stream().filter(sample -> sample.number > after).toList();
        }

        synchronized boolean closeIfIdle() {
            boolean idle = facade.nowNs() - askedNs > IDLE_NS;
            if (idle) {
                endpoint.close();
            }
            return idle;
        }
    }
}

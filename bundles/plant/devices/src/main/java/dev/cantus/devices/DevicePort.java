package dev.cantus.devices;

import dev.cantus.can.CanFilter;
import dev.cantus.can.CanFrame;
import dev.cantus.can.CanListener;
import dev.cantus.can.CanPort;
import dev.cantus.network.dbc.DbcMessage;
import dev.cantus.network.j1939.DecodedMessage;
import dev.cantus.network.j1939.FrameDecoder;
import dev.cantus.network.j1939.J1939Id;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The port of a bus's devices: it sends what the pacer has, and finds the parameter groups among all frames. It is given the time. */
final class DevicePort implements CanListener, AutoCloseable {
    /** Takes each whole parameter group. */
    @FunctionalInterface
    interface Sink {
        void deliver(DecodedMessage message, J1939Id id, long endNs);
    }

    /** A frame that was received, or with a token the answer to one of this port's. A drop has no frame. */
    private record News(@Nullable CanFrame frame, @Nullable Integer token, long endNs) {}

    private final CanPort port;
    private final MessageIndex messageIndex;
    private final TransmitPacer pacer;
    private final BooleanSupplier hasCantus;
    private final Sink sink;
    private final FrameDecoder decoder;
    private final List<News> news = new ArrayList<>();
    private volatile long knownByPgnAlone;
    private volatile long lostFrames;

    /** {@code hasCantus} says whether the bus has frames of Cantus, whose lowest identifiers look like those of J1939's priority 0. */
    DevicePort(CanPort port, MessageIndex messageIndex, TransmitPacer pacer, BooleanSupplier hasCantus, Sink sink) {
        this.port = port;
        this.messageIndex = messageIndex;
        this.pacer = pacer;
        this.hasCantus = hasCantus;
        this.sink = sink;
        this.decoder = messageIndex.decoder();
        port.accept(Stream.concat(
                        messageIndex.hasExtended()
                                ? Stream.of(new CanFilter(0, J1939Id.CLEAR_BIT, true))
                                : Stream.empty(),
                        messageIndex.entries().stream()
                                .filter(entry -> entry.ours()
                                        || (entry.group() != null
                                                && (entry.message().id() & J1939Id.CLEAR_BIT) != 0))
                                .map(entry -> filter(entry.message())))
                .toList());
    }

    /** Returns when it must next run, unless the port has news first. */
    long work(long nowNs) {
        // A port may call its listener under the bus's lock, so the news are read afterwards.
        port.poll(this, nowNs);
        for (News item : news) {
            if (item.token != null) {
                pacer.onAnswer(item.token, item.frame != null, nowNs);
            }
            if (item.frame != null) {
                read(item.frame, item.token != null, item.endNs);
            }
        }
        news.clear();
        knownByPgnAlone = decoder.knownByPgnAlone();
        return pacer.work(port, nowNs);
    }

    long nextEventNs() {
        return port.nextEventNs();
    }

    /** From any thread: returns how many frames had the PGN of a message that is not taken for a parameter group. */
    long knownByPgnAlone() {
        return knownByPgnAlone;
    }

    /** From any thread: returns how many frames were overwritten before they were read. */
    long lostFrames() {
        return lostFrames;
    }

    @Override
    public void close() {
        port.close();
    }

    @Override
    public void onFrame(CanFrame frame, long endNs) {
        if (frame.extended()) {
            news.add(new News(new CanFrame().copyFrom(frame), null, endNs));
        }
    }

    @Override
    public void onSent(CanFrame frame, int token, long endNs) {
        news.add(new News(new CanFrame().copyFrom(frame), token, endNs));
    }

    @Override
    public void onDropped(int token) {
        news.add(new News(null, token, 0));
    }

    @Override
    @SuppressWarnings("NonAtomicVolatileUpdate") // Only the port's thread writes it.
    public void onOverrun(int frames) {
        lostFrames += frames;
    }

    private void read(CanFrame frame, boolean own, long endNs) {
        if (!frame.extended() || (messageIndex.mayBeCantus(frame) && hasCantus.getAsBoolean())) {
            return;
        }
        if (!own) {
            pacer.onFrame(frame, endNs);
        }
        for (DecodedMessage message : decoder.decode("", frame, endNs)) {
            J1939Id id = message.id();
            if (id != null) {
                sink.deliver(message, id, endNs);
            }
        }
    }

    private static CanFilter filter(DbcMessage message) {
        return new CanFilter(message.id(), message.extended() ? 0x1FFFFFFF : 0x7FF, message.extended());
    }
}

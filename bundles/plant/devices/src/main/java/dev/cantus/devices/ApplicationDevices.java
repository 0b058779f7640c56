package dev.cantus.devices;

import static java.util.Objects.requireNonNull;

import dev.cantus.api.FaultHandler;
import dev.cantus.api.Interest;
import dev.cantus.api.LatestValue;
import dev.cantus.api.Outcome;
import dev.cantus.api.Subscription;
import dev.cantus.api.devices.DeviceMessage;
import dev.cantus.api.devices.Devices;
import dev.cantus.api.devices.LatestSignals;
import dev.cantus.api.devices.SignalHandler;
import dev.cantus.api.devices.Signals;
import dev.cantus.channels.Channels;
import dev.cantus.channels.HandlerThreads;
import dev.cantus.network.j1939.DecodedMessage;
import dev.cantus.network.j1939.J1939Id;
import dev.cantus.node.spi.NodeFacade;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/** One application's view of a bus's devices. Closing it closes all that the application opened. */
public final class ApplicationDevices implements Devices, AutoCloseable {
    /** A latest value needs one, but signals show their age and no promptness. */
    private static final Duration ANY_PROMPTNESS = Duration.ofSeconds(1);

    private final MessageIndex messageIndex;
    private final DeviceSubjects subjects;
    private final DeviceThread thread;
    private final HandlerThreads handlers = new HandlerThreads();
    private final Channels channels;
    private final Set<DeviceMessageWriter> writers = ConcurrentHashMap.newKeySet();
    private volatile boolean closed;

    ApplicationDevices(NodeFacade facade, MessageIndex messageIndex, DeviceSubjects subjects, DeviceThread thread) {
        this.subjects = subjects;
        this.messageIndex = messageIndex;
        this.thread = thread;

        this.channels = new Channels(facade, handlers);
    }

    @Override
    public List<DeviceMessage> messages() {
        return messageIndex.entries().stream()
                .<DeviceMessage>map(Described::new)
                .toList();
    }

    @Override
    public Described message(String name) {
        return new Described(messageIndex.named(name));
    }

    @Override
    public void close() {
        closed = true;
        channels.close(true);
        writers.forEach(DeviceMessageWriter::close);
        handlers.close();
    }

    /** A message, as this application sees it. */
    public final class Described implements DeviceMessage {
        private final MessageIndex.Entry entry;

        private final String subject;
        private final int source;

        private Described(MessageIndex.Entry entry) {
            this(entry, entry.name(), J1939Id.EVERYONE);
        }

        private Described(MessageIndex.Entry entry, String subject, int source) {
            this.entry = entry;
            this.subject = subject;
            this.source = source;
        }

        @Override
        public String name() {
            return subject;
        }

        @Override
        public Optional<Duration> cycleTime() {
            return Optional.of(Duration.ofNanos(entry.periodNs())).filter(period -> !period.isZero());
        }

        @Override
        public List<String> signals() {
            return List.copyOf(entry.codec().signals().keySet());
        }

        @Override
        public String unit(String signal) {
            return entry.codec().signal(signal).unit();
        }

        @Override
        public Subscription subscribe(SignalHandler handler, FaultHandler faults) {
            requireNonNull(handler);
            return channels.any(name()).subscribe(event -> handler.onSignals(new DecodedFrame(entry, event)), faults);
        }

        /** As above, for a command that prints it. */
        public Subscription subscribeDecoded(Consumer<DecodedMessage> handler) {
            return channels.any(name())
                    .subscribe(event -> handler.accept(DecodedFrame.decode(entry, event)), fault -> {});
        }

        @Override
        public LatestSignals subscribeLatest(FaultHandler faults) {
            return new Latest(entry, channels.any(name()).subscribeLatest(Interest.all(), ANY_PROMPTNESS, faults));
        }

        @Override
        public OptionalInt pgn() {
            J1939Id group = entry.group();
            return group == null ? OptionalInt.empty() : OptionalInt.of(group.pgn());
        }

        @Override
        public Described from(int address) {
            requirePgn();
            return new Described(entry, subjects.ofSource(entry, J1939Id.address(Integer.toString(address))), address);
        }

        @Override
        public Outcome request() {
            return closed ? Outcome.CLOSED : thread.request(requirePgn(), source);
        }

        /** Returns whether its one source has refused the latest request. */
        public boolean isRefused() {
            return thread.isRefused(requirePgn(), source);
        }

        private int requirePgn() {
            return pgn().orElseThrow(() -> new IllegalStateException(
                    name() + " is no parameter group; if the bus is J1939, set 'j1939 = true' for its devices"));
        }

        @Override
        public DeviceMessageWriter writer(FaultHandler faults) {
            DeviceMessageWriter writer =
                    new DeviceMessageWriter(entry, thread, requireNonNull(faults), handlers, writers::remove);
            writers.add(writer);
            writer.open();
            if (closed) {
                writer.close();
            }
            return writer;
        }

        @Override
        public String toString() {
            return name();
        }
    }

    private record Latest(MessageIndex.Entry entry, LatestValue frames) implements LatestSignals {
        @Override
        public Optional<Signals> read() {
            return frames.read().map(reading -> new DecodedFrame(entry, reading.event()));
        }

        @Override
        public String subject() {
            return frames.subject();
        }

        @Override
        public State state() {
            return frames.state();
        }

        @Override
        public CompletableFuture<Void> ready() {
            return frames.ready();
        }

        @Override
        public void close() {
            frames.close();
        }
    }
}

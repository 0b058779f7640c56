package dev.cantus.devices;

import dev.cantus.api.Fault;
import dev.cantus.api.FaultHandler;
import dev.cantus.api.Outcome;
import dev.cantus.api.RefusedException;
import dev.cantus.api.devices.SignalWriter;
import dev.cantus.network.dbc.PayloadBuilder;
import dev.cantus.support.signal.Signal;
import dev.cantus.support.signal.SignalValue;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The application's side of sending a message: its values, its state and its faults. */
public final class DeviceMessageWriter implements SignalWriter {
    private static final Logger LOG = LoggerFactory.getLogger(DeviceMessageWriter.class);

    private final MessageIndex.Entry entry;
    private final DeviceThread thread;
    private final FaultHandler faults;
    private final Executor handlers;
    private final Consumer<DeviceMessageWriter> whenClosed;
    private final PayloadBuilder builder;
    private final CompletableFuture<Void> ready = new CompletableFuture<>();
    private final AtomicLong untoldLosses = new AtomicLong();
    private volatile @Nullable WriterQueue claim;
    private volatile boolean closed;

    DeviceMessageWriter(
            MessageIndex.Entry entry,
            DeviceThread thread,
            FaultHandler faults,
            Executor handlers,
            Consumer<DeviceMessageWriter> whenClosed) {
        this.entry = entry;
        this.thread = thread;
        this.faults = faults;
        this.handlers = handlers;
        this.whenClosed = whenClosed;
        this.builder = new PayloadBuilder(entry.codec(), entry.unsetValues());
    }

    void open() {
        try {
            claim = thread.claim(entry, this::lost);
            ready.complete(null);
        } catch (RefusedException e) {
            ready.completeExceptionally(e);
            handlers.execute(() -> tell(new Fault.Refused(subject(), String.valueOf(e.getMessage()))));
        }
    }

    @Override
    public String subject() {
        return entry.name();
    }

    @Override
    public State state() {
        WriterQueue held = claim;
        if (held == null) {
            return closed ? State.CLOSED : State.REFUSED;
        }
        return held.isOpen() ? State.READY : State.CLOSED;
    }

    @Override
    public CompletableFuture<Void> ready() {
        return ready;
    }

    @Override
    public SignalWriter set(String signal, double value) {
        return set(SignalValue.ofPhysical(entry.codec().signal(signal), value));
    }

    @Override
    public SignalWriter set(String signal, String label) {
        return set(entry.labelled(entry.codec().signal(signal), label));
    }

    @Override
    public synchronized SignalWriter setAll(Map<String, ?> values) {
        builder.setAll(values.entrySet().stream()
                .map(value -> valueOf(entry.codec().signal(value.getKey()), value.getValue()))
                .toList());
        return this;
    }

    @Override
    public SignalWriter setRaw(String signal, long raw) {
        return set(SignalValue.ofRaw(entry.codec().signal(signal), raw));
    }

    public synchronized SignalWriter set(SignalValue value) {
        builder.set(value);
        return this;
    }

    @Override
    public synchronized Outcome send() {
        WriterQueue held = claim;
        return held == null ? Outcome.CLOSED : held.send(builder.payload(), builder.page());
    }

    @Override
    public synchronized Outcome repeat() {
        if (entry.periodNs() == 0) {
            throw new IllegalStateException(subject() + " has no cycle time to be repeated at");
        }
        WriterQueue held = claim;
        return held == null ? Outcome.CLOSED : held.repeat(builder.payload(), builder.page());
    }

    @Override
    public boolean flush(Duration timeout) throws InterruptedException {
        WriterQueue held = claim;
        return held != null && held.flush(timeout);
    }

    @Override
    public void close() {
        closed = true;
        WriterQueue held = claim;
        if (held != null) {
            held.release();
        }
        whenClosed.accept(this);
    }

    private SignalValue valueOf(Signal signal, @Nullable Object value) {
        if (value instanceof BigDecimal || value instanceof BigInteger || value instanceof Long) {
            return SignalValue.ofPhysical(signal, new BigDecimal(value.toString()));
        } else if (value instanceof Number number) {
            return SignalValue.ofPhysical(signal, number.doubleValue());
        } else if (value instanceof Boolean on && !signal.labels().containsValue(on.toString())) {
            return SignalValue.ofPhysical(signal, on ? 1 : 0);
        }
        return entry.labelled(signal, String.valueOf(value));
    }

    /** Losses that come while the handler runs are told as one after it, so it has one thread and no queue. */
    private void lost() {
        if (untoldLosses.getAndIncrement() == 0) {
            handlers.execute(() -> {
                for (long count = untoldLosses.get(); count > 0; count = untoldLosses.addAndGet(-count)) {
                    tell(new Fault.Lost(subject(), Fault.Cause.SEND_FAILED, count));
                }
            });
        }
    }

    private void tell(Fault fault) {
        try {
            if (!closed) {
                faults.onFault(fault);
            }
        } catch (Throwable e) {
            LOG.warn("The fault handler of {} threw", subject(), e);
        }
    }
}

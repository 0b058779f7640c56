package dev.cantus.node.sms;

import dev.cantus.can.CanFrame;
import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * The temporal firewall between an application and the bus: a triple buffer. The writer and the reader each own one
 * value and swap it for the third, so neither ever waits for the other.
 */
final class SharedBuffer {
    static final class Value {
        final byte[] bytes = new byte[CanFrame.FD_BYTES + 1];
        long writtenNs;
        /** Counts the writes, from 1. */
        long version;
    }

    private static final int NEW = 4;

    private final Value[] values = {new Value(), new Value(), new Value()};
    private final AtomicInteger between = new AtomicInteger(1);
    private int writing = 0;
    private int reading = 2;
    private volatile long version;

    /** Writers take turns among themselves; the reader takes no lock. */
    synchronized void write(ByteBuffer payload, byte choice, long nowNs) {
        Value value = values[writing];
        payload.get(payload.position(), value.bytes, 0, payload.remaining());
        value.bytes[payload.remaining()] = choice;
        value.writtenNs = nowNs;
        value.version = version + 1;
        version = value.version;
        writing = between.getAndSet(writing | NEW) & ~NEW;
    }

    /** Returns the latest value, whose version is 0 if none was ever written. */
    Value read() {
        if ((between.get() & NEW) != 0) {
            reading = between.getAndSet(reading) & ~NEW;
        }
        return values[reading];
    }

    /** Returns the value that was last read. */
    Value held() {
        return values[reading];
    }

    long version() {
        return version;
    }
}

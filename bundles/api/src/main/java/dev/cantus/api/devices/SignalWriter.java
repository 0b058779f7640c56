package dev.cantus.api.devices;

import dev.cantus.api.Handle;
import dev.cantus.api.Outcome;
import java.time.Duration;
import java.util.Map;
import org.osgi.annotation.versioning.ProviderType;

/**
 * The right to send one message. Set signals, then {@link #send} or {@link #repeat}: nothing reaches the bus before
 * that, so values that belong together go together. Only {@link #flush} blocks. Frames are paced to the message's cycle
 * time or, if it has none, to the bus's allowance for events.
 *
 * <p>A signal keeps its value until it is set again. One that was never set has its start value, or else 0; it must be set if that
 * is out of range, or if it has an offset and no start value. In a parameter group it goes as ones, for "not available". Set a multiplexer before the signals that it selects. A mistake in any of this, an unknown name, a
 * value that is out of range or another writer's page is an IllegalArgumentException, and changes nothing.
 */
@ProviderType
public interface SignalWriter extends Handle {
    /** Sets a signal to the nearest that it can carry to a physical value, which must be within its range. */
    SignalWriter set(String signal, double value);

    /** Sets a signal to the value that has this label in its value table or, in a parameter group, to "not available". */
    SignalWriter set(String signal, String label);

    /** Sets several signals, each to a number, a boolean or a label, the multiplexers first: all of them, or after a mistake none. */
    SignalWriter setAll(Map<String, ?> values);

    /** Sets a signal to an exact value as {@link Signals#raw} gives it, which need only fit its bits. */
    SignalWriter setRaw(String signal, long raw);

    /** Sends the values once. Up to 64 frames wait for their turn, and go ahead of one that is repeated. */
    Outcome send();

    /**
     * Sends the values once every cycle time, in place of any repeated before, until this writer is closed.
     *
     * @throws IllegalStateException if the message has no cycle time
     */
    Outcome repeat();

    /**
     * Waits until all that was taken has been on the wire, a repeated frame once. Call it before closing, if that
     * matters.
     *
     * @return false at the timeout, if a frame was lost since the last flush, or if this writer is refused or closed
     */
    boolean flush(Duration timeout) throws InterruptedException;
}

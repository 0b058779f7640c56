package dev.cantus.network.dbc;

import dev.cantus.support.signal.Signal;
import dev.cantus.support.signal.SignalValue;
import java.math.BigDecimal;
import java.util.Optional;

/** Says what goes in a payload where a writer has set nothing. */
public interface UnsetValues {
    /** A signal has its start value, or else zero bits if those mean 0. Neither is used if it is out of range and has no label. */
    UnsetValues PLAIN = new UnsetValues() {
        @Override
        public byte unusedBits() {
            return 0;
        }

        @Override
        public Optional<SignalValue> of(DbcMessage message, Signal signal) {
            BigDecimal start = message.startValues().get(signal.name());
            return (start == null && signal.offset() != 0
                            ? Optional.<SignalValue>empty()
                            : SignalValue.ofUnscaled(signal, start == null ? BigDecimal.ZERO : start))
                    .filter(value -> value.isInRange() || value.label().isPresent());
        }
    };

    byte unusedBits();

    /** Returns a signal's value, or nothing if it must be set. */
    Optional<SignalValue> of(DbcMessage message, Signal signal);
}

package dev.cantus.network.j1939;

import dev.cantus.network.dbc.DbcMessage;
import dev.cantus.network.dbc.UnsetValues;
import dev.cantus.support.signal.Signal;
import dev.cantus.support.signal.SignalValue;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Optional;

/** In a parameter group, ones mean "not available" or "take no action". So they stand in for a start value of 0, which most files have by default. */
public record UnsetGroupValues(J1939Id id) implements UnsetValues {
    @Override
    public byte unusedBits() {
        return -1;
    }

    @Override
    public Optional<SignalValue> of(DbcMessage message, Signal signal) {
        boolean hasStart = message.startValues()
                        .getOrDefault(signal.name(), BigDecimal.ZERO)
                        .signum()
                != 0;
        Optional<SignalValue> plain = UnsetValues.PLAIN.of(message, signal);
        return signal.multiplexer() || (hasStart && plain.isPresent()) ? plain : Optional.of(notAvailable(signal));
    }

    /** NMEA 2000 has signed signals, whose highest value is the one that is not available. */
    public SignalValue notAvailable(Signal signal) {
        boolean signed = signal.type() == Signal.Type.SIGNED;
        BigInteger ones =
                BigInteger.ONE.shiftLeft(signal.length() - (signed ? 1 : 0)).subtract(BigInteger.ONE);
        return new SignalValue(signal, signed && !id.isNmea2000() ? BigInteger.ONE.negate() : ones);
    }
}

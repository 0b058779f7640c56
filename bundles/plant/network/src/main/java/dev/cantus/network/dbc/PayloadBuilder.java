package dev.cantus.network.dbc;

import dev.cantus.support.signal.Signal;
import dev.cantus.support.signal.Signal.Selector;
import dev.cantus.support.signal.SignalValue;
import java.math.BigInteger;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * A payload in the making. Each signal keeps its value, even while its multiplexer selects others. What cannot be
 * encoded is an IllegalArgumentException. Not thread-safe.
 */
public final class PayloadBuilder {
    private final Codec codec;
    private final Map<String, SignalValue> values = new LinkedHashMap<>();

    public PayloadBuilder(Codec codec) {
        this.codec = codec;
    }

    /** Sets several values, or none if one cannot be. */
    public void setAll(List<SignalValue> more) {
        PayloadBuilder trial = new PayloadBuilder(codec);
        trial.values.putAll(values);
        more.forEach(trial::set);
        more.forEach(this::set);
    }

    /** Sets a signal, which its multiplexer must select by now. Where signals overlap, the last to be set wins. */
    public PayloadBuilder set(SignalValue value) {
        Signal signal = value.signal();
        if (!signal.fitsIn(codec.message().length())) {
            throw new IllegalArgumentException("%s does not fit in the %d bytes of %s"
                    .formatted(
                            signal.name(),
                            codec.message().length(),
                            codec.message().name()));
        }
        Selector unmet = codec.unmet(signal, this::raw);
        if (unmet != null) {
            String ranges = unmet.ranges().stream()
                    .map(range -> range.from() + (range.from() == range.to() ? "" : " to " + range.to()))
                    .collect(Collectors.joining(" or "));
            throw new IllegalArgumentException("%s is sent only when %s is %s; set that first"
                    .formatted(signal.name(), unmet.multiplexer(), ranges));
        }
        values.remove(signal.name());
        values.put(signal.name(), value);
        return this;
    }

    /** Returns the payload. A signal that was not set is zero bits, unless those would mean anything but 0. */
    public byte[] payload() {
        byte[] payload = new byte[codec.message().length()];
        for (Signal signal : codec.signals().values()) {
            if (signal.offset() != 0
                    && !values.containsKey(signal.name())
                    && signal.fitsIn(payload.length)
                    && isSelected(signal)) {
                throw new IllegalArgumentException(
                        signal.name() + " needs a value, since zero bits mean " + new SignalValue(signal, raw(signal)));
            }
        }
        values.values().stream().filter(value -> isSelected(value.signal())).forEach(value -> value.write(payload));
        return payload;
    }

    private boolean isSelected(Signal signal) {
        return codec.unmet(signal, this::raw) == null;
    }

    private BigInteger raw(Signal signal) {
        SignalValue value = values.get(signal.name());
        return value == null ? BigInteger.ZERO : value.raw();
    }
}

package dev.cantus.network.dbc;

import dev.cantus.support.signal.Signal;
import dev.cantus.support.signal.Signal.Selector;
import dev.cantus.support.signal.SignalValue;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.Comparator;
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
    private final UnsetValues unset;
    private final Map<String, SignalValue> values = new LinkedHashMap<>();

    public PayloadBuilder(Codec codec, UnsetValues unset) {
        this.unset = unset;
        this.codec = codec;
    }

    /** Sets several values, the multiplexers first, or none if one cannot be. */
    public void setAll(List<SignalValue> given) {
        List<SignalValue> more = given.stream()
                .sorted(Comparator.comparingInt(
                        value -> value.signal().multiplexer() ? depth(value.signal()) : Integer.MAX_VALUE))
                .toList();
        PayloadBuilder trial = new PayloadBuilder(codec, unset);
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

    public byte[] payload() {
        byte[] payload = new byte[codec.message().length()];
        Arrays.fill(payload, unset.unusedBits());
        for (Signal signal : codec.signals().values()) {
            if (!values.containsKey(signal.name()) && signal.fitsIn(payload.length) && isSelected(signal)) {
                unset.of(codec.message(), signal)
                        .orElseThrow(() -> needsValue(signal))
                        .write(payload);
            }
        }
        values.values().stream().filter(value -> isSelected(value.signal())).forEach(value -> value.write(payload));
        return payload;
    }

    /** Returns the values of the multiplexers that are present, which is none if the message has no pages. */
    public List<SignalValue> page() {
        return codec.signals().values().stream()
                .filter(signal -> signal.multiplexer() && isSelected(signal))
                .map(signal -> new SignalValue(signal, raw(signal)))
                .toList();
    }

    private IllegalArgumentException needsValue(Signal signal) {
        return new IllegalArgumentException(signal.name() + " needs a value, since "
                + (codec.message().startValues().containsKey(signal.name())
                        ? "its start value is out of range"
                        : "zero bits mean " + new SignalValue(signal, BigInteger.ZERO)));
    }

    private int depth(Signal signal) {
        Selector selector = signal.selector();
        return selector == null ? 0 : 1 + depth(codec.signal(selector.multiplexer()));
    }

    private boolean isSelected(Signal signal) {
        return codec.unmet(signal, this::raw) == null;
    }

    private BigInteger raw(Signal signal) {
        SignalValue value = values.get(signal.name());
        return value != null
                ? value.raw()
                : unset.of(codec.message(), signal).map(SignalValue::raw).orElse(BigInteger.ZERO);
    }
}

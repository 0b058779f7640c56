package dev.cantus.network.dbc;

import dev.cantus.support.signal.Signal;
import dev.cantus.support.signal.Signal.Selector;
import dev.cantus.support.signal.SignalValue;
import dev.cantus.support.text.Spelling;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads the signals of one message from payloads. It is immutable; a {@link PayloadBuilder} writes them. */
public final class Codec {
    private final DbcMessage message;
    private final Map<String, Signal> byName = new LinkedHashMap<>();

    /** Of two signals with one name, the second gets a number after it. */
    public Codec(DbcMessage message) {
        this.message = message;
        Set<String> taken = message.signals().stream().map(Signal::name).collect(Collectors.toCollection(HashSet::new));
        Map<String, Integer> lastNumbers = new HashMap<>();
        for (Signal signal : message.signals()) {
            String name = signal.name();
            while (byName.containsKey(name) || (!name.equals(signal.name()) && taken.contains(name))) {
                name = signal.name() + "_" + lastNumbers.merge(signal.name(), 2, (last, first) -> last + 1);
            }
            byName.put(name, signal.named(name));
        }
    }

    public DbcMessage message() {
        return message;
    }

    /** Returns the signals by name, in the order of the file. */
    public Map<String, Signal> signals() {
        return Collections.unmodifiableMap(byName);
    }

    /** Returns a signal, or throws IllegalArgumentException with the name that may have been meant. */
    public Signal signal(String name) {
        Signal signal = byName.get(name);
        if (signal == null) {
            throw new IllegalArgumentException(
                    message.name() + ": " + Spelling.unknown("signal", name, byName.keySet()));
        }
        return signal;
    }

    /** Returns the signals that lie within the first so many bytes, and that their multiplexers select. */
    public List<SignalValue> decode(byte[] payload, int length) {
        Function<Signal, @Nullable BigInteger> reader = signal ->
                signal.fitsIn(length) ? SignalValue.read(signal, payload).raw() : null;
        List<SignalValue> values = new ArrayList<>();
        for (Signal signal : byName.values()) {
            if (signal.fitsIn(length) && unmet(signal, reader) == null) {
                values.add(SignalValue.read(signal, payload));
            }
        }
        return values;
    }

    /** Returns the outermost condition that keeps a signal out of a frame with these raw values, or null if none does. */
    @Nullable
    Selector unmet(Signal signal, Function<Signal, @Nullable BigInteger> raws) {
        Selector unmet = null;
        Selector selector = signal.selector();
        // Long names can give two signals one name, and so close a circle that the file does not have.
        for (int depth = 0; selector != null && depth < byName.size(); depth++) {
            Signal multiplexer = signal(selector.multiplexer());
            BigInteger raw = raws.apply(multiplexer);
            if (raw == null || raw.bitLength() >= Long.SIZE || !selector.selects(raw.longValue())) {
                unmet = selector;
            }
            selector = multiplexer.selector();
        }
        return unmet;
    }
}

package dev.cantus.network.dbc.parser;

import dev.cantus.network.dbc.parser.Attributes.OfSignal;
import dev.cantus.network.text.FileWarnings;
import dev.cantus.support.signal.Signal.Range;
import dev.cantus.support.signal.Signal.Selector;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Works out what selects each signal of one message, from the simple marks and the extended statements alike. */
final class Multiplexing {
    /** Deeper than any real nesting, so a chain that is longer is a circle. */
    private static final int MAX_DEPTH = 32;

    private final MessageLine message;
    private final Map<OfSignal, Selector> extended;
    private final FileWarnings warnings;
    private final Map<String, SignalLine> byName = new HashMap<>();
    private final Set<String> named = new HashSet<>();
    private final @Nullable String outermost;

    Multiplexing(MessageLine message, Map<OfSignal, Selector> extended, FileWarnings warnings) {
        this.message = message;
        this.extended = extended;
        this.warnings = warnings;
        this.outermost = message.signals().stream()
                .filter(signal -> signal.multiplexer() && signal.selectedBy() == null)
                .map(SignalLine::name)
                .findFirst()
                .orElse(null);
        for (SignalLine signal : message.signals()) {
            byName.putIfAbsent(signal.name(), signal);
            Selector selector = declared(signal);
            if (selector != null) {
                named.add(selector.multiplexer());
            }
        }
    }

    boolean isMultiplexer(SignalLine signal) {
        return signal.multiplexer() || named.contains(signal.name());
    }

    /** Returns what selects the signal, by short name. A decoder can follow it from signal to signal without care. */
    @Nullable
    Selector selector(SignalLine signal) {
        Selector selector = declared(signal);
        if (selector == null && signal.selectedBy() == null) {
            return null;
        }
        if (selector == null || !byName.containsKey(selector.multiplexer()) || runsInCircles(selector)) {
            warnings.warn(signal.line(), signal.name() + " has no usable multiplexer; taken as always present");
            return null;
        }
        return selector;
    }

    private @Nullable Selector declared(SignalLine signal) {
        Selector selector = extended.get(new OfSignal(message.key(), signal.name()));
        Long value = signal.selectedBy();
        if (selector != null || value == null || outermost == null) {
            return selector;
        }
        return new Selector(outermost, List.of(new Range(value, value)));
    }

    private boolean runsInCircles(Selector first) {
        Selector selector = first;
        for (int depth = 0; selector != null && depth < MAX_DEPTH; depth++) {
            SignalLine multiplexer = byName.get(selector.multiplexer());
            selector = multiplexer == null ? null : declared(multiplexer);
        }
        return selector != null;
    }
}

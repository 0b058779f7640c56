package dev.cantus.network.dbc.parser;

import dev.cantus.network.dbc.DbcMessage;
import dev.cantus.network.text.FileWarnings;
import dev.cantus.support.signal.Signal;
import dev.cantus.support.signal.Signal.Selector;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Warns of signals that do not lie well in their message. They load all the same: each can still be decoded alone. */
final class SignalLayoutCheck {
    /** Overlaps are sought in the bits that a frame can have. */
    private static final int MAX_BYTES = 64;

    private SignalLayoutCheck() {}

    static void check(DbcMessage message, FileWarnings warnings) {
        Set<String> names = new HashSet<>();
        List<Signal> inside = new ArrayList<>();
        for (Signal signal : message.signals()) {
            if (!names.add(signal.name())) {
                warnings.warn(
                        signal.line(),
                        message.name() + " has two signals named " + signal.name() + "; the later gets a number");
            }
            if (!signal.fitsIn(message.length())) {
                warnings.warn(
                        signal.line(),
                        "%s does not fit in the %d bytes of %s"
                                .formatted(signal.name(), message.length(), message.name()));
            } else if (signal.fitsIn(MAX_BYTES)) {
                inside.add(signal);
            }
        }
        List<Signal> overlapping = overlapping(inside);
        if (!overlapping.isEmpty()) {
            Signal first = overlapping.get(0);
            String more = overlapping.size() == 1 ? "" : ", and so do " + (overlapping.size() - 1) + " more";
            warnings.warn(first.line(), first.name() + " overlaps another signal of " + message.name() + more);
        }
    }

    /** Signals are sure to meet in one frame if one of them is always present, or if the same values select both. */
    private static List<Signal> overlapping(List<Signal> signals) {
        List<Signal> overlapping = new ArrayList<>();
        BitSet always = new BitSet();
        for (Signal signal : signals) {
            if (signal.selector() == null && !claim(signal, always)) {
                overlapping.add(signal);
            }
        }
        Map<Selector, BitSet> pages = new HashMap<>();
        for (Signal signal : signals) {
            Selector selector = signal.selector();
            if (selector != null && !claim(signal, pages.computeIfAbsent(selector, s -> (BitSet) always.clone()))) {
                overlapping.add(signal);
            }
        }
        return overlapping;
    }

    /** Marks the signal's bits as taken, and returns whether all of them were free. */
    private static boolean claim(Signal signal, BitSet taken) {
        boolean free = true;
        for (int i = 0; i < signal.length(); i++) {
            free &= !taken.get(signal.bit(i));
            taken.set(signal.bit(i));
        }
        return free;
    }
}

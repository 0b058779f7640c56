package dev.cantus.network.dbc;

import java.util.List;
import java.util.Set;

/**
 * The contents of a DBC file, in its order. Every name is the long one, where the file has both.
 *
 * @param source the file's name, as messages give it
 * @param nodes those that the file declares, then the senders that it forgot to
 * @param messages in which an identifier or a name may occur twice
 * @param warnings each as {@code FILE:LINE: text}
 */
public record Dbc(String source, List<String> nodes, List<DbcMessage> messages, DbcBus bus, List<String> warnings) {
    /** Copies the lists. */
    public Dbc {
        nodes = List.copyOf(nodes);
        messages = List.copyOf(messages);
        warnings = List.copyOf(warnings);
    }

    /** Makes one that says nothing of its bus. */
    public Dbc(String source, List<String> nodes, List<DbcMessage> messages, List<String> warnings) {
        this(source, nodes, messages, new DbcBus(null, null, null, Set.of()), warnings);
    }
}

package dev.cantus.network.dbc.parser;

import dev.cantus.network.dbc.parser.Statement.Malformed;
import java.util.ArrayList;
import java.util.List;

/**
 * A message as its own statement has it, before the rest of the file adds to it.
 *
 * <pre>BO_ 2364540158 EEC1: 8 Engine</pre>
 *
 * @param key the identifier as other statements refer to it, with {@link #EXTENDED} where it is due
 * @param flagMissing whether the identifier is too large for 11 bits, yet was written without that flag
 * @param signals those that follow it, added as they are read
 */
record MessageLine(
        int key,
        boolean flagMissing,
        String name,
        int length,
        List<String> senders,
        List<SignalLine> signals,
        int line) {
    static final int MAX_BYTES = 65_535;

    private static final int EXTENDED = 1 << 31;
    private static final int MAX_STANDARD_ID = (1 << 11) - 1;
    private static final int MAX_EXTENDED_ID = (1 << 29) - 1;

    static MessageLine parse(Statement statement) throws Malformed {
        int written = writtenId(statement);
        String name = String.join(" ", statement.wordsBeforeColon("a name"));
        int length = statement.integer("a length", 0, MAX_BYTES);
        List<String> senders = statement.namesOnLine();
        int key = keyOf(written);
        return new MessageLine(key, key != written, name, length, senders, new ArrayList<>(), statement.line());
    }

    /** Takes a reference to a message. */
    static int key(Statement statement) throws Malformed {
        return keyOf(writtenId(statement));
    }

    int id() {
        return key & MAX_EXTENDED_ID;
    }

    boolean extended() {
        return (key & EXTENDED) != 0;
    }

    boolean hasSurplusBits() {
        return (key & ~EXTENDED) > MAX_EXTENDED_ID;
    }

    /** Returns whether this is no frame, but where Vector's editor keeps the signals that are in none. */
    boolean isPlaceholder() {
        return name.equals("VECTOR__INDEPENDENT_SIG_MSG");
    }

    /** Some writers print the 32 bits as a signed number. */
    private static int writtenId(Statement statement) throws Malformed {
        long id = statement.integer("a message identifier");
        if (id < Integer.MIN_VALUE || id > 0xffff_ffffL) {
            throw new Malformed("the identifier " + id + " has more than 32 bits");
        }
        return (int) id;
    }

    private static int keyOf(int written) {
        return written > MAX_STANDARD_ID ? written | EXTENDED : written;
    }
}

package dev.cantus.network.dbc.parser;

import dev.cantus.network.dbc.parser.Attributes.OfMessage;
import dev.cantus.network.dbc.parser.Attributes.OfSignal;
import dev.cantus.network.dbc.parser.Attributes.Owner;
import dev.cantus.network.dbc.parser.Statement.Malformed;
import dev.cantus.network.dbc.parser.Token.Kind;
import dev.cantus.support.signal.Signal.Range;
import dev.cantus.support.signal.Signal.Selector;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What the statements of a file say, not yet joined up: hand-made files have them in any order. */
final class Declarations {
    private static final Pattern RANGE = Pattern.compile("(\\d{1,18})(?:-(\\d{1,18}))?");

    /** Some writers give each range a statement of its own, and each such statement copies the ranges so far. */
    private static final int MAX_RANGES_TO_EXTEND = 1_024;

    final Set<String> nodes = new LinkedHashSet<>();
    final List<MessageLine> messages = new ArrayList<>();
    final Attributes attributes = new Attributes();
    final Map<Integer, List<String>> moreSenders = new HashMap<>();
    final Map<OfSignal, Map<Long, String>> labels = new HashMap<>();
    final Set<OfSignal> floatingPoint = new HashSet<>();
    final Map<OfSignal, Selector> selectors = new HashMap<>();

    /** The first line that refers to each object, which may turn out not to exist. */
    final Map<Owner, Integer> references = new LinkedHashMap<>();

    private final Map<String, Map<Long, String>> namedTables = new HashMap<>();
    private @Nullable MessageLine current;

    /** Takes in a statement, and returns whether it is of a kind that matters here. */
    boolean add(Statement statement) throws Malformed {
        switch (statement.keyword()) {
            case "BU_" -> nodes.addAll(statement.remainingNames());
            case "BO_" -> message(statement);
            case "SG_" -> signal(statement);
            case "BO_TX_BU_" -> senders(statement);
            case "BA_DEF_" -> attributes.define(statement);
            case "BA_DEF_DEF_" -> attributes.setDefault(statement);
            case "BA_" -> attributes.set(statement).ifPresent(owner -> references.putIfAbsent(owner, statement.line()));
            case "VAL_TABLE_" -> namedTables.put(statement.word("a name"), table(statement));
            case "VAL_" -> valueTable(statement);
            case "SIG_VALTYPE_" -> valueType(statement);
            case "SG_MUL_VAL_" -> selector(statement);
            default -> {
                return false;
            }
        }
        return true;
    }

    private void message(Statement statement) throws Malformed {
        // The signals of a broken message must not fall to the one before it.
        current = null;
        current = MessageLine.parse(statement);
        messages.add(current);
    }

    private void signal(Statement statement) throws Malformed {
        SignalLine signal = SignalLine.parse(statement);
        if (current == null) {
            throw new Malformed("the signal " + signal.name() + " is in no message");
        }
        current.signals().add(signal);
    }

    /** Reads {@code BO_TX_BU_ 256 : Engine,Gateway}. */
    private void senders(Statement statement) throws Malformed {
        int key = MessageLine.key(statement);
        references.putIfAbsent(new OfMessage(key), statement.line());
        moreSenders.computeIfAbsent(key, k -> new ArrayList<>()).addAll(statement.remainingNames());
    }

    /** Reads {@code VAL_ 256 Gear 0 "Park" 1 "Drive"}, or the same with the name of a table for the pairs. */
    private void valueTable(Statement statement) throws Malformed {
        if (statement.at(Kind.WORD) && !statement.atInteger()) {
            return; // an environment variable's
        }
        OfSignal signal = referredSignal(statement);
        if (statement.at(Kind.WORD) && namedTables.containsKey(statement.peek().text())) {
            labels.put(signal, namedTables.getOrDefault(statement.word("a table"), Map.of()));
        } else {
            labels.put(signal, table(statement));
        }
    }

    private static Map<Long, String> table(Statement statement) throws Malformed {
        Map<Long, String> table = new TreeMap<>();
        while (statement.hasMore()) {
            table.put(statement.integer("a raw value"), statement.text("a label"));
            statement.skip(',');
        }
        return table;
    }

    /** Reads {@code SIG_VALTYPE_ 256 Torque : 1}. Writers confuse 1 and 2, so the signal's length picks the type. */
    private void valueType(Statement statement) throws Malformed {
        OfSignal signal = referredSignal(statement);
        statement.skip(':');
        if (statement.integer("a value type", 0, 2) != 0) {
            floatingPoint.add(signal);
        }
    }

    /** Reads {@code SG_MUL_VAL_ 256 Voltage Page 1-1, 4-7}. */
    private void selector(Statement statement) throws Malformed {
        OfSignal signal = referredSignal(statement);
        String multiplexer = statement.word("a multiplexer");
        List<Range> ranges = new ArrayList<>();
        Selector earlier = selectors.get(signal);
        if (earlier != null && earlier.multiplexer().equals(multiplexer)) {
            if (earlier.ranges().size() > MAX_RANGES_TO_EXTEND) {
                throw new Malformed(signal.signal() + " has over " + MAX_RANGES_TO_EXTEND + " ranges already");
            }
            ranges.addAll(earlier.ranges());
        }
        String written = String.join(" ", statement.remainingNames()).replaceAll(" ?- ?", "-");
        for (String part : written.split(" ", -1)) {
            Matcher range = RANGE.matcher(part);
            if (!range.matches()) {
                throw new Malformed("expected a range such as 1-3, not '" + part + "'");
            }
            long from = Long.parseLong(range.group(1));
            ranges.add(new Range(from, range.group(2) == null ? from : Long.parseLong(range.group(2))));
        }
        selectors.put(signal, new Selector(multiplexer, ranges));
    }

    private OfSignal referredSignal(Statement statement) throws Malformed {
        OfSignal signal = OfSignal.parse(statement);
        references.putIfAbsent(signal, statement.line());
        return signal;
    }
}

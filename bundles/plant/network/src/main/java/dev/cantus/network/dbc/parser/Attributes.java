package dev.cantus.network.dbc.parser;

import dev.cantus.network.dbc.parser.Statement.Malformed;
import dev.cantus.network.dbc.parser.Token.Kind;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** A file's attributes, with their defaults and enumerations. One that nothing defines counts all the same. */
final class Attributes {
    /** What an attribute, or another statement that adds to an earlier one, is about. */
    sealed interface Owner {}

    record OfNetwork() implements Owner {}

    record OfNode(String node) implements Owner {}

    record OfMessage(int key) implements Owner {}

    record OfSignal(int key, String signal) implements Owner {
        static OfSignal parse(Statement statement) throws Malformed {
            return new OfSignal(MessageLine.key(statement), statement.word("a signal"));
        }
    }

    /** A value, and the line that gave it. */
    record Setting(String text, int line) {}

    private record Slot(String attribute, Owner owner) {}

    private final Map<String, List<String>> enumerations = new HashMap<>();
    private final Map<String, Setting> defaults = new HashMap<>();
    private final Map<Slot, Setting> settings = new HashMap<>();

    /** Reads {@code BA_DEF_ BO_ "VFrameFormat" ENUM "StandardCAN","ExtendedCAN"}. */
    void define(Statement statement) throws Malformed {
        if (statement.at(Kind.WORD) && statement.peek().text().endsWith("_")) {
            statement.word("a kind of object");
        }
        String attribute = attribute(statement);
        if (statement.word("a type").equals("ENUM")) {
            List<String> labels = new ArrayList<>();
            while (statement.hasMore()) {
                labels.add(statement.text("a label"));
                statement.skip(',');
            }
            enumerations.put(attribute, labels);
        }
    }

    /** Reads {@code BA_DEF_DEF_ "GenMsgCycleTime" 100}. */
    void setDefault(Statement statement) throws Malformed {
        String attribute = attribute(statement);
        defaults.put(attribute, setting(statement));
    }

    /** Reads {@code BA_ "GenMsgCycleTime" BO_ 256 10}, and returns the owner if it is of a kind that is kept. */
    Optional<Owner> set(Statement statement) throws Malformed {
        String attribute = attribute(statement);
        Owner owner;
        String first = statement.text("a value");
        switch (first) {
            case "BU_" -> owner = new OfNode(statement.word("a node"));
            case "BO_" -> owner = new OfMessage(MessageLine.key(statement));
            case "SG_" -> owner = OfSignal.parse(statement);
            default -> {
                if (!statement.hasMore()) {
                    settings.put(new Slot(attribute, new OfNetwork()), new Setting(first.strip(), statement.line()));
                }
                return Optional.empty();
            }
        }
        settings.put(new Slot(attribute, owner), setting(statement));
        return Optional.of(owner);
    }

    /** Returns the owner's value or else the default, with an index into an enumeration replaced by its label. */
    Optional<Setting> find(String name, Owner owner) {
        String attribute = name.toLowerCase(Locale.ROOT);
        Setting own = settings.get(new Slot(attribute, owner));
        if (own == null) {
            return Optional.ofNullable(defaults.get(attribute));
        }
        List<String> labels = enumerations.getOrDefault(attribute, List.of());
        double index = Statement.isNumber(own.text) ? Double.parseDouble(own.text) : -1;
        return Optional.of(index >= 0 && index < labels.size() ? new Setting(labels.get((int) index), own.line) : own);
    }

    boolean isOwn(String name, Owner owner) {
        return settings.containsKey(new Slot(name.toLowerCase(Locale.ROOT), owner));
    }

    /** Returns an attribute of the whole network. An empty value counts as none, so the default shows through it. */
    Optional<Setting> ofNetwork(String name) {
        return find(name, new OfNetwork())
                .filter(own -> !own.text.isEmpty())
                .or(() -> Optional.ofNullable(defaults.get(name.toLowerCase(Locale.ROOT))))
                .filter(setting -> !setting.text.isEmpty());
    }

    /** Returns the full name of something whose own statement has it cut to 32 characters. */
    String longName(String attribute, Owner owner, String shortName) {
        Setting own = settings.get(new Slot(attribute.toLowerCase(Locale.ROOT), owner));
        return own == null || own.text.isEmpty() ? shortName : own.text;
    }

    private static String attribute(Statement statement) throws Malformed {
        return statement.text("an attribute").strip().toLowerCase(Locale.ROOT);
    }

    private static Setting setting(Statement statement) throws Malformed {
        return new Setting(statement.text("a value").strip(), statement.line());
    }
}

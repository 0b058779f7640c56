package dev.cantus.network.file;

import dev.cantus.network.text.BadInputException;
import java.util.ArrayList;
import java.util.List;

/** A node of a YAML document, and its place. Scalars stay text: what one means depends on the key above it. */
sealed interface Yaml {
    Place place();

    /** A line of a file, counted from 1. */
    record Place(String source, int line) {
        BadInputException error(String cause) {
            return new BadInputException(source, line, cause);
        }
    }

    /** Text; {@code plain} if it had no quotes. */
    record Scalar(Place place, String text, boolean plain) implements Yaml {}

    /** A list. */
    record Sequence(Place place, List<Yaml> items) implements Yaml {}

    /** Keys and values in the order of the file, duplicates included. */
    record Mapping(Place place, List<Entry> entries) implements Yaml {}

    /** One key of a mapping. */
    record Entry(Scalar key, Yaml value) {}

    /** Returns whether nothing at all follows the key. */
    default boolean isBlank() {
        return this instanceof Scalar scalar && scalar.plain() && scalar.text().isEmpty();
    }

    /** Returns whether this is YAML's way of saying that there is no value. */
    default boolean isNull() {
        return this instanceof Scalar scalar
                && scalar.plain()
                && (scalar.text().equals("~") || scalar.text().equalsIgnoreCase("null"));
    }

    /** Reads this as the single value of a key. */
    default InputValue value(String key) throws BadInputException {
        if (!(this instanceof Scalar scalar)) {
            throw place().error(key + ": expected one value, not " + shape());
        }
        if (isBlank()) {
            throw place().error(key + ": the value is missing");
        }
        return new InputValue(place().source() + ":" + place().line() + ": " + key, scalar.text());
    }

    /** Reads this as a list of values, of which a single one needs no brackets. */
    default List<InputValue> values(String key) throws BadInputException {
        if (this instanceof Mapping) {
            throw place().error(key + ": expected a list such as [a, b], not " + shape());
        }
        List<InputValue> values = new ArrayList<>();
        for (Yaml item : this instanceof Sequence sequence ? sequence.items() : List.of(this)) {
            values.add(item.value(key));
        }
        return values;
    }

    /** Reads this as keys with values. */
    default List<Entry> entries(String what) throws BadInputException {
        if (this instanceof Mapping mapping) {
            return mapping.entries();
        }
        throw place().error(what + ": expected 'key: value' pairs, not " + shape());
    }

    /** Describes what was found, for a complaint that something else was expected. */
    default String shape() {
        if (this instanceof Scalar scalar) {
            return isBlank() ? "nothing" : "'" + scalar.text() + "'";
        }
        return this instanceof Sequence ? "a list" : "'key: value' pairs";
    }
}

package dev.cantus.network.file;

import dev.cantus.network.file.Yaml.Entry;
import dev.cantus.network.file.Yaml.Place;
import dev.cantus.network.file.Yaml.Scalar;
import dev.cantus.network.text.BadInputException;
import dev.cantus.support.text.Spelling;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** A mapping whose keys are keywords, each of them known and none of them repeated. */
final class KeywordMapping {
    private final String owner;
    private final Place place;
    private final Map<String, Entry> entries;

    private KeywordMapping(String owner, Place place, Map<String, Entry> entries) {
        this.owner = owner;
        this.place = place;
        this.entries = entries;
    }

    /**
     * Checks the keys.
     *
     * @param owner what complaints call the mapping
     * @param place what to blame for a key that is missing
     */
    static KeywordMapping of(String owner, Place place, List<Entry> entries, List<String> known)
            throws BadInputException {
        Map<String, Entry> byKey = new LinkedHashMap<>();
        for (Entry entry : entries) {
            Scalar written = entry.key();
            String key = Spelling.keyword(written.text());
            if (!known.contains(key)) {
                // In braces, 'bytes:4' is one key with no value.
                String cause = written.text().contains(":")
                        ? "'" + written.text() + "' needs a space after the colon"
                        : Spelling.unknown("key", written.text(), known);
                throw written.place().error(owner + ": " + cause);
            }
            Entry earlier = byKey.putIfAbsent(key, entry);
            if (earlier != null) {
                int line = earlier.key().place().line();
                throw written.place().error("%s: duplicate key '%s', first on line %d".formatted(owner, key, line));
            }
        }
        return new KeywordMapping(owner, place, byKey);
    }

    int line() {
        return place.line();
    }

    Set<String> keys() {
        return entries.keySet();
    }

    /** Returns what a key holds; an explicit null is as good as no key. */
    Optional<Yaml> find(String key) {
        return Optional.ofNullable(entries.get(key)).map(Entry::value).filter(node -> !node.isNull());
    }

    boolean has(String key) {
        return find(key).isPresent();
    }

    Yaml node(String key) throws BadInputException {
        return find(key).orElseThrow(() -> error("the key '" + key + "' is missing"));
    }

    InputValue value(String key) throws BadInputException {
        return node(key).value(key);
    }

    BadInputException error(String cause) {
        return place.error(owner + ": " + cause);
    }

    BadInputException error(String key, String cause) {
        Entry entry = entries.get(key);
        return (entry == null ? place : entry.key().place()).error(owner + ": " + cause);
    }

    /** Returns these fields with newer ones over them. If old and new then clash, the newer place takes the blame. */
    KeywordMapping overriddenBy(KeywordMapping newer) {
        Map<String, Entry> merged = new LinkedHashMap<>();
        entries.forEach((key, old) -> merged.put(key, new Entry(new Scalar(newer.place, key, true), old.value())));
        merged.putAll(newer.entries);
        return new KeywordMapping(newer.owner, newer.place, merged);
    }
}

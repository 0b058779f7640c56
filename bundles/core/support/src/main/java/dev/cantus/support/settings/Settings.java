package dev.cantus.support.settings;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.BitTiming;
import dev.cantus.support.text.Units;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A configuration, read strictly. Declarative Services would pass over a misspelt key and take any unknown word for
 * false; here each is an IllegalArgumentException that names the key and the cause.
 */
public final class Settings {
    private static final Pattern FRAMEWORK_KEY = Pattern.compile(
            "(service|component|felix|osgi|org\\.apache\\.karaf)\\..*|.*\\.(target|cardinality\\.minimum)");

    private final Map<String, String> values = new TreeMap<>();

    /** The elements of the metatype annotation are the keys, and give the defaults. */
    public Settings(Map<String, ?> properties, Class<? extends Annotation> description) {
        for (Method element : description.getDeclaredMethods()) {
            values.put(
                    element.getName().replace("$_$", "-").replace("$", ""), String.valueOf(element.getDefaultValue()));
        }
        // Declarative Services adds the defaults under these very keys, so a key in other letter case must win.
        properties.keySet().stream()
                .filter(key -> !FRAMEWORK_KEY.matcher(key).matches())
                .sorted(Comparator.reverseOrder())
                .forEach(key -> {
                    if (values.replace(
                                    key.toLowerCase(Locale.ROOT),
                                    String.valueOf(properties.get(key)).strip())
                            == null) {
                        throw new IllegalArgumentException(
                                "unknown key '" + key + "'; the keys are " + String.join(", ", values.keySet()));
                    }
                });
    }

    /** Returns the keys {@code bitrate} and {@code data-bitrate}. */
    public BitTiming timing() {
        return new BitTiming(get("bitrate", Units::parseBitrate), get("data-bitrate", Units::parseBitrate, 0));
    }

    /** Returns every key with its value, from which the same settings can be made again. */
    public Map<String, String> values() {
        return Map.copyOf(values);
    }

    public String text(String key) {
        return requireNonNull(values.get(key), key);
    }

    /** Returns a value as a parser reads it. The parser throws IllegalArgumentException with the cause. */
    public <T> T get(String key, Function<String, T> parser) {
        try {
            return parser.apply(text(key));
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(key + ": " + e.getMessage(), e);
        }
    }

    /** As {@link #get}, with a stand-in for a value that is empty. */
    public <T> T get(String key, Function<String, T> parser, T ifEmpty) {
        return text(key).isEmpty() ? ifEmpty : get(key, parser);
    }

    public int number(String key, int least, int most) {
        return get(key, text -> {
            if (!text.matches("\\d{1,9}") || Integer.parseInt(text) < least || Integer.parseInt(text) > most) {
                throw new IllegalArgumentException(
                        "'" + text + "' is not a whole number from " + least + " to " + most);
            }
            return Integer.parseInt(text);
        });
    }

    public boolean flag(String key) {
        return get(key, text -> {
            if (!text.equalsIgnoreCase("true") && !text.equalsIgnoreCase("false")) {
                throw new IllegalArgumentException("'" + text + "' is neither true nor false");
            }
            return Boolean.parseBoolean(text);
        });
    }

    /** Returns the name of a bus, which also goes into file names and service filters. */
    public String bus() {
        return get("bus", text -> {
            if (!text.matches("\\w[\\w.-]{0,63}")) {
                throw new IllegalArgumentException(
                        "'" + text + "' is not a name of up to 64 letters, digits, dots and dashes");
            }
            return text;
        });
    }

    /** Splits a text at its commas, and leaves out what is blank. */
    public static List<String> list(String text) {
        return Stream.of(text.split(",", -1))
                .map(String::strip)
                .filter(item -> !item.isEmpty())
                .toList();
    }
}

package dev.cantus.management;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cantus.protocol.layout.PayloadLayout;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What an operator wants sent: bytes, or values by field name. */
public sealed interface OperatorPayload {

    record Bytes(ByteBuffer bytes) implements OperatorPayload {}

    /** With no layout of their own, they take the subject's. */
    record Values(Map<String, ?> byName, @Nullable PayloadLayout layout) implements OperatorPayload {}

    /** Reads the words of a command: {@code NAME=VALUE} for each field, or one word of hex or text. */
    static OperatorPayload of(List<String> words, boolean text, @Nullable PayloadLayout layout) {
        if (text || words.stream().noneMatch(word -> word.contains("="))) {
            if (words.size() > 1 || layout != null) {
                throw new IllegalArgumentException(
                        layout != null
                                ? "with --fields, give NAME=VALUE for each"
                                : "the payload is one word; put it in quotes");
            }
            String word = words.isEmpty() ? "" : words.get(0);
            return text ? new Bytes(ByteBuffer.wrap(word.getBytes(UTF_8))) : ofHex(word);
        }
        Map<String, String> byName = new LinkedHashMap<>();
        for (String word : words) {
            String[] parts = word.split("=", 2);
            if (parts.length < 2 || byName.put(parts[0].strip(), parts[1]) != null) {
                throw new IllegalArgumentException(
                        parts.length < 2 ? "'" + word + "' is not NAME=VALUE" : parts[0] + " is given twice");
            }
        }
        return new Values(byName, layout);
    }

    static OperatorPayload ofHex(String hex) {
        try {
            return new Bytes(ByteBuffer.wrap(HexFormat.of().parseHex(hex.replaceAll("^0[xX]|[ :.]", ""))));
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(
                    "the payload is not pairs of hex digits; for values, write NAME=VALUE, and for text, add --text",
                    e);
        }
    }
}

package dev.cantus.support.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Reads a small JSON object, as maps, lists, texts, numbers and booleans. A number is a Double, unless it is an integer that
 * no double holds. A null counts as absent. */
public final class JsonReader {
    private static final int MAX_DEPTH = 8;
    private static final int DOUBLE_BITS = 53;
    private static final JsonFactory FACTORY = JsonFactory.builder()
            .streamReadConstraints(
                    StreamReadConstraints.builder().maxNestingDepth(MAX_DEPTH).build())
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .build();

    private JsonReader() {}

    /** Throws IllegalArgumentException, with the cause, for anything but one object. */
    public static Map<String, Object> object(byte[] json) {
        try (JsonParser in = FACTORY.createParser(json)) {
            Map<String, Object> object = in.nextToken() == JsonToken.START_OBJECT ? fields(in) : null;
            if (object == null || in.nextToken() != null) {
                throw new IllegalArgumentException("expected one JSON object");
            }
            return object;
        } catch (IOException e) {
            throw new IllegalArgumentException(
                    "not valid JSON: "
                            + (e instanceof JsonProcessingException bad ? bad.getOriginalMessage() : e.getMessage()),
                    e);
        }
    }

    private static Map<String, Object> fields(JsonParser in) throws IOException {
        Map<String, Object> fields = new LinkedHashMap<>();
        for (String name = in.nextFieldName(); name != null; name = in.nextFieldName()) {
            if (in.nextToken() != JsonToken.VALUE_NULL) {
                fields.put(name, value(in));
            }
        }
        return fields;
    }

    private static Object value(JsonParser in) throws IOException {
        return switch (in.currentToken()) {
            case START_OBJECT -> fields(in);
            case START_ARRAY -> items(in);
            case VALUE_NUMBER_INT ->
                in.getBigIntegerValue().bitLength() > DOUBLE_BITS
                        ? in.getBigIntegerValue()
                        : (Object) in.getDoubleValue();
            case VALUE_NUMBER_FLOAT -> fraction(in.getText());
            case VALUE_TRUE, VALUE_FALSE -> in.getBooleanValue();
            default -> in.getText();
        };
    }

    /** A wide integer stays exact even if it is written with a point. */
    private static Object fraction(String text) {
        double near = Double.parseDouble(text);
        return Math.abs(near) >= 0x1p53 && Math.abs(near) <= 0x1p64
                ? new BigDecimal(text).toBigInteger()
                : (Object) near;
    }

    private static List<Object> items(JsonParser in) throws IOException {
        List<Object> items = new ArrayList<>();
        while (in.nextToken() != JsonToken.END_ARRAY) {
            items.add(value(in));
        }
        return items;
    }
}

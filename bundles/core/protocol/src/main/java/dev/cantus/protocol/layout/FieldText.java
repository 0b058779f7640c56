package dev.cantus.protocol.layout;

import dev.cantus.support.text.Spelling;
import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A field as text, which is the same in a network file and on the wire. The wire cuts the type to one letter. */
public final class FieldText {
    static final String FORM = "TYPE [*SCALE] [+OFFSET] [MIN..MAX] [UNIT], as in uint16 *0.01 %";

    private static final int MAX_CHARACTERS = 1024;
    private static final String NUMBER = "[-+]?(?:\\d++(?:\\.\\d++)?|\\.\\d++)(?:e[-+]?\\d++)?";
    private static final Pattern TEXT = Pattern.compile(
            "(?<type>b(?:ool)?|u(?:int)?|i(?:nt)?|f(?:loat)?|e(?:num)?)(?<bits>\\d{0,3})(?![a-z\\d]) ?(?:\\((?<labels>[^)]*)\\))? ?"
                    + "(?:\\* ?(?<scale>" + NUMBER + "))? ?"
                    + "(?:(?:\\+ ?|(?=-))(?<offset>" + NUMBER + ")(?![.\\de]))? ?"
                    + "(?:(?<min>" + NUMBER + ")?\\.\\.(?<max>" + NUMBER + ")?)?(?<unit>.*)",
            Pattern.CASE_INSENSITIVE);

    private FieldText() {}

    /** Throws IllegalArgumentException with what is wrong. */
    public static FieldSpec read(String name, String text) {
        if (text.length() > MAX_CHARACTERS) {
            throw new IllegalArgumentException(name + ": its type has more than " + MAX_CHARACTERS + " characters");
        }
        Matcher parts = TEXT.matcher(Spelling.trim(text).replaceAll("\\s+", " "));
        FieldSpec.Type type = parts.matches() ? type(parts.group("type")) : null;
        if (type == null
                || (parts.group("bits").isEmpty() && type != FieldSpec.Type.BOOL && type != FieldSpec.Type.ENUM)) {
            throw new IllegalArgumentException(
                    "%s: '%s' does not start with a type: bool, uint1 to uint64, int1 to int64, float32, float64 or enum(A|B)"
                            .formatted(name, text));
        }
        String labels = parts.group("labels");
        return new FieldSpec(
                name,
                type,
                parts.group("bits").isEmpty() ? usualBits(type) : Integer.parseInt(parts.group("bits")),
                number(parts.group("scale"), 1),
                number(parts.group("offset"), 0),
                number(parts.group("min"), Double.NEGATIVE_INFINITY),
                number(parts.group("max"), Double.POSITIVE_INFINITY),
                parts.group("unit"),
                labels == null
                        ? List.of()
                        : Stream.of(labels.split("\\|", -1)).map(String::strip).toList());
    }

    /** Returns all but the name. */
    static String write(FieldSpec field, boolean brief) {
        String keyword = field.type().keyword();
        StringBuilder text = new StringBuilder(brief ? keyword.substring(0, 1) : keyword);
        text.append(field.bits() == usualBits(field.type()) ? "" : field.bits());
        text.append(field.labels().isEmpty() ? "" : "(" + String.join("|", field.labels()) + ")");
        text.append(field.scale() == 1 ? "" : " *" + number(field.scale()));
        text.append(field.offset() == 0 ? "" : (field.offset() > 0 ? " +" : " ") + number(field.offset()));
        if (Double.isFinite(field.min()) || Double.isFinite(field.max())) {
            text.append(' ').append(number(field.min())).append("..").append(number(field.max()));
        }
        return text.append(field.unit().isEmpty() ? "" : " " + field.unit()).toString();
    }

    /** Returns the shortest text that reads back as this number, or an empty one for infinity. */
    static String number(double value) {
        if (!Double.isFinite(value)) {
            return "";
        }
        BigDecimal brief = BigDecimal.valueOf(value).stripTrailingZeros();
        return Math.abs(brief.scale()) < 10 ? brief.toPlainString() : brief.toString();
    }

    private static FieldSpec.Type type(String keyword) {
        return Stream.of(FieldSpec.Type.values())
                .filter(type -> type.keyword().startsWith(keyword.toLowerCase(Locale.ROOT)))
                .findFirst()
                .orElseThrow();
    }

    /** Returns the width that goes without saying, or 0. */
    private static int usualBits(FieldSpec.Type type) {
        return type == FieldSpec.Type.BOOL ? 1 : type == FieldSpec.Type.ENUM ? FieldSpec.ENUM_BITS : 0;
    }

    private static double number(@Nullable String text, double otherwise) {
        return text == null ? otherwise : Double.parseDouble(text);
    }
}

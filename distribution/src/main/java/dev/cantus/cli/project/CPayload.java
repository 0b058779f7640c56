package dev.cantus.cli.project;

import dev.cantus.protocol.layout.FieldSpec;
import dev.cantus.protocol.layout.PayloadLayout;
import java.util.Locale;
import java.util.stream.Collectors;

/**
 * A payload as a C struct, with functions that pack and unpack it. A member holds its field's raw value, so that no floating point is
 * needed to scale it. Fields follow each other from the highest bit of the first byte.
 */
final class CPayload {
    private final String type;
    private final StringBuilder constants = new StringBuilder();
    private final StringBuilder members = new StringBuilder();
    private final StringBuilder pack = new StringBuilder();
    private final StringBuilder unpack = new StringBuilder();
    private final int bytes;
    private final String rawType;

    CPayload(String type, PayloadLayout layout, int bytes, CText names) {
        this.type = type;
        this.bytes = bytes;
        this.rawType =
                layout.fields().stream().anyMatch(field -> field.bits() > Integer.SIZE) ? "uint64_t" : "uint32_t";
        CText memberNames = new CText();
        int offset = 0;
        for (FieldSpec field : layout.fields()) {
            // A name in capitals could be a macro's.
            String name = field.name();
            String member =
                    memberNames.name(name.equals(name.toUpperCase(Locale.ROOT)) ? name.toLowerCase(Locale.ROOT) : name);
            members.append("    %s %s; %s\n".formatted(typeOf(field), member, CText.comment(meaning(field))));
            if (!field.labels().isEmpty()) {
                constants.append(field.labels().stream()
                        .map(label -> names.name(type + "_" + field.name() + "_" + label)
                                .toUpperCase(Locale.ROOT))
                        .collect(Collectors.joining(", ", "\nenum { ", " };\n")));
            }
            addField(field, "value->" + member, "value." + member, offset);
            offset += field.bits();
        }
    }

    String text() {
        return """
       %2$s
       typedef struct {
       %3$s} %1$s_value;

       static inline void %1$s_pack(const %1$s_value *value, uint8_t *payload) {
           %4$s raw = 0;
           for (size_t i = 0; i < %5$d; i++) {
               payload[i] = 0;
           }
       %6$s}

       static inline %1$s_value %1$s_unpack(const uint8_t *payload) {
           %1$s_value value;
           %4$s raw = 0;
       %7$s    return value;
       }
       """.formatted(type, constants, members, rawType, bytes, pack, unpack);
    }

    private void addField(FieldSpec field, String source, String target, int offset) {
        String word = "uint" + width(field) + "_t";
        String union = "(union { %s real; %s bits; })".formatted(typeOf(field), word);
        boolean floating = field.type() == FieldSpec.Type.FLOAT;
        pack.append("    raw = %s;\n"
                .formatted(floating ? "(%s{%s}).bits".formatted(union, source) : "(%s)%s".formatted(rawType, source)));
        unpack.append("    raw = 0;\n");
        for (int bit = offset, end = offset + field.bits(); bit < end; ) {
            int count = Math.min(Byte.SIZE - bit % Byte.SIZE, end - bit);
            int inRaw = end - bit - count;
            int inByte = Byte.SIZE - bit % Byte.SIZE - count;
            String mask = " & 0x%02XU".formatted((1 << count) - 1);
            String place = "payload[" + bit / Byte.SIZE + "]";
            pack.append("    %s |= (uint8_t)(%s);\n"
                    .formatted(place, shifted("(" + shifted("raw", ">>", inRaw) + mask + ")", "<<", inByte)));
            unpack.append("    raw |= %s;\n"
                    .formatted(shifted(
                            "(" + shifted("(" + rawType + ")" + place, ">>", inByte) + mask + ")", "<<", inRaw)));
            bit += count;
        }
        String sign = "((%s)1 << %d)".formatted(rawType, field.bits() - 1);
        unpack.append("    %s = %s;\n"
                .formatted(
                        target,
                        switch (field.type()) {
                            case FLOAT -> "(%s{.bits = (%s)raw}).real".formatted(union, word);
                            case BOOL -> "raw != 0";
                            case INT -> "(%1$s)((raw ^ %2$s) - %2$s)".formatted(typeOf(field), sign);
                            case UINT, ENUM -> "(" + word + ")raw";
                        }));
    }

    private static String shifted(String value, String operator, int bits) {
        return bits == 0 ? value : value + " " + operator + " " + bits;
    }

    private static int width(FieldSpec field) {
        return Math.max(Byte.SIZE, Integer.highestOneBit(2 * field.bits() - 1));
    }

    private static String typeOf(FieldSpec field) {
        return switch (field.type()) {
            case BOOL -> "bool";
            case FLOAT -> field.bits() == Float.SIZE ? "float" : "double";
            case INT -> "int" + width(field) + "_t";
            case UINT, ENUM -> "uint" + width(field) + "_t";
        };
    }

    private static String meaning(FieldSpec field) {
        return field.toString().substring(field.name().length() + 2) + (field.isScaled() ? ", before scaling" : "");
    }
}

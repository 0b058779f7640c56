package dev.cantus.protocol.layout;

import dev.cantus.support.signal.Signal;
import dev.cantus.support.signal.SignalValue;
import dev.cantus.support.text.Spelling;
import java.math.BigDecimal;
import java.util.Locale;

/** What one field holds in one payload. */
public record FieldValue(FieldSpec field, SignalValue bits) {

    /** Takes a Boolean, a Number, or text as a person writes it. It throws IllegalArgumentException for what the field cannot hold. */
    static FieldValue of(FieldSpec field, Signal signal, Object given) {
        String text = Spelling.trim(given.toString());
        return new FieldValue(
                field,
                switch (field.type()) {
                    case BOOL -> SignalValue.ofRaw(signal, truth(field, text) ? 1 : 0);
                    case ENUM ->
                        SignalValue.ofLabel(
                                signal,
                                field.labels().contains(text)
                                        ? text
                                        : field.labels().stream()
                                                .filter(text::equalsIgnoreCase)
                                                .findFirst()
                                                .orElse(text));
                    case UINT, INT, FLOAT -> number(field, signal, text);
                });
    }

    /** Returns a Boolean, an enum's constant as text, or a Number: a Long for an unscaled integer, and otherwise a Double. */
    public Object value() {
        if (field.type() == FieldSpec.Type.BOOL) {
            return bits.raw().signum() != 0;
        }
        if (bits.label().isPresent()) {
            return bits.label().get();
        }
        if (field.type() != FieldSpec.Type.FLOAT && !field.isScaled()) {
            return bits.raw().bitLength() < Long.SIZE ? (Object) bits.raw().longValue() : bits.raw();
        }
        // A float that was 0.1 should not show as 0.10000000149.
        return bits.signal().type() == Signal.Type.FLOAT && !field.isScaled()
                ? Double.parseDouble(Float.toString(bits.physical().floatValue()))
                : bits.physical().doubleValue();
    }

    /** Returns it as a person reads it: {@code level=497.5 l}. */
    @Override
    public String toString() {
        Object value = value();
        return field.name() + "="
                + (value instanceof Double real && Double.isFinite(real) ? FieldText.number(real) : value)
                + (field.unit().isEmpty() ? "" : " " + field.unit());
    }

    private static boolean truth(FieldSpec field, String text) {
        return switch (text.toLowerCase(Locale.ROOT)) {
            case "true", "on", "1", "1.0" -> true;
            case "false", "off", "0", "0.0" -> false;
            default -> throw new IllegalArgumentException(field.name() + " is true or false, not '" + text + "'");
        };
    }

    private static SignalValue number(FieldSpec field, Signal signal, String text) {
        String bare = text.endsWith(field.unit())
                ? text.substring(0, text.length() - field.unit().length()).strip()
                : text;
        if (bare.matches("NaN|-?Infinity")) {
            return SignalValue.ofPhysical(signal, Double.parseDouble(bare));
        }
        try {
            return SignalValue.ofPhysical(signal, new BigDecimal(bare));
        } catch (NumberFormatException e) {
            throw new IllegalArgumentException(
                    field.name() + " is a number" + (field.unit().isEmpty() ? "" : " in " + field.unit()) + ", not '"
                            + text + "'",
                    e);
        }
    }
}

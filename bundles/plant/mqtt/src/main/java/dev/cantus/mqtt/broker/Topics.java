package dev.cantus.mqtt.broker;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HexFormat;

/** Names the topics. A subject's slashes become levels, and what MQTT would take for a wildcard stays text. */
public record Topics(String prefix) {
    public Topics {
        if (prefix.isEmpty()
                || prefix.startsWith("$")
                || prefix.endsWith("/")
                || !escape(prefix).equals(prefix)) {
            throw new IllegalArgumentException(
                    "it must be plain text with no '+', '#' or '%', no '$' first and no '/' last");
        }
    }

    public String raw(String subject) {
        return prefix + "/" + escape(subject);
    }

    public String values(String subject) {
        return raw(subject) + "/values";
    }

    public String signals(String message) {
        return raw(message) + "/signals";
    }

    /** Brokers hang up on the non-characters of Unicode, and many clients refuse all beyond its basic plane. */
    public static boolean isUnsafe(int codePoint) {
        return Character.isISOControl(codePoint)
                || codePoint >= 0xFFFE
                || Character.isSurrogate((char) codePoint)
                || (codePoint >= 0xFDD0 && codePoint <= 0xFDEF);
    }

    private static String escape(String text) {
        StringBuilder escaped = new StringBuilder();
        text.codePoints()
                .forEach(codePoint -> escaped.append(
                        isUnsafe(codePoint) || "+#%".indexOf(codePoint) >= 0
                                ? HexFormat.of()
                                        .withUpperCase()
                                        .withPrefix("%")
                                        .formatHex(Character.toString(codePoint).getBytes(UTF_8))
                                : Character.toString(codePoint)));
        return escaped.toString();
    }
}

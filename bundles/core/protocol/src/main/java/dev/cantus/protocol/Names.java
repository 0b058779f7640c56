package dev.cantus.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;

/** The one rule for the names of subjects and nodes. */
public final class Names {
    public static final int MAX_BYTES = 200;

    private Names() {}

    /** Returns the name, or throws IllegalArgumentException with the reason why it cannot be one. */
    public static String check(String what, String name) {
        if (name.isBlank()) {
            throw new IllegalArgumentException("a " + what + " cannot be empty");
        }
        if (name.length() > MAX_BYTES || name.getBytes(UTF_8).length > MAX_BYTES) {
            throw new IllegalArgumentException("a " + what + " has at most " + MAX_BYTES + " bytes of UTF-8");
        }
        if (name.codePoints().anyMatch(c -> Character.isISOControl(c) || Character.getType(c) == Character.SURROGATE)) {
            throw new IllegalArgumentException("a " + what + " cannot have control characters");
        }
        return name;
    }

    /** Returns the first 64 bits of the SHA-256 of a name. */
    public static long digest(String name) {
        try {
            byte[] digest = MessageDigest.getInstance("SHA-256").digest(name.getBytes(UTF_8));
            return ByteBuffer.wrap(digest).getLong();
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JVM has SHA-256", e);
        }
    }
}

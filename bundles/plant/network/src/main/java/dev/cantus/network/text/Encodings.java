package dev.cantus.network.text;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** Tells a file's encoding from its bytes, since no format declares one. */
final class Encodings {
    private static final String BYTE_ORDER_MARK = "\ufeff";
    private static final Charset CP1252 = Charset.forName("windows-1252");

    /** UTF-32 comes first, because its little-endian mark starts with that of UTF-16. */
    private static final List<Charset> MARKED =
            List.of(Charset.forName("UTF-32LE"), Charset.forName("UTF-32BE"), UTF_16LE, UTF_16BE, UTF_8);

    private static final int SAMPLE_BYTES = 4096;

    /** Both bytes of a common Chinese character are at least this; Chinese punctuation and symbols start with it. */
    private static final int GBK_FIRST_ROW = 0xa1;

    private Encodings() {}

    /** Returns the Unicode encoding that the first bytes show, and UTF-8 if they show none. */
    static Charset ofStart(byte[] bytes) {
        return marked(bytes).orElseGet(() -> mostlyZero(bytes, 1) ? UTF_16LE : mostlyZero(bytes, 0) ? UTF_16BE : UTF_8);
    }

    static String decode(byte[] bytes) {
        Charset shown = ofStart(bytes);
        if (marked(bytes).isPresent() || !shown.equals(UTF_8)) {
            // Joining files, or saving one twice, leaves marks further in.
            return new String(bytes, shown).replace(BYTE_ORDER_MARK, "");
        }
        try {
            return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString().replace(BYTE_ORDER_MARK, "");
        } catch (CharacterCodingException notUtf8) {
            boolean gbk = looksLikeGbk(bytes) && Charset.isSupported("GBK");
            return new String(bytes, gbk ? Charset.forName("GBK") : CP1252);
        }
    }

    private static Optional<Charset> marked(byte[] bytes) {
        return MARKED.stream()
                .filter(charset -> {
                    byte[] mark = BYTE_ORDER_MARK.getBytes(charset);
                    return bytes.length >= mark.length && Arrays.equals(bytes, 0, mark.length, mark, 0, mark.length);
                })
                .findFirst();
    }

    /** The formats are mostly ASCII, which in UTF-16 has a zero in every other byte. */
    private static boolean mostlyZero(byte[] bytes, int first) {
        int end = Math.min(bytes.length, SAMPLE_BYTES);
        int zeros = 0;
        for (int i = first; i < end; i += 2) {
            zeros += bytes[i] == 0 ? 1 : 0;
        }
        return zeros > end / 4;
    }

    /**
     * Western text is often valid GBK too, so validity proves nothing. But there an accented letter stands among ASCII
     * ones, whereas in Chinese nearly all high bytes come in pairs, and the pairs in runs.
     */
    private static boolean looksLikeGbk(byte[] bytes) {
        int paired = 0;
        int lone = 0;
        int run = 0;
        boolean telling = false;
        int i = 0;
        while (i < bytes.length) {
            int lead = bytes[i++] & 0xff;
            if (lead >= GBK_FIRST_ROW && i < bytes.length && (bytes[i] & 0xff) >= GBK_FIRST_ROW) {
                i++;
                paired += 2;
                run++;
                telling |= run > 1 || lead == GBK_FIRST_ROW;
            } else {
                lone += lead >= 0x80 ? 1 : 0;
                run = 0;
            }
        }
        return telling && paired >= 9 * lone;
    }
}

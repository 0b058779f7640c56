package dev.cantus.network.text;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.io.Reader;
import org.jspecify.annotations.Nullable;

/** Text of any length, a line at a time and in constant memory. It never waits for more than the line that it returns. */
public final class LineReader {
    /** A longer line is cut to this length. */
    public static final int MAX_LENGTH = 4096;

    private static final int TELLING_BYTES = 4;
    private static final char BYTE_ORDER_MARK = 0xfeff;
    private static final char DOS_END_OF_FILE = 0x1a;

    private final String source;
    private final PushbackInputStream in;
    private final char[] buffer = new char[8192];
    private final StringBuilder line = new StringBuilder();
    private @Nullable Reader reader;
    private int position;
    private int limit;
    private boolean afterReturn;
    private long number;
    private boolean withinLine;
    private boolean inBinary;

    /** Reads a stream, which messages call {@code source}. */
    public LineReader(String source, InputStream in) {
        this.source = source;
        this.in = new PushbackInputStream(in, TELLING_BYTES);
    }

    /**
     * Returns the next line without its end, or null after the last.
     *
     * @throws IllegalArgumentException at a zero byte, of which a power cut can leave a run. The next call goes on behind that line.
     */
    public @Nullable String next() throws BadInputException {
        line.setLength(0);
        number += inBinary ? 0 : 1;
        withinLine = false;
        while (position < limit || fill()) {
            char c = buffer[position++];
            boolean secondOfPair = afterReturn && c == '\n';
            afterReturn = c == '\r';
            if (inBinary) {
                inBinary = c != '\r' && c != '\n';
                number += inBinary ? 0 : 1;
            } else if (c == '\0') {
                inBinary = true;
                throw new IllegalArgumentException("the file is binary, not text");
            } else if (c == '\r' || c == '\n') {
                if (!secondOfPair) {
                    return line.toString();
                }
            } else if (c != BYTE_ORDER_MARK && c != DOS_END_OF_FILE && line.length() < MAX_LENGTH) {
                line.append(c);
            }
        }
        withinLine = !line.isEmpty();
        return withinLine ? line.toString() : null;
    }

    /** Returns whether the line that was read last ends the text, with no line break. */
    public boolean endsWithinLine() {
        return withinLine;
    }

    /** Blames the line that was read last. */
    public BadInputException error(String cause) {
        return new BadInputException(source + ":" + number, cause);
    }

    private boolean fill() throws BadInputException {
        try {
            if (reader == null) {
                byte[] start = in.readNBytes(TELLING_BYTES);
                in.unread(start);
                reader = new InputStreamReader(in, Encodings.ofStart(start));
            }
            position = 0;
            limit = reader.read(buffer);
            return limit > 0;
        } catch (IOException e) {
            throw error("cannot read the file: " + e.getMessage());
        }
    }
}

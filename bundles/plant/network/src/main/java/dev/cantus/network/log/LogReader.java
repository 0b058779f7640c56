package dev.cantus.network.log;

import dev.cantus.network.text.BadInputException;
import dev.cantus.network.text.LineReader;
import dev.cantus.network.text.TextFile;
import dev.cantus.support.text.Wording;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads the data frames of a log: candump's, Vector's ASC and BLF, PEAK's TRC or SavvyCAN's CSV, each also in gzip. The content tells the
 * format. It takes bounded memory, and never waits for more than the frame that it returns.
 */
public final class LogReader implements AutoCloseable {
    static final String CONVERT_WITH_PYTHON_CAN =
            "python-can can convert its own with 'python3 -m can.logconvert FILE out.log'";

    private static final int TELLING_BYTES = 8;
    private static final String GZIP = "\u001f\u008b";
    private static final String BLF = "LOGG";
    private static final String MF4 =
            "an MF4 file, which is not read; export it as ASC with asammdf, or with your logger's own converter";
    private static final String ARCHIVE = "packed with other than gzip; unpack it first";
    private static final Map<String, String> UNREAD = Map.of(
            "MDF  ",
            MF4,
            "UnFinMF",
            MF4,
            "PK\u0003\u0004",
            ARCHIVE,
            "BZh",
            ARCHIVE,
            "\u00fd7zXZ",
            ARCHIVE,
            "7z\u00bc\u00af",
            ARCHIVE,
            "(\u00b5/\u00fd",
            ARCHIVE,
            "SQLite",
            "a database, which is not read; " + CONVERT_WITH_PYTHON_CAN);

    private final InputStream file;
    private final ExpansionLimit limit = new ExpansionLimit();
    private final ItemSource items;
    private final boolean skipsBadLines;
    private long frames;
    private long errorFrames;
    private long skipped;
    private String firstSkipped = "";
    private String cutOff = "";

    private LogReader(String source, InputStream file, boolean skipsBadLines) throws BadInputException {
        this.file = file;
        this.skipsBadLines = skipsBadLines;
        try {
            PushbackInputStream in =
                    new PushbackInputStream(limit.packed(new BufferedInputStream(file)), TELLING_BYTES);
            if (start(in).startsWith(GZIP)) {
                in = new PushbackInputStream(limit.unpacked(new GZIPInputStream(in)), TELLING_BYTES);
            }
            String start = start(in);
            for (Map.Entry<String, String> unread : UNREAD.entrySet()) {
                if (start.startsWith(unread.getKey())) {
                    throw new BadInputException(source, 1, "this is " + unread.getValue());
                }
            }
            items = start.startsWith(BLF) ? new BlfLog(source, in, limit) : new TextLog(new LineReader(source, in));
        } catch (IOException e) {
            throw new BadInputException(
                    source, 1, "cannot read the file: " + Objects.requireNonNullElse(e.getMessage(), "it is cut off"));
        }
    }

    public static LogReader of(Path file, boolean skipsBadLines) throws BadInputException {
        return of(file.toString(), TextFile.open(file), skipsBadLines);
    }

    /** Takes ownership of a stream, which messages call {@code source}. */
    public static LogReader of(String source, InputStream in, boolean skipsBadLines) throws BadInputException {
        try {
            return new LogReader(source, in, skipsBadLines);
        } catch (BadInputException e) {
            close(in);
            throw e;
        }
    }

    /**
     * Returns the next frame, or null after the last. A log whose writer was stopped within a line just ends there.
     *
     * @throws BadInputException at a line that makes no sense, unless those are skipped; no input causes another exception
     */
    public @Nullable LogEntry next() throws BadInputException {
        while (true) {
            try {
                LogItem item = items.next();
                if (item instanceof LogEntry entry) {
                    frames++;
                    return entry;
                }
                if (item == null) {
                    noteIfCutOff(limit.isCutOff() || (items instanceof BlfLog && items.isCutOff()));
                    return null;
                }
                errorFrames += item == LogItem.Other.ERROR_FRAME ? 1 : 0;
            } catch (IllegalArgumentException e) {
                onBadLine(String.valueOf(e.getMessage()));
            }
        }
    }

    /** Returns how many error frames have been passed over. */
    public long errorFrames() {
        return errorFrames;
    }

    /** Returns what was skipped or cut off so far, a line each. */
    public List<String> warnings() {
        return Stream.of(
                        skipped == 0
                                ? ""
                                : "skipped " + Wording.count(skipped, "bad line") + ", the first at " + firstSkipped,
                        cutOff)
                .filter(warning -> !warning.isEmpty())
                .toList();
    }

    /** Blames the line of the last frame. */
    public BadInputException error(String cause) {
        return items.error(cause);
    }

    @Override
    public void close() {
        close(file);
    }

    private void onBadLine(String cause) throws BadInputException {
        if (items.isCutOff() && frames > 0) {
            noteIfCutOff(true);
        } else if (!skipsBadLines) {
            throw error(cause + (frames > 0 ? "; --skip-bad-lines would go on" : ""));
        } else if (skipped++ == 0) {
            firstSkipped = String.valueOf(error(cause).getMessage());
        }
    }

    private void noteIfCutOff(boolean isCutOff) {
        if (isCutOff && cutOff.isEmpty()) {
            cutOff = String.valueOf(error("the log is cut off here").getMessage());
        }
    }

    private static String start(PushbackInputStream in) throws IOException {
        byte[] start = in.readNBytes(TELLING_BYTES);
        in.unread(start);
        return new String(start, StandardCharsets.ISO_8859_1);
    }

    private static void close(InputStream in) {
        try {
            in.close();
        } catch (IOException e) {
            // Nothing is lost when a stream that was only read does not close.
        }
    }
}

package dev.cantus.network.text;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** The one place where a file becomes text, so that no parser sees an encoding or a platform's line ends. */
public final class TextFile {
    private static final int MAX_MEBIBYTES = 32;
    private static final int MAX_BYTES = MAX_MEBIBYTES << 20;
    private static final char DOS_END_OF_FILE = 0x1a;

    private TextFile() {}

    /** Returns the file's text, which is not blank and has only {@code \n} for a line end. */
    public static String read(Path file) throws BadInputException {
        String source = file.toString();
        String decoded = Encodings.decode(bytes(file));
        String text = withoutPadding(decoded).replace("\r\n", "\n").replace('\r', '\n');
        int nul = text.indexOf('\0');
        if (nul >= 0 || (text.isEmpty() && !decoded.isEmpty())) {
            throw new BadInputException(source, lineAt(text, nul), "the file is binary, not text");
        }
        if (text.isBlank()) {
            throw new BadInputException(source, 1, "the file is empty");
        }
        return text;
    }

    public static InputStream open(Path file) throws BadInputException {
        String source = file.toString();
        if (Files.isDirectory(file)) {
            throw new BadInputException(source, 1, "this is a directory, not a file");
        }
        try {
            return Files.newInputStream(file);
        } catch (NoSuchFileException e) {
            throw new BadInputException(source, 1, "no such file");
        } catch (AccessDeniedException e) {
            throw new BadInputException(source, 1, "no permission to read the file");
        } catch (IOException e) {
            throw unreadable(file, e);
        }
    }

    private static byte[] bytes(Path file) throws BadInputException {
        // The limit is on what is read, since a pipe has no size to ask for.
        try (InputStream in = open(file)) {
            byte[] bytes = in.readNBytes(MAX_BYTES + 1);
            if (bytes.length > MAX_BYTES) {
                throw new BadInputException(
                        file.toString(), 1, "the file is over the limit of " + MAX_MEBIBYTES + " MiB");
            }
            return bytes;
        } catch (IOException e) {
            throw unreadable(file, e);
        }
    }

    private static BadInputException unreadable(Path file, IOException cause) {
        return new BadInputException(file.toString(), 1, "cannot read the file: " + cause.getMessage());
    }

    /** Some exporters end a file with Ctrl-Z, or with the terminator of a C string. */
    private static String withoutPadding(String text) {
        int end = text.length();
        while (end > 0 && (text.charAt(end - 1) == '\0' || text.charAt(end - 1) == DOS_END_OF_FILE)) {
            end--;
        }
        return text.substring(0, end);
    }

    private static int lineAt(String text, int index) {
        return 1
                + (int) text.chars()
                        .limit(Math.max(0, index))
                        .filter(c -> c == '\n')
                        .count();
    }
}

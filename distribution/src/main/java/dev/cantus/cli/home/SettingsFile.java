package dev.cantus.cli.home;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A file of {@code key = value} lines and {@code #} comments, in UTF-8, UTF-16 or Windows-1252 and with any line ending. Unlike
 * {@link java.util.Properties}, which makes a key of any line at all, it points at the line that is wrong.
 */
public final class SettingsFile {
    private static final int MAX_BYTES = 1 << 20;
    private static final String BYTE_ORDER_MARK = "\uFEFF";
    private static final Charset WINDOWS_1252 = Charset.forName("windows-1252");
    private static final Pattern SETTING = Pattern.compile("([^\\s=\\p{Cc}]+)\\s*=\\s*([\\t\\P{Cc}]*)");

    private final Path file;
    private final String text;

    /** Config Admin ignores the case of keys. */
    private final Map<String, Setting> settings = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

    private record Setting(String value, int line) {}

    /** Takes a text that was read from a file earlier. */
    public SettingsFile(Path file, String text) {
        this.file = file;
        this.text = text;
        List<String> lines = text.lines().toList();
        for (int i = 0; i < lines.size(); i++) {
            add(lines.get(i).strip(), i + 1);
        }
    }

    /** Reads a file, or throws a {@link GatewayException} with file, line and cause. */
    public static SettingsFile read(Path file) throws IOException {
        return new SettingsFile(file, textOf(file));
    }

    public String text() {
        return text;
    }

    public Map<String, String> values() {
        Map<String, String> values = new TreeMap<>();
        settings.forEach((key, setting) -> values.put(key, setting.value()));
        return values;
    }

    Optional<String> value(String key) {
        return Optional.ofNullable(settings.get(key)).map(Setting::value);
    }

    /** Returns the file's lines, with another value for a key that it has. */
    List<String> linesWith(String key, String value) {
        List<String> lines = new ArrayList<>(text.lines().toList());
        lines.set(requireNonNull(settings.get(key)).line() - 1, key + " = " + value);
        return lines;
    }

    /** Returns an exception that blames the line of a key, or the first line if the key is absent. */
    public GatewayException problemWith(String key, String cause) {
        Setting setting = settings.get(key);
        return problem(file, setting == null ? 1 : setting.line(), cause);
    }

    private void add(String line, int number) {
        if (line.isEmpty() || line.startsWith("#")) {
            return;
        }
        Matcher setting = SETTING.matcher(line);
        if (!setting.matches()) {
            throw problem(file, number, "expected 'key = value'");
        }
        Setting earlier = settings.put(setting.group(1), new Setting(setting.group(2), number));
        if (earlier != null) {
            throw problem(file, number, "'" + setting.group(1) + "' is already set on line " + earlier.line());
        }
    }

    private static String textOf(Path file) throws IOException {
        byte[] bytes;
        try (InputStream in = Files.newInputStream(file)) {
            bytes = in.readNBytes(MAX_BYTES + 1);
        }
        if (bytes.length > MAX_BYTES) {
            throw problem(file, 1, "the file is larger than " + MAX_BYTES + " bytes");
        }
        Charset charset = charsetOf(bytes);
        CharBuffer decoded = CharBuffer.allocate(bytes.length);
        boolean malformed = charset.newDecoder()
                .decode(ByteBuffer.wrap(bytes), decoded, true)
                .isError();
        String text = decoded.flip().toString();
        if (malformed && charset.equals(UTF_8) && !text.startsWith(BYTE_ORDER_MARK)) {
            return new String(bytes, WINDOWS_1252);
        }
        if (malformed) {
            throw problem(file, text.split("\r\n|\r|\n", -1).length, "this is not " + charset + " text");
        }
        return text.startsWith(BYTE_ORDER_MARK) ? text.substring(1) : text;
    }

    /** UTF-16 shows in its byte order mark, or else in the zero half of a first character that is ASCII. */
    private static Charset charsetOf(byte[] bytes) {
        if (bytes.length < 2) {
            return UTF_8;
        } else if (bytes[0] == 0 || bytes[0] == (byte) 0xFE) {
            return UTF_16BE;
        }
        return bytes[1] == 0 || bytes[1] == (byte) 0xFE ? UTF_16LE : UTF_8;
    }

    private static GatewayException problem(Path file, int line, String cause) {
        return new GatewayException(file + ":" + line + ": " + cause);
    }
}

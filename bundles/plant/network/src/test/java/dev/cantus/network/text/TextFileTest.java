package dev.cantus.network.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.RandomAccessFile;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TextFileTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({
        "UTF-8, false, Größe in °C",
        "UTF-8, true, Größe in °C",
        "UTF-16LE, true, Größe in °C",
        "UTF-16BE, true, Größe in °C",
        "UTF-16LE, false, Größe in °C",
        "UTF-16BE, false, Größe in °C",
        "UTF-32LE, true, Größe in °C",
        "windows-1252, false, Größe in °C",
        "windows-1252, false, 200µs",
        "windows-1252, false, Größe",
        "GBK, false, 电池温度 in ℃",
        "GBK, false, in ℃"
    })
    void tellsTheEncodingFromTheBytes(String charset, boolean marked, String text) throws Exception {
        byte[] bytes = ((marked ? "\ufeff" : "") + text).getBytes(Charset.forName(charset));

        assertThat(TextFile.read(file(bytes))).isEqualTo(text);
    }

    @Test
    void unifiesLineEndsAndDropsPadding() throws Exception {
        assertThat(TextFile.read(Files.writeString(folder.resolve("f"), "a\r\nb\rc\n\032")))
                .isEqualTo("a\nb\nc\n");
    }

    @Test
    void saysWhyAPathHoldsNoText() throws Exception {
        assertRefused(folder.resolve("absent"), ":1: no such file");
        assertRefused(folder, ":1: this is a directory, not a file");
        assertRefused(file(new byte[0]), ":1: the file is empty");
        assertRefused(file(new byte[64]), ":1: the file is binary, not text");
        assertRefused(file(new byte[] {'P', 'K', '\n', 3, 4, 0, 20, 8, 8, 8}), ":2: the file is binary, not text");
    }

    @Test
    void refusesAHugeFileWithoutReadingItAll() throws Exception {
        Path huge = folder.resolve("huge");
        try (RandomAccessFile sparse = new RandomAccessFile(huge.toFile(), "rw")) {
            sparse.setLength(3L << 30);
        }

        assertRefused(huge, ":1: the file is over the limit of 32 MiB");
    }

    private Path file(byte[] bytes) throws Exception {
        return Files.write(folder.resolve("f"), bytes);
    }

    private static void assertRefused(Path file, String complaint) {
        assertThatThrownBy(() -> TextFile.read(file)).hasMessage(file + complaint);
    }
}

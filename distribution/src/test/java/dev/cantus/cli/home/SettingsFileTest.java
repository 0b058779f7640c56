package dev.cantus.cli.home;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SettingsFileTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void readsTheSameHoweverAnEditorSavedIt(String charset) throws IOException {
        for (String mark : List.of("", "\uFEFF")) {
            for (String newline : List.of("\n", "\r\n")) {
                String text = mark + String.join(newline, "bus = Tür ", "", "# note", "filter=(a=b\\c)", "empty =");
                Path file = Files.writeString(folder.resolve("a.cfg"), text, Charset.forName(charset));

                assertThat(SettingsFile.read(file).values())
                        .isEqualTo(Map.of("bus", "Tür", "filter", "(a=b\\c)", "empty", ""));
            }
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {"bitrate 500k | expected 'key = value'", "BUS = can1   | 'BUS' is already set on line 1"})
    void namesFileLineAndCause(String secondLine, String cause) throws IOException {
        Path file = Files.writeString(folder.resolve("a.cfg"), "bus = can0\n" + secondLine, ISO_8859_1);

        assertThatThrownBy(() -> SettingsFile.read(file)).hasMessage(file + ":2: " + cause);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "format = 2 | features = core      | :1: this version of Cantus needs 'format = 1'",
                "format = 1 | feature = core       | :2: unknown key 'feature'",
                "format = 1 | features = core, shel | :2: unknown feature 'shel'; there are core, shell",
                "format = 1 | features = shell     | :2: the features must include core"
            })
    void refusesAGatewayConfThatCannotWork(String first, String second, String problem) throws IOException {
        Path file = Files.write(folder.resolve("gateway.conf"), List.of(first, second));

        assertThatThrownBy(() -> GatewayConf.of(SettingsFile.read(file), List.of("core", "shell")))
                .hasMessageStartingWith(file + problem);
    }

    @Test
    void readsWindows1252() throws IOException {
        Path file = Files.writeString(
                folder.resolve("a.cfg"), "# 5 € – naïve\r\nname = Tür", Charset.forName("windows-1252"));

        assertThat(SettingsFile.read(file).values()).isEqualTo(Map.of("name", "Tür"));
    }

    @Test
    void namesTheLineOnWhichAFileBreaksTheEncodingThatItDeclares() throws IOException {
        Path file = Files.writeString(folder.resolve("a.cfg"), "\u00EF\u00BB\u00BFbus = can0\nname = Tür", ISO_8859_1);

        assertThatThrownBy(() -> SettingsFile.read(file)).hasMessage(file + ":2: this is not UTF-8 text");
    }

    @Test
    void refusesAHugeFile() throws IOException {
        Path file = Files.writeString(folder.resolve("a.cfg"), "#".repeat(2 << 20));

        assertThatThrownBy(() -> SettingsFile.read(file)).hasMessageContaining("larger than");
    }
}

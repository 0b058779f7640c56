package dev.cantus.cli.configuration;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cantus.cli.home.SettingsFile;
import dev.cantus.supervision.Problem;
import dev.cantus.supervision.ProblemSource;
import dev.cantus.support.state.StateFile;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;

/**
 * The last contents of each file of {@code etc/} that were found good, in a state file. Its format 1 has for each the
 * name, as {@link DataOutputStream#writeUTF} writes it, a length of 32 bits, and the text in UTF-8.
 */
public final class LastGoodFiles implements ProblemSource {
    private static final int FORMAT = 1;

    private final StateFile file;
    private final Map<String, String> texts;

    public LastGoodFiles(Path state) {
        this.file = new StateFile(state.resolve("configuration"), FORMAT);
        this.texts = file.read(LastGoodFiles::decode).orElseGet(TreeMap::new);
    }

    synchronized Optional<SettingsFile> find(Path original) {
        return Optional.ofNullable(texts.get(original.getFileName().toString()))
                .map(text -> new SettingsFile(original, text));
    }

    synchronized void keep(Path original, SettingsFile good) {
        if (!good.text().equals(texts.put(original.getFileName().toString(), good.text()))) {
            store();
        }
    }

    synchronized void forget(Predicate<String> fileName) {
        if (texts.keySet().removeIf(fileName)) {
            store();
        }
    }

    public void finish() {
        file.finish();
    }

    @Override
    public List<Problem> problems() {
        return file.problems();
    }

    private void store() {
        var bytes = new ByteArrayOutputStream();
        try (var out = new DataOutputStream(bytes)) {
            for (var entry : texts.entrySet()) {
                byte[] text = entry.getValue().getBytes(UTF_8);
                out.writeUTF(entry.getKey());
                out.writeInt(text.length);
                out.write(text);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        file.writeEventually(bytes.toByteArray());
    }

    private static Map<String, String> decode(byte[] bytes) {
        Map<String, String> texts = new TreeMap<>();
        try (var in = new DataInputStream(new ByteArrayInputStream(bytes))) {
            while (in.available() > 0) {
                texts.put(in.readUTF(), new String(in.readNBytes(in.readInt()), UTF_8));
            }
        } catch (IOException e) {
            throw new IllegalArgumentException("it ends too soon", e);
        }
        return texts;
    }
}

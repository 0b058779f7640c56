package dev.cantus.support.state;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Optional;
import java.util.Queue;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StateFileTest {
    private Path file;
    private byte[] whole;

    @BeforeEach
    void writeAFile(@TempDir Path folder) throws IOException {
        file = folder.resolve("state/tables");
        assertThat(write(new StateFile(file, 1), "first")).isTrue();
        whole = Files.readAllBytes(file);
    }

    @Test
    void theLastWriteIsWhatIsRead() {
        write(new StateFile(file, 1), "2nd");

        assertThat(read(new StateFile(file, 1))).contains("2nd");
        assertThat(file.getParent().toFile().list()).containsExactly("tables");
    }

    @Test
    void aMissingFileIsNoProblem() {
        var state = new StateFile(file.resolveSibling("other"), 1);

        assertThat(read(state)).isEmpty();
        assertThat(state.problem()).isEmpty();
    }

    @Test
    void everyTruncationIsKeptAndReported() throws IOException {
        for (int length = 0; length < whole.length; length++) {
            assertKeptAndReported(Arrays.copyOf(whole, length), length + 1);
        }
    }

    @Test
    void everyFlippedBitIsKeptAndReported() throws IOException {
        for (int bit = 0; bit < 8 * whole.length; bit++) {
            byte[] flipped = whole.clone();
            flipped[bit / 8] ^= (byte) (1 << (bit % 8));
            assertKeptAndReported(flipped, bit + 1);
        }
    }

    @Test
    void contentsThatMakeNoSenseCountAsDamage() {
        var state = new StateFile(file, 1);

        assertThat(state.<Integer>read(bytes -> Integer.valueOf(new String(bytes, UTF_8))))
                .isEmpty();
        assertThat(state.problem()).contains("was damaged");
        assertThat(file.resolveSibling("tables.damaged-1")).hasBinaryContent(whole);
    }

    @Test
    void aLaterFormatIsLeftAlone() {
        write(new StateFile(file, 2), "later");
        var state = new StateFile(file, 1);

        assertThat(read(state)).isEmpty();
        assertThat(write(state, "earlier")).isFalse();
        assertThat(state.problem()).contains("has format 2", "nothing is stored");
        assertThat(read(new StateFile(file, 2))).contains("later");
    }

    @Test
    void aDraftThatACrashLeftIsIgnored() throws IOException {
        Files.writeString(file.resolveSibling("tables.new"), "half of a much longer draft ".repeat(9));
        var state = new StateFile(file, 1);

        assertThat(read(state)).contains("first");
        assertThat(write(state, "2nd")).isTrue();
        assertThat(read(state)).contains("2nd");
    }

    @Test
    void theLatestContentsAreStoredOnceThereIsRoom() throws IOException {
        Path obstacle = Files.createDirectory(file.resolveSibling("tables.new"));
        Queue<Runnable> retries = new ArrayDeque<>();
        var state = new StateFile(file, 1, retries::add);
        assertThat(state.writeEventually("2nd".getBytes(UTF_8))).isFalse();
        assertThat(state.writeEventually("3rd".getBytes(UTF_8))).isFalse();
        assertThat(write(state, "given up")).isFalse();
        retries.remove().run();

        Files.delete(obstacle);
        retries.remove().run();

        assertThat(read(state)).contains("3rd");
        assertThat(state.problem()).isEmpty();
        assertThat(retries).isEmpty();
    }

    @Test
    void aRetryNeverOverwritesWhatASuccessorHasStored() throws IOException {
        Path obstacle = Files.createDirectory(file.resolveSibling("tables.new"));
        Queue<Runnable> retries = new ArrayDeque<>();
        var state = new StateFile(file, 1, retries::add);
        assertThat(state.writeEventually("2nd".getBytes(UTF_8))).isFalse();
        state.finish();
        Files.delete(obstacle);
        assertThat(write(new StateFile(file, 1), "3rd")).isTrue();

        retries.remove().run();

        assertThat(read(state)).contains("3rd");
    }

    @Test
    void aFailedWriteKeepsTheOldContentsAndIsReportedUntilOneSucceeds() throws IOException {
        Path obstacle = Files.createDirectory(file.resolveSibling("tables.new"));
        var state = new StateFile(file, 1);

        assertThat(write(state, "2nd")).isFalse();
        assertThat(state.problem()).contains("cannot be written");
        assertThat(file).hasBinaryContent(whole);

        Files.delete(obstacle);
        assertThat(write(state, "2nd")).isTrue();
        assertThat(state.problem()).isEmpty();
    }

    @Test
    void anInterruptedThreadStillWritesAndStaysInterrupted() {
        Thread.currentThread().interrupt();
        boolean written = write(new StateFile(file, 1), "2nd");

        assertThat(Thread.interrupted()).isTrue();
        assertThat(written).isTrue();
    }

    private void assertKeptAndReported(byte[] damaged, int number) throws IOException {
        Files.write(file, damaged);
        var state = new StateFile(file, 1);

        assertThat(read(state)).isEmpty();
        assertThat(write(state, "afresh")).isTrue();
        assertThat(state.problem()).contains("was damaged").endsWith("tables.damaged-" + number);
        assertThat(file.resolveSibling("tables.damaged-" + number)).hasBinaryContent(damaged);
    }

    private static Optional<String> read(StateFile state) {
        return state.read(bytes -> new String(bytes, UTF_8));
    }

    private static boolean write(StateFile state, String text) {
        return state.write(text.getBytes(UTF_8));
    }
}

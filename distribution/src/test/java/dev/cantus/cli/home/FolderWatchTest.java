package dev.cantus.cli.home;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.cli.home.FolderWatch.Changes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FolderWatchTest {
    @TempDir
    Path folder;

    private FolderWatch watch;

    @BeforeEach
    void watchJars() {
        watch = new FolderWatch(folder, name -> name.endsWith(".jar"));
    }

    @Test
    void theFirstPollGivesTheWantedFilesAtOnce() throws IOException {
        Path jar = write("a.jar", "a");
        write(".a.jar", "hidden");
        write("a.txt", "unwanted");

        assertThat(watch.poll().written()).containsExactly(jar);
        assertThat(watch.poll()).isEqualTo(Changes.NONE);
    }

    @Test
    void aFileIsNotTakenWhileItGrows() throws IOException {
        watch.poll();

        write("a.jar", "half");
        assertThat(watch.poll()).isEqualTo(Changes.NONE);
        Path jar = write("a.jar", "half and half");
        assertThat(watch.poll()).isEqualTo(Changes.NONE);

        assertThat(watch.poll().written()).containsExactly(jar);
    }

    @Test
    void aRemovalAndItsReplacementComeTogether() throws IOException {
        Path old = write("a-1.jar", "one");
        watch.poll();

        Files.delete(old);
        watch.poll();
        Path replacement = write("a-2.jar", "two");
        watch.poll();

        assertThat(watch.poll()).isEqualTo(new Changes(List.of(replacement), List.of(old)));
    }

    private Path write(String name, String content) throws IOException {
        return Files.writeString(folder.resolve(name), content);
    }
}

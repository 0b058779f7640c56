package dev.cantus.cli.home;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HomeTest {
    private Installation installation;
    private Home home;

    @BeforeEach
    void install(@TempDir Path folder) throws IOException {
        installation = new Installation(folder.resolve("install"));
        home = new Home(folder.resolve("home"));
        Files.writeString(Files.createDirectories(installation.defaults()).resolve("bus.cfg"), "default");
    }

    @Test
    void aMissingHomeGetsTheDefaults() throws IOException {
        home.furnish(installation);

        assertThat(home.etc().resolve("bus.cfg")).hasContent("default");
        assertThat(home.deploy()).isEmptyDirectory();
    }

    @Test
    void anExistingFileIsKept() throws IOException {
        Files.writeString(Files.createDirectories(home.etc()).resolve("bus.cfg"), "mine");

        home.furnish(installation);

        assertThat(home.etc().resolve("bus.cfg")).hasContent("mine");
    }

    @Test
    void aDeletedDefaultStaysAwayWhileANewOneArrives() throws IOException {
        home.furnish(installation);
        Files.delete(home.etc().resolve("bus.cfg"));
        Files.writeString(installation.defaults().resolve("web.cfg"), "new");

        home.furnish(installation);

        assertThat(Installation.names(home.etc())).containsExactly("web.cfg");
    }
}

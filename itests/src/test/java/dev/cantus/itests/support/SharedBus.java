package dev.cantus.itests.support;

import static dev.cantus.itests.support.Peers.configure;

import dev.cantus.cli.home.Home;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Makes the homes of gateways that share a virtual bus over socketcand. None is a master until a test says so. */
public final class SharedBus {
    private static final String VIRTUAL = "dev.cantus.transport.virtual~can0";

    private final Path folder;
    private final String setting;
    private final int port = Peers.freePort();

    /** The setting is for every transport, such as another bit rate. */
    public SharedBus(Path folder, String setting) throws IOException {
        this.folder = folder;
        this.setting = setting;
    }

    public SharedBus(Path folder) throws IOException {
        this(folder, "");
    }

    /** Returns the gateway that has the bus, and serves it on the loopback address. */
    public Operator server(String name) throws IOException {
        Home home = home(name);
        configure(home, VIRTUAL, "abortable = false", setting);
        configure(home, "dev.cantus.socketcand.server~main", "port = " + port);
        return new Operator(home);
    }

    public Operator client(String name) throws IOException {
        Home home = home(name);
        configure(home, "dev.cantus.transport.socketcand~can0", "port = " + port, setting);
        return new Operator(home);
    }

    private Home home(String name) throws IOException {
        Home home = new Home(folder.resolve(name));
        Files.createDirectories(home.deploy());
        // A default that counts as offered stays away. This saves the start that would offer it.
        Files.write(
                Files.createDirectories(home.data()).resolve("defaults-offered.txt"),
                List.of("dev.cantus.master~can0.cfg", VIRTUAL + ".cfg"));
        configure(home, "dev.cantus.node", "name = " + name, "waiting = sleep");
        return home;
    }
}

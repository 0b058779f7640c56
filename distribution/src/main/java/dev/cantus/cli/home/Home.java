package dev.cantus.cli.home;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Set;
import java.util.TreeSet;

/** The folder of one gateway: what the operator gives it in {@code etc/} and {@code deploy/}, and its {@code data/}. */
public record Home(Path root) {
    private static final String LOCK = "gateway.lock";

    public Home {
        root = root.toAbsolutePath().normalize();
    }

    public Path etc() {
        return root.resolve("etc");
    }

    public Path deploy() {
        return root.resolve("deploy");
    }

    public Path data() {
        return root.resolve("data");
    }

    /** Returns the folder for what must outlast a restart. */
    public Path state() {
        return data().resolve("state");
    }

    /** Claims this home until the result is closed or the process ends, however it ends. */
    public Closeable lock() throws IOException {
        Files.createDirectories(data());
        FileChannel file = FileChannel.open(data().resolve(LOCK), CREATE, WRITE);
        if (file.tryLock() == null) {
            file.close();
            throw new GatewayException("a gateway is already running in " + root + "; stop it, or use another --home");
        }
        return file;
    }

    /** Returns whether another process runs a gateway here. */
    public boolean isInUse() {
        try (FileChannel file = FileChannel.open(data().resolve(LOCK), StandardOpenOption.READ)) {
            return file.tryLock(0, Long.MAX_VALUE, true) == null;
        } catch (IOException e) {
            return false;
        }
    }

    /**
     * Makes the folders, and copies in each default that is missing. A default is offered only once, so that one which
     * the operator has deleted stays away, while one that comes with an upgrade arrives.
     */
    public void furnish(Installation installation) throws IOException {
        Files.createDirectories(etc());
        Files.createDirectories(deploy());
        Path record = Files.createDirectories(data()).resolve("defaults-offered.txt");
        Set<String> offered = new TreeSet<>(Files.exists(record) ? Files.readAllLines(record) : Set.of());
        for (String name : Installation.names(installation.defaults())) {
            Path original = installation.defaults().resolve(name);
            Path copy = etc().resolve(name);
            if (Files.isRegularFile(original) && offered.add(name) && !Files.exists(copy, LinkOption.NOFOLLOW_LINKS)) {
                // Files.copy would carry over the modes of a read-only installation.
                Files.write(copy, Files.readAllBytes(original));
            }
        }
        Files.write(record, offered);
    }

    /** Returns a file of {@code etc/} that the gateway cannot do without: this home's, or else the default. */
    public Path essential(String name, Installation installation) {
        Path own = etc().resolve(name);
        return Files.exists(own) ? own : installation.defaults().resolve(name);
    }

    @Override
    public String toString() {
        return root.toString();
    }
}

package dev.cantus.itests.support;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.cantus.cli.home.Home;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** What the tests of links to other processes share. */
public final class Peers {
    private Peers() {}

    /** Returns a port of 127.0.0.1 that was free a moment ago. */
    public static int freePort() throws IOException {
        try (ServerSocket socket = occupyAPort()) {
            return socket.getLocalPort();
        }
    }

    public static ServerSocket occupyAPort() throws IOException {
        return new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
    }

    /** Starts a script on Debian's own Python, with python-can, or skips the test. */
    public static Launch python(Distribution cantus, String script, String... arguments) throws IOException {
        assumeTrue(
                Stream.of("can", "serial")
                        .allMatch(name -> Files.exists(Path.of("/usr/lib/python3/dist-packages", name))),
                "python3-can and python3-serial are not installed");
        return cantus.launch(
                Path.of("/usr/bin/python3"),
                Stream.concat(Stream.of("-u", "-c", script), Stream.of(arguments))
                        .toArray(String[]::new));
    }

    /** Writes a configuration file. One with a shipped file's name takes its place. */
    public static void configure(Home home, String pid, String... lines) throws IOException {
        Files.writeString(Files.createDirectories(home.etc()).resolve(pid + ".cfg"), String.join("\n", lines));
    }

    /** Makes a home with neither the shipped virtual bus nor its master. */
    public static Home homeWithoutABus(Distribution cantus, Path folder) throws IOException {
        Home home = new Home(folder);
        cantus.run(home).kill();
        Files.delete(home.etc().resolve("dev.cantus.master~can0.cfg"));
        Files.delete(home.etc().resolve("dev.cantus.transport.virtual~can0.cfg"));
        return home;
    }
}

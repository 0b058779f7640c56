package dev.cantus.console.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;

/** The socket {@code ctl.sock} in a gateway's data folder, which only the gateway's user can open. */
public final class ControlSocket {
    private static final String NAME = "ctl.sock";

    /** Under what a socket address holds on Linux (108 bytes) and on macOS (104). */
    private static final int MAX_ADDRESS_BYTES = 100;

    private final Path data;

    public ControlSocket(Path data) {
        this.data = data.toAbsolutePath();
    }

    public Path file() {
        return data.resolve(NAME);
    }

    /** Opens the socket, in place of any that a killed gateway left. The caller holds the lock on the home. */
    public ServerSocketChannel listen() throws IOException {
        // A socket is born with the permissions of the umask, so it is made in a folder that nobody else can enter.
        Path nursery = Files.createTempDirectory(data, ".ctl");
        Path socket = nursery.resolve(NAME);
        ServerSocketChannel server = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
        try {
            withAddressIn(nursery, server::bind);
            Files.setPosixFilePermissions(socket, PosixFilePermissions.fromString("rw-------"));
            Files.move(socket, file(), StandardCopyOption.ATOMIC_MOVE);
            return server;
        } catch (IOException e) {
            server.close();
            throw e;
        } finally {
            Files.deleteIfExists(socket);
            Files.delete(nursery);
        }
    }

    /** Connects to the gateway that listens here. */
    public ControlConnection connect() throws IOException {
        return new ControlConnection(withAddressIn(data, SocketChannel::open));
    }

    /** A path that is too long for an address is reached through a short-lived link in the temporary folder. */
    private static <T> T withAddressIn(Path folder, AddressUser<T> user) throws IOException {
        Path direct = folder.resolve(NAME);
        if (direct.toString().getBytes(UTF_8).length <= MAX_ADDRESS_BYTES) {
            return user.use(UnixDomainSocketAddress.of(direct));
        }
        Path temporary = Files.createTempDirectory("cantus");
        Path shortcut = temporary.resolve("d");
        try {
            Files.createSymbolicLink(shortcut, folder);
            return user.use(UnixDomainSocketAddress.of(shortcut.resolve(NAME)));
        } finally {
            Files.deleteIfExists(shortcut);
            Files.delete(temporary);
        }
    }

    private interface AddressUser<T> {
        T use(UnixDomainSocketAddress address) throws IOException;
    }
}

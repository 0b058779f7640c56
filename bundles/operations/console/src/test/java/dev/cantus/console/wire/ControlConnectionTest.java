package dev.cantus.console.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cantus.console.wire.ControlPacket.Command;
import dev.cantus.console.wire.ControlPacket.Exit;
import dev.cantus.console.wire.ControlPacket.Output;
import dev.cantus.console.wire.ControlPacket.Stream;
import java.io.EOFException;
import java.io.IOException;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ControlConnectionTest {
    private ControlSocket socket;
    private ControlConnection client;
    private SocketChannel gateway;

    @BeforeEach
    void connectInAFolderWithALongPathAndAStaleSocket(@TempDir Path folder) throws IOException {
        socket = new ControlSocket(Files.createDirectory(folder.resolve("long".repeat(40))));
        socket.listen().close();
        try (ServerSocketChannel server = socket.listen()) {
            client = socket.connect();
            gateway = server.accept();
        }
    }

    @AfterEach
    void disconnect() throws IOException {
        client.close();
        gateway.close();
    }

    @Test
    void onlyTheOwnerCanOpenTheSocket() throws IOException {
        assertThat(Files.getPosixFilePermissions(socket.file()))
                .isEqualTo(PosixFilePermissions.fromString("rw-------"));
    }

    @Test
    void eachMessageArrivesAsItWasSent() throws IOException {
        for (ControlPacket message : List.of(
                new Command("/srv/Tür", List.of("pub", "", "Tür\n", "")),
                new Output(Stream.OUT, ByteBuffer.wrap(new byte[] {0, -1})),
                new Output(Stream.ERR, ByteBuffer.allocate(0)),
                Exit.BAD_INPUT)) {
            client.send(message);

            assertThat(new ControlConnection(gateway).receive()).isEqualTo(message);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "024f00000000, different versions",
        "014f7fffffff, cannot have 2147483647 bytes",
        "014fffffffff, cannot have 4294967295 bytes",
        "015800000000, cannot have 0 bytes",
        "014300000000, needs a folder and a name",
        "013f00000000, unknown kind"
    })
    void aBadHeaderIsRefused(String header, String cause) throws IOException {
        gateway.write(ByteBuffer.wrap(HexFormat.of().parseHex(header)));

        assertThatThrownBy(client::receive)
                .isInstanceOf(ProtocolException.class)
                .hasMessageContaining(cause);
    }

    @Test
    void anOversizedCommandIsNotSent() {
        var command = new Command("/", List.of("x".repeat(ControlConnection.MAX_PAYLOAD_BYTES + 1)));

        assertThatIllegalArgumentException().isThrownBy(() -> client.send(command));
    }

    @Test
    void aPeerThatLeavesEndsTheWait() throws IOException {
        gateway.close();

        assertThatThrownBy(client::receive).isInstanceOf(EOFException.class);
    }
}

package dev.cantus.console;

import dev.cantus.console.wire.ControlConnection;
import dev.cantus.console.wire.ControlPacket.Output;
import dev.cantus.console.wire.ControlPacket.Stream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;

/** One of a client's two streams. Nothing is buffered, so a client that stops reading stops the writer. */
final class RemoteOutput extends OutputStream {
    private final ControlConnection connection;
    private final Stream stream;

    RemoteOutput(ControlConnection connection, Stream stream) {
        this.connection = connection;
        this.stream = stream;
    }

    @Override
    public void write(int oneByte) throws IOException {
        write(new byte[] {(byte) oneByte}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        for (int sent = 0; sent < length; sent += ControlConnection.MAX_PAYLOAD_BYTES) {
            int size = Math.min(length - sent, ControlConnection.MAX_PAYLOAD_BYTES);
            connection.send(new Output(stream, ByteBuffer.wrap(bytes, offset + sent, size)));
        }
    }
}

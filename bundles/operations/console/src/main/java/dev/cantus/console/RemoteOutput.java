package dev.cantus.console;

import dev.cantus.console.wire.Link;
import dev.cantus.console.wire.Message.Output;
import dev.cantus.console.wire.Message.Stream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;

/** One of a client's two streams. Nothing is buffered, so a client that stops reading stops the writer. */
final class RemoteOutput extends OutputStream {
    private final Link link;
    private final Stream stream;

    RemoteOutput(Link link, Stream stream) {
        this.link = link;
        this.stream = stream;
    }

    @Override
    public void write(int oneByte) throws IOException {
        write(new byte[] {(byte) oneByte}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        for (int sent = 0; sent < length; sent += Link.MAX_PAYLOAD_BYTES) {
            int size = Math.min(length - sent, Link.MAX_PAYLOAD_BYTES);
            link.send(new Output(stream, ByteBuffer.wrap(bytes, offset + sent, size)));
        }
    }
}

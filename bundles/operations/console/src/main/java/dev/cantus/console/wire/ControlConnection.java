package dev.cantus.console.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cantus.console.wire.ControlPacket.Command;
import dev.cantus.console.wire.ControlPacket.Exit;
import dev.cantus.console.wire.ControlPacket.Output;
import dev.cantus.console.wire.ControlPacket.Stream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.nio.channels.ByteChannel;
import java.util.List;

/**
 * One end of a connection to the control socket. One thread may receive while any others send.
 *
 * <pre>
 * | version (1 byte) | kind (1) | length (4, big-endian) | payload |
 *
 * kind 'C'   command   the client's folder and the words, in UTF-8 with a zero byte between them
 *      'O'   output    bytes for standard output
 *      'E'   output    bytes for standard error
 *      'X'   exit      the status, one byte
 * </pre>
 */
public final class ControlConnection implements Closeable {
    /** The bound on a payload, and so on the length of a command. */
    public static final int MAX_PAYLOAD_BYTES = 1 << 20;

    private static final byte VERSION = 1;
    private static final int HEADER_BYTES = 6;
    private static final String BETWEEN_WORDS = "\0";

    private final ByteChannel channel;

    /** Takes ownership of a blocking channel. */
    public ControlConnection(ByteChannel channel) {
        this.channel = channel;
    }

    /**
     * Sends a message whole, waiting while the peer does not read.
     *
     * @throws IllegalArgumentException if the format cannot carry the message; then nothing was sent
     */
    public void send(ControlPacket message) throws IOException {
        if (message instanceof Command command) {
            if (command.words().stream().anyMatch(word -> word.contains(BETWEEN_WORDS))) {
                throw new IllegalArgumentException("a command cannot hold a zero byte");
            }
            write('C', UTF_8.encode(command.folder() + BETWEEN_WORDS + String.join(BETWEEN_WORDS, command.words())));
        } else if (message instanceof Output output) {
            write(output.stream() == Stream.OUT ? 'O' : 'E', output.bytes().duplicate());
        } else if (message instanceof Exit exit) {
            write('X', ByteBuffer.wrap(new byte[] {(byte) exit.status()}));
        }
    }

    /**
     * Waits for the next message.
     *
     * @throws EOFException if the peer has left
     * @throws ProtocolException if the peer does not speak this version
     */
    public ControlPacket receive() throws IOException {
        ByteBuffer header = read(HEADER_BYTES);
        int version = Byte.toUnsignedInt(header.get());
        int kind = header.get();
        int length = header.getInt();
        if (version != VERSION) {
            throw new ProtocolException(
                    "ctl and the gateway speak different versions (" + VERSION + " and " + version + ")");
        }
        if (length < 0 || length > MAX_PAYLOAD_BYTES || (kind == 'X' && length != 1)) {
            throw new ProtocolException("a message cannot have " + Integer.toUnsignedString(length) + " bytes");
        }
        ByteBuffer payload = read(length);
        return switch (kind) {
            case 'C' -> command(List.of(UTF_8.decode(payload).toString().split(BETWEEN_WORDS, -1)));
            case 'O' -> new Output(Stream.OUT, payload);
            case 'E' -> new Output(Stream.ERR, payload);
            case 'X' -> new Exit(Byte.toUnsignedInt(payload.get()));
            default -> throw new ProtocolException("unknown kind of message: " + kind);
        };
    }

    @Override
    public void close() throws IOException {
        channel.close();
    }

    private static Command command(List<String> fields) throws ProtocolException {
        if (fields.size() < 2) {
            throw new ProtocolException("a command needs a folder and a name");
        }
        return new Command(fields.get(0), fields.subList(1, fields.size()));
    }

    private synchronized void write(char kind, ByteBuffer payload) throws IOException {
        int length = payload.remaining();
        if (length > MAX_PAYLOAD_BYTES) {
            throw new IllegalArgumentException(length + " bytes are more than the limit of " + MAX_PAYLOAD_BYTES);
        }
        ByteBuffer frame = ByteBuffer.allocate(HEADER_BYTES + length);
        frame.put(VERSION).put((byte) kind).putInt(length).put(payload).flip();
        while (frame.hasRemaining()) {
            channel.write(frame);
        }
    }

    private ByteBuffer read(int length) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(length);
        while (bytes.hasRemaining()) {
            if (channel.read(bytes) < 0) {
                throw new EOFException("the connection was closed");
            }
        }
        return bytes.flip();
    }
}

package dev.cantus.channels.calls;

import java.nio.ByteBuffer;
import java.util.Optional;

/**
 * A request or a reply. A reply repeats the first three fields of its request.
 *
 * <pre>
 * caller's node:8   tag of the caller's stream:16   number of the call:32   failed:8   body
 * </pre>
 *
 * @param failed for a reply: whether the body is what the handler threw, in UTF-8
 */
record CallMessage(int node, int tag, int number, boolean failed, ByteBuffer body) {
    static final int MAX_BODY_BYTES = 64 << 10;
    private static final int HEADER_BYTES = 8;

    /** All publishers of a subject must announce one size. */
    static final int MAX_BYTES = HEADER_BYTES + MAX_BODY_BYTES;

    static final int PRIORITY = 1;
    static final int QUEUE_EVENTS = 256;

    static Optional<CallMessage> read(ByteBuffer payload) {
        ByteBuffer in = payload.duplicate();
        return in.remaining() < HEADER_BYTES
                ? Optional.empty()
                : Optional.of(new CallMessage(
                        Byte.toUnsignedInt(in.get()),
                        Short.toUnsignedInt(in.getShort()),
                        in.getInt(),
                        in.get() != 0,
                        in.slice()));
    }

    static byte[] checkSize(byte[] body) {
        if (body.length > MAX_BODY_BYTES) {
            throw new IllegalArgumentException(
                    "a request or reply has at most " + MAX_BODY_BYTES + " bytes, not " + body.length);
        }
        return body;
    }

    CallMessage reply(boolean hasFailed, byte[] replyBody) {
        return new CallMessage(node, tag, number, hasFailed, ByteBuffer.wrap(checkSize(replyBody)));
    }

    byte[] copyBody() {
        byte[] bytes = new byte[body.remaining()];
        body.duplicate().get(bytes);
        return bytes;
    }

    ByteBuffer payload() {
        return ByteBuffer.allocate(HEADER_BYTES + body.remaining())
                .put((byte) node)
                .putShort((short) tag)
                .putInt(number)
                .put((byte) (failed ? 1 : 0))
                .put(body.duplicate())
                .flip();
    }
}

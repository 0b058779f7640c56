package dev.cantus.protocol;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.zip.CRC32;

/**
 * An event that takes several frames: every bulk event, and a soft one with attributes of its own.
 *
 * <pre>
 * envelope  length of what follows:32  attributes  payload  CRC-32 of all before it:32
 * fragment  first:1  sequence:7  the next bytes of the envelope
 * </pre>
 *
 * <p>The sequence runs on from one event of a stream to the next, so that the loss of a whole event shows too.
 */
public final class Envelope {
    public static final int SEQUENCES = 128;

    private static final int FIRST = 0x80;
    private static final byte[] NO_ATTRIBUTES = {0};

    private Envelope() {}

    /** Returns an event's attributes as an envelope holds them, or throws IllegalArgumentException if they are too long. */
    public static byte[] encode(Map<String, String> attributes) {
        byte[] bytes = attributes.isEmpty()
                ? NO_ATTRIBUTES
                : new WireWriter().attributes(attributes).toBytes();
        if (bytes.length > Contexts.MAX_BYTES) {
            throw new IllegalArgumentException("an event's attributes take at most " + Contexts.MAX_BYTES + " bytes");
        }
        return bytes;
    }

    public static int payloadOffset(int attributeBytes) {
        return Integer.BYTES + attributeBytes;
    }

    public static int length(int attributeBytes, int payloadBytes) {
        return payloadOffset(attributeBytes) + payloadBytes + Integer.BYTES;
    }

    /** Completes an envelope whose payload is already at {@link #payloadOffset}. */
    public static void seal(byte[] envelope, byte[] attributes, int payloadBytes, CRC32 crc) {
        int length = length(attributes.length, payloadBytes);
        putInt(envelope, 0, length - Integer.BYTES);
        System.arraycopy(attributes, 0, envelope, Integer.BYTES, attributes.length);
        crc.reset();
        crc.update(envelope, 0, length - Integer.BYTES);
        putInt(envelope, length - Integer.BYTES, (int) crc.getValue());
    }

    /**
     * Returns the length of a stream's fragments. Those of a soft stream all have one length, which differs from that
     * of its plain events: that is how a reader tells them apart.
     */
    public static int fragmentBytes(Terms terms, BitTiming timing) {
        if (terms instanceof Terms.Bulk || CanFrame.paddedLength(terms.bytes()) != timing.maxBytes()) {
            return timing.maxBytes();
        }
        return timing.fd() ? 48 : 7;
    }

    public static byte fragmentHeader(boolean first, int sequence) {
        return (byte) ((first ? FIRST : 0) | sequence % SEQUENCES);
    }

    public static boolean isFirst(byte[] fragment) {
        return (fragment[0] & FIRST) != 0;
    }

    public static int sequence(byte[] fragment) {
        return fragment[0] & (SEQUENCES - 1);
    }

    /** Returns the length of the whole envelope that a first fragment starts, or -1 if these terms rule it out. */
    public static int declaredLength(byte[] fragment, int fragmentBytes, Terms terms) {
        long length = fragmentBytes <= Integer.BYTES
                ? -1
                : Integer.BYTES + (long) ByteBuffer.wrap(fragment).getInt(1);
        return length >= length(1, 0) && length <= length(Contexts.MAX_BYTES, terms.bytes()) ? (int) length : -1;
    }

    /** Returns what a whole envelope holds, or throws IllegalArgumentException if it is damaged. */
    public static Contents open(byte[] envelope) {
        if (envelope.length < length(NO_ATTRIBUTES.length, 0)) {
            throw new IllegalArgumentException("the envelope is cut off");
        }
        int end = envelope.length - Integer.BYTES;
        CRC32 crc = new CRC32();
        crc.update(envelope, 0, end);
        if ((int) crc.getValue() != ByteBuffer.wrap(envelope).getInt(end)) {
            throw new IllegalArgumentException("the checksum is wrong");
        }
        WireReader in = new WireReader(
                Arrays.copyOfRange(envelope, Integer.BYTES, Math.min(end, payloadOffset(Contexts.MAX_BYTES))));
        Map<String, String> attributes = in.attributes();
        int offset = payloadOffset(in.position());
        return new Contents(attributes, ByteBuffer.wrap(envelope).slice(offset, end - offset));
    }

    /** The payload shares the envelope's array. */
    public record Contents(Map<String, String> attributes, ByteBuffer payload) {}

    private static void putInt(byte[] bytes, int offset, int value) {
        for (int i = 0; i < Integer.BYTES; i++) {
            bytes[offset + i] = (byte) (value >>> (24 - 8 * i));
        }
    }
}

package dev.cantus.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** Reads what a {@link WireWriter} wrote. Bytes that are anything else cause an IllegalArgumentException, and no other. */
public final class WireReader {
    private final byte[] bytes;
    private int position;

    public WireReader(byte[] bytes) {
        this.bytes = bytes;
    }

    public int position() {
        return position;
    }

    /** Reads a number of up to 49 bits, so that arithmetic on it cannot overflow. */
    public long number() {
        long value = 0;
        for (int shift = 0; shift < 49 && position < bytes.length; shift += 7) {
            byte next = bytes[position++];
            value |= (long) (next & 0x7F) << shift;
            if (next >= 0) {
                return value;
            }
        }
        throw new IllegalArgumentException("a number is cut off or too long");
    }

    public int integer() {
        long value = number();
        if (value > Integer.MAX_VALUE) {
            throw new IllegalArgumentException("a number is too large");
        }
        return (int) value;
    }

    public String text() {
        return UTF_8.decode(bytes()).toString();
    }

    public ByteBuffer bytes() {
        int length = integer();
        if (length > bytes.length - position) {
            throw new IllegalArgumentException("a text is cut off");
        }
        position += length;
        return ByteBuffer.wrap(bytes).slice(position - length, length);
    }

    /** Reads a count, and then so many items, each of which takes at least a byte. */
    public <T> List<T> list(Supplier<T> item) {
        List<T> items = new ArrayList<>();
        for (int left = integer(); left > 0; left--) {
            items.add(item.get());
        }
        return items;
    }

    /** A reason that this version does not know reads as the last that it does. */
    public Notice.Gone.Why why() {
        return WireWriter.WHY_GONE.get(Math.min(integer(), WireWriter.WHY_GONE.size() - 1));
    }

    public Roster roster() {
        return new Roster(
                integer(),
                list(() -> new Roster.Member(number(), text())),
                list(() -> new Roster.Binding(text(), integer())),
                list(() -> new Roster.Entry(announcement(), stream(), integer() == 1)));
    }

    public Map<String, String> attributes() {
        Map<String, String> attributes = new HashMap<>();
        for (int left = integer(); left > 0; left--) {
            attributes.put(text(), text());
        }
        return Map.copyOf(attributes);
    }

    public Announcement announcement() {
        return new Announcement(text(), integer(), terms(), contexts());
    }

    public StreamInfo stream() {
        StreamInfo stream = new StreamInfo(integer(), integer(), integer(), terms(), contexts(), integer(), number());
        long supportCycles = number();
        return supportCycles == 0
                ? stream
                : new StreamInfo(
                        stream.node(),
                        stream.tag(),
                        stream.subjectTag(),
                        stream.terms(),
                        stream.contexts(),
                        stream.slot(),
                        stream.firstCycle(),
                        stream.firstCycle() + supportCycles);
    }

    public Request.Target target() {
        return new Request.Target(text(), text(), integer());
    }

    private Terms terms() {
        int kind = integer();
        return switch (kind) {
            case WireWriter.PERIODIC -> new Terms.Periodic(integer(), time(), time(), time() - 1000, integer());
            case WireWriter.SPORADIC -> new Terms.Sporadic(integer(), time(), time());
            case WireWriter.SOFT -> new Terms.Soft(integer(), time(), time());
            case WireWriter.BULK -> new Terms.Bulk(integer(), integer());
            default -> throw new IllegalArgumentException("unknown kind of stream " + kind);
        };
    }

    private Contexts contexts() {
        return new Contexts(attributes(), list(this::attributes));
    }

    public long time() {
        return number() * 1000;
    }
}

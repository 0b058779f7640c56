package dev.cantus.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cantus.can.CanController;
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

    /** Returns whether a field follows that an older writer leaves out. */
    public boolean hasMore() {
        return position < bytes.length;
    }

    /** Completes a roster with what release 1.1 has added. Where that is missing, no named node counts as leased. */
    public Roster rosterAdditions(Roster roster) {
        boolean added = hasMore();
        List<Roster.Member> nodes = new ArrayList<>();
        for (Roster.Member node : roster.nodes()) {
            nodes.add(new Roster.Member(
                    node.identity(),
                    node.name(),
                    added ? number() == 1 : node.name().isEmpty()));
        }
        List<Roster.Entry> streams = new ArrayList<>();
        for (Roster.Entry entry : roster.streams()) {
            streams.add(new Roster.Entry(
                    entry.asked(), entry.stream(), entry.changed(), added ? number() : ChangeHistory.NO_STAMP));
        }
        long policyStamp = added ? number() : ChangeHistory.NO_STAMP;
        ChangeHistory history = new ChangeHistory(added ? list(this::number) : List.of(), policyStamp);
        if (hasMore()) {
            nodes.replaceAll(node -> new Roster.Member(node.identity(), node.name(), node.leased(), controller()));
        }
        return new Roster(roster.epoch(), nodes, roster.tags(), streams, history);
    }

    public CanController controller() {
        int frames = integer();
        if (frames == 0) {
            return CanController.BACK_TO_BACK;
        }
        long gapNs = time();
        return new CanController(time(), frames, gapNs);
    }

    public List<Integer> ascending() {
        List<Integer> numbers = list(this::integer);
        for (int i = 1; i < numbers.size(); i++) {
            numbers.set(i, numbers.get(i) + numbers.get(i - 1));
        }
        return numbers;
    }

    public HeldStream held() {
        long hash = number();
        int tag = integer();
        int slot = integer();
        long firstCycle = number();
        int size = integer();
        int priority = integer() - 1;
        Terms terms = priority < 0
                ? new Terms.Sporadic(size, time(), time())
                : new Terms.Periodic(size, time(), time(), Terms.Periodic.OPEN_PHASE, priority);
        return new HeldStream(hash, tag, terms, slot, firstCycle);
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

package dev.cantus.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cantus.can.CanController;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Writes the fields of a message. A number is unsigned LEB128: seven bits to a byte, the lowest first. */
public final class WireWriter {
    static final int PERIODIC = 1;
    static final int SPORADIC = 2;
    static final int SOFT = 3;
    static final int BULK = 4;
    static final List<Notice.Gone.Why> WHY_GONE =
            List.of(Notice.Gone.Why.WITHDRAWN, Notice.Gone.Why.REMOVED, Notice.Gone.Why.RECLAIMED);

    private final ByteArrayOutputStream out = new ByteArrayOutputStream();

    public WireWriter number(long value) {
        long rest = value;
        for (; rest >>> 7 != 0; rest >>>= 7) {
            out.write((int) rest | 0x80);
        }
        out.write((int) rest);
        return this;
    }

    public WireWriter text(String text) {
        return bytes(ByteBuffer.wrap(text.getBytes(UTF_8)));
    }

    public WireWriter bytes(ByteBuffer bytes) {
        number(bytes.remaining());
        out.write(bytes.array(), bytes.arrayOffset() + bytes.position(), bytes.remaining());
        return this;
    }

    public WireWriter why(Notice.Gone.Why why) {
        return number(WHY_GONE.indexOf(why));
    }

    public WireWriter roster(Roster roster) {
        number(roster.epoch()).number(roster.nodes().size());
        roster.nodes().forEach(node -> number(node.identity()).text(node.name()));
        number(roster.tags().size());
        roster.tags().forEach(tag -> text(tag.subject()).number(tag.ordinal()));
        number(roster.streams().size());
        roster.streams().forEach(this::entry);
        return this;
    }

    /** Writes what release 1.1 has added to a roster. It goes last in its message, where an older reader ignores it. */
    public WireWriter rosterAdditions(Roster roster) {
        roster.nodes().forEach(node -> number(node.leased() ? 1 : 0));
        roster.streams().forEach(entry -> number(entry.stamp()));
        number(roster.history().policyStamp())
                .number(roster.history().lastStamps().size());
        roster.history().lastStamps().forEach(this::number);
        if (roster.nodes().stream().anyMatch(node -> !node.controller().equals(CanController.BACK_TO_BACK))) {
            roster.nodes().forEach(node -> controller(node.controller()));
        }
        return this;
    }

    /** The usual controller takes one byte. */
    public WireWriter controller(CanController controller) {
        return controller.equals(CanController.BACK_TO_BACK)
                ? number(0)
                : number(controller.frames()).time(controller.gapNs()).time(controller.latencyNs());
    }

    /** Writes a count, and then each number as its distance from the one before. */
    public WireWriter ascending(List<Integer> numbers) {
        number(numbers.size());
        for (int i = 0; i < numbers.size(); i++) {
            number(numbers.get(i) - (i == 0 ? 0L : numbers.get(i - 1)));
        }
        return this;
    }

    /** Start-up sends one for each stream, so its terms have a shorter form than {@link #terms}. */
    public WireWriter held(HeldStream held) {
        number(held.subjectHash())
                .number(held.tag())
                .number(held.slot())
                .number(held.firstCycle())
                .number(held.terms().bytes());
        if (held.terms() instanceof Terms.Periodic t) {
            return number(t.priority() + 1L).time(t.periodNs()).time(t.deadlineNs());
        }
        Terms.Sporadic t = (Terms.Sporadic) held.terms();
        return number(0).time(t.minIntervalNs()).time(t.deadlineNs());
    }

    public WireWriter entry(Roster.Entry entry) {
        return announcement(entry.asked()).stream(entry.stream()).number(entry.changed() ? 1 : 0);
    }

    public WireWriter attributes(Map<String, String> attributes) {
        number(attributes.size());
        new TreeMap<>(attributes).forEach((key, value) -> text(key).text(value));
        return this;
    }

    public WireWriter announcement(Announcement announcement) {
        return text(announcement.subject())
                .number(announcement.ordinal())
                .terms(announcement.terms())
                .contexts(announcement.contexts());
    }

    public WireWriter stream(StreamInfo stream) {
        number(stream.node()).number(stream.tag()).number(stream.subjectTag());
        return terms(stream.terms())
                .contexts(stream.contexts())
                .number(stream.slot())
                .number(stream.firstCycle())
                .number(Math.max(0, stream.supportEnd() - stream.firstCycle()));
    }

    public WireWriter target(Request.Target target) {
        return text(target.subject()).text(target.publisher()).number(target.ordinal());
    }

    public int length() {
        return out.size();
    }

    public byte[] toBytes() {
        return out.toByteArray();
    }

    private WireWriter terms(Terms terms) {
        if (terms instanceof Terms.Periodic t) {
            number(PERIODIC).number(t.bytes()).time(t.periodNs()).time(t.deadlineNs());
            return number(t.phaseNs() < 0 ? 0 : t.phaseNs() / 1000 + 1).number(t.priority());
        } else if (terms instanceof Terms.Sporadic t) {
            return number(SPORADIC).number(t.bytes()).time(t.minIntervalNs()).time(t.deadlineNs());
        } else if (terms instanceof Terms.Soft t) {
            return number(SOFT).number(t.bytes()).time(t.deadlineNs()).time(t.expiryNs());
        }
        return number(BULK).number(terms.bytes()).number(((Terms.Bulk) terms).priority());
    }

    private WireWriter contexts(Contexts contexts) {
        attributes(contexts.onTheWire()).number(contexts.choices().size());
        contexts.choices().forEach(this::attributes);
        return this;
    }

    public WireWriter time(long ns) {
        return number(ns / 1000);
    }
}

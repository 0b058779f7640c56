package dev.cantus.management.directory;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import dev.cantus.protocol.ChannelClass;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.grants.Grants;
import dev.cantus.protocol.layout.PayloadLayout;
import dev.cantus.support.signal.Signal;
import dev.cantus.support.text.Table;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * The hard streams of a bus as a DBC file. A frame's priority is part of its identifier, so a periodic stream is four messages: fresh
 * and stale, in its window and in a support period. Only the first has a cycle time.
 */
public final class DbcExport {
    private static final int MAX_NAME_CHARACTERS = 32;
    private static final long EXTENDED = 1L << 31;
    private static final String NOBODY = "Vector__XXX";

    private final StringBuilder messages = new StringBuilder();
    private final StringBuilder comments = new StringBuilder();
    private final StringBuilder attributes = new StringBuilder();
    private final StringBuilder valueTables = new StringBuilder();
    private final StringBuilder valueTypes = new StringBuilder();
    private final Set<String> messageNames = new HashSet<>();
    private final Map<Integer, String> nodeNames = new TreeMap<>();

    private DbcExport() {}

    public static String of(Grants grants, BitTiming timing) {
        DbcExport file = new DbcExport();
        List<Roster.Entry> hard = grants.roster().streams().stream()
                .filter(entry -> entry.stream().terms().channelClass() == ChannelClass.HRT)
                .sorted(Comparator.comparing(entry -> entry.asked().subject()))
                .toList();
        Set<String> taken = new HashSet<>();
        hard.forEach(entry ->
                file.nodeNames.computeIfAbsent(entry.stream().node(), node -> name(grants.nameOf(node), "", taken)));
        hard.forEach(file::addStream);
        return file.text(timing);
    }

    private void addStream(Roster.Entry entry) {
        if (entry.stream().terms() instanceof Terms.Periodic terms) {
            long id = addMessage(entry, Priority.FRESH, "", "");
            attributes.append("BA_ \"GenMsgCycleTime\" BO_ " + id + " "
                    + Math.max(1, Math.round((double) terms.periodNs() / 1e6)) + ";\n");
            addMessage(entry, Priority.STALE, "_stale", ", with a value that was not renewed in time");
            addMessage(entry, Priority.SUPPORT_FRESH, "_support", ", just after it was added or changed");
            addMessage(
                    entry,
                    Priority.SUPPORT_STALE,
                    "_support_stale",
                    ", just after it was added or changed, with an old value");
        } else {
            addMessage(entry, Priority.sporadic(((Terms.Sporadic) entry.stream().terms()).deadlineNs()), "", "");
        }
    }

    private long addMessage(Roster.Entry entry, int priority, String suffix, String remark) {
        StreamInfo stream = entry.stream();
        long id = EXTENDED | Identifier.of(priority, stream.node(), stream.tag());
        messages.append("BO_ " + id + " " + name(entry.asked().subject(), suffix, messageNames) + ": "
                + CanFrame.paddedLength(stream.frameBytes()) + " " + nodeNames.get(stream.node()) + "\n");
        comments.append("CM_ BO_ " + id + " " + quoted(entry.asked().subject() + remark) + ";\n");
        Set<String> signalNames = new HashSet<>();
        PayloadLayout.of(stream.contexts()).stream()
                .flatMap(layout -> layout.signals().stream())
                .filter(signal -> signal.fitsIn(stream.terms().bytes()))
                .forEach(signal -> addSignal(id, name(signal.name(), "", signalNames), signal));
        messages.append('\n');
        return id;
    }

    private void addSignal(long id, String name, Signal signal) {
        messages.append(" SG_ " + name + " : " + signal.start() + "|" + signal.length()
                + (signal.signed() ? "@0- (" : "@0+ (") + number(signal.factor()) + "," + number(signal.offset())
                + ") [" + range(signal) + "] " + quoted(signal.unit()) + " " + NOBODY + "\n");
        if (signal.type() == Signal.Type.FLOAT || signal.type() == Signal.Type.DOUBLE) {
            valueTypes.append(
                    "SIG_VALTYPE_ " + id + " " + name + (signal.type() == Signal.Type.FLOAT ? " : 1;\n" : " : 2;\n"));
        }
        if (!signal.labels().isEmpty()) {
            valueTables.append("VAL_ " + id + " " + name);
            signal.labels().forEach((raw, label) -> valueTables.append(" " + raw + " " + quoted(label)));
            valueTables.append(" ;\n");
        }
    }

    private String text(BitTiming timing) {
        return "VERSION \"\"\n\nNS_ :\n\nBS_:\n\nBU_: " + String.join(" ", nodeNames.values()) + "\n\n" + messages
                + comments
                + "BA_DEF_ \"Baudrate\" INT 0 1000000;\n"
                + "BA_DEF_ \"BusType\" STRING;\n"
                + "BA_DEF_ BO_ \"GenMsgCycleTime\" INT 0 86400000;\n"
                + "BA_DEF_ BO_ \"VFrameFormat\" ENUM \"StandardCAN\",\"ExtendedCAN\"," + "\"reserved\",".repeat(12)
                + "\"StandardCAN_FD\",\"ExtendedCAN_FD\";\n"
                + "BA_DEF_DEF_ \"Baudrate\" 0;\n"
                + "BA_DEF_DEF_ \"BusType\" \"CAN\";\n"
                + "BA_DEF_DEF_ \"GenMsgCycleTime\" 0;\n"
                + "BA_DEF_DEF_ \"VFrameFormat\" " + (timing.fd() ? "\"ExtendedCAN_FD\";\n" : "\"ExtendedCAN\";\n")
                + "BA_ \"Baudrate\" " + timing.bitrate() + ";\n"
                + "BA_ \"BusType\" " + (timing.fd() ? "\"CAN FD\";\n" : "\"CAN\";\n")
                + attributes + valueTables + valueTypes;
    }

    /** A DBC file has no open end, so that becomes the last value that the bits hold. */
    private static String range(Signal signal) {
        boolean floating = signal.type() == Signal.Type.FLOAT || signal.type() == Signal.Type.DOUBLE;
        double count = Math.scalb(1.0, signal.length());
        double leastRaw = signal.signed() ? -count / 2 : 0;
        double one = floating ? -Float.MAX_VALUE : leastRaw * signal.factor() + signal.offset();
        double other = floating ? Float.MAX_VALUE : (leastRaw + count - 1) * signal.factor() + signal.offset();
        return number(Double.isFinite(signal.min()) ? signal.min() : Math.min(one, other)) + "|"
                + number(Double.isFinite(signal.max()) ? signal.max() : Math.max(one, other));
    }

    /** Returns an identifier of C that is short enough for every tool, no keyword such as BO_, and not yet taken. */
    private static String name(String text, String suffix, Set<String> taken) {
        String plain = text.replaceAll("[^A-Za-z0-9_]", "_").replaceFirst("^(?=\\d|[A-Z_]+_$)", "_");
        for (int number = 1; ; number++) {
            String end = (number == 1 ? "" : "_" + number) + suffix;
            String name = plain.substring(0, Math.min(plain.length(), MAX_NAME_CHARACTERS - end.length())) + end;
            if (taken.add(name)) {
                return name;
            }
        }
    }

    /** Tools differ in what they can escape. */
    private static String quoted(String text) {
        return "\"" + Table.plain(text).replace('"', '\'').replace('\\', '/').replace(';', ',') + "\"";
    }

    private static String number(double value) {
        return Double.toString(value).replaceFirst("\\.0$", "");
    }
}

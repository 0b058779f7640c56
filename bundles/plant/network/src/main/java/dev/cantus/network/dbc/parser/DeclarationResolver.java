package dev.cantus.network.dbc.parser;

import dev.cantus.can.CanFrame;
import dev.cantus.network.dbc.Dbc;
import dev.cantus.network.dbc.DbcBus;
import dev.cantus.network.dbc.DbcMessage;
import dev.cantus.network.dbc.parser.Attributes.OfMessage;
import dev.cantus.network.dbc.parser.Attributes.OfNode;
import dev.cantus.network.dbc.parser.Attributes.OfSignal;
import dev.cantus.network.dbc.parser.Attributes.Owner;
import dev.cantus.network.dbc.parser.Attributes.Setting;
import dev.cantus.network.text.FileWarnings;
import dev.cantus.support.signal.Signal;
import dev.cantus.support.signal.Signal.Selector;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Joins what a file's statements say about each message and signal, and warns of what does not add up. */
final class DeclarationResolver {
    /** Stands where the grammar wants a node and there is none. */
    static final String NO_NODE = "Vector__XXX";

    /** The values of VFrameFormat that mean FD, for a file that leaves out the enumeration. */
    private static final Set<String> FD_FORMATS = Set.of("14", "15");

    private static final Pattern J1939 = Pattern.compile("(?i).*(J.?1939|NMEA.?2000|N2K|ISO.?11783|ISOBUS).*");

    /** The value of VFrameFormat that means J1939, likewise. */
    private static final String J1939_FORMAT = "3";

    private static final Pattern ON_EVENTS =
            Pattern.compile("(?i)(?!.*(cycl|period)).*(event|spontan|on.?(change|write|request)).*");

    private static final Pattern NO_RATE_SWITCH = Pattern.compile("(?i)0|no|off|false");
    private static final Pattern START_VALUE = Pattern.compile("[-+]?\\d{1,30}(\\.\\d{0,30})?([eE][-+]?\\d{1,3})?");

    private static final double NS_PER_MS = 1e6;

    private final Declarations declared;
    private final Attributes attributes;
    private final FileWarnings warnings;

    DeclarationResolver(Declarations declared, FileWarnings warnings) {
        this.declared = declared;
        this.attributes = declared.attributes;
        this.warnings = warnings;
    }

    Dbc link(String source) {
        Set<String> nodes = new LinkedHashSet<>(nodeNames(declared.nodes));
        List<DbcMessage> messages = new ArrayList<>();
        Map<Integer, MessageLine> byKey = new HashMap<>();
        for (MessageLine line : declared.messages) {
            if (line.isPlaceholder()) {
                continue;
            }
            checkIdentifier(line, byKey.putIfAbsent(line.key(), line));
            DbcMessage message = message(line);
            SignalLayoutCheck.check(message, warnings);
            for (String sender : message.senders()) {
                if (nodes.add(sender)) {
                    warnings.warn(line.line(), "the sender " + sender + " is not listed under BU_");
                }
            }
            messages.add(message);
        }
        checkReferences();
        if (messages.isEmpty()) {
            warnings.warn(1, "the file has no messages");
        }
        return new Dbc(source, List.copyOf(nodes), messages, bus(), warnings.warnings());
    }

    private DbcMessage message(MessageLine line) {
        OfMessage owner = new OfMessage(line.key());
        List<String> senders = new ArrayList<>(line.senders());
        senders.addAll(declared.moreSenders.getOrDefault(line.key(), List.of()));
        Multiplexing multiplexing = new Multiplexing(line, declared.selectors, warnings);
        return new DbcMessage(
                line.id(),
                line.extended(),
                isFd(line),
                attributes
                        .find("CANFD_BRS", owner)
                        .filter(setting ->
                                NO_RATE_SWITCH.matcher(setting.text()).matches())
                        .isEmpty(),
                attributes.longName("SystemMessageLongSymbol", owner, line.name()),
                line.length(),
                nodeNames(senders),
                attributes
                        .find("GenMsgCycleTime", owner)
                        .filter(ms -> !isSentOnEvents(owner))
                        .map(ms -> cycleTime(line, ms))
                        .orElse(null),
                line.signals().stream()
                        .map(s -> signal(line.key(), s, multiplexing))
                        .toList(),
                startValues(line),
                line.line());
    }

    /** Nearly every file has a default of 0, which says nothing of any one signal. */
    private Map<String, BigDecimal> startValues(MessageLine message) {
        Map<String, BigDecimal> values = new HashMap<>();
        for (SignalLine signal : message.signals()) {
            OfSignal owner = new OfSignal(message.key(), signal.name());
            attributes
                    .find("GenSigStartValue", owner)
                    .filter(setting -> START_VALUE.matcher(setting.text()).matches())
                    .map(setting -> new BigDecimal(setting.text()))
                    .filter(raw -> raw.signum() != 0 || attributes.isOwn("GenSigStartValue", owner))
                    .ifPresent(raw -> values.put(signalName(message.key(), signal.name()), raw));
        }
        return values;
    }

    private DbcBus bus() {
        boolean allJ1939 = Stream.of("ProtocolType", "BusType")
                .flatMap(name -> attributes.ofNetwork(name).stream())
                .anyMatch(type -> J1939.matcher(type.text()).matches());
        Set<Integer> j1939Ids = declared.messages.stream()
                .filter(line -> line.extended()
                        && (allJ1939
                                || attributes
                                        .find("VFrameFormat", new OfMessage(line.key()))
                                        .filter(format -> format.text().equals(J1939_FORMAT)
                                                || J1939.matcher(format.text()).matches())
                                        .isPresent()))
                .map(MessageLine::id)
                .collect(Collectors.toSet());
        return new DbcBus(
                rate("Baudrate"),
                rate("BaudrateCANFD"),
                attributes
                        .ofNetwork("BusType")
                        .filter(type -> type.text().matches("(?i)CAN[ _-]?FD"))
                        .map(Setting::line)
                        .orElse(null),
                j1939Ids);
    }

    private DbcBus.@Nullable Rate rate(String attribute) {
        return attributes
                .ofNetwork(attribute)
                .filter(rate -> !rate.text().equals("0"))
                .map(rate -> new DbcBus.Rate(rate.text(), rate.line()))
                .orElse(null);
    }

    /** A message's own cycle time says more than the file's default send type. */
    private boolean isSentOnEvents(OfMessage owner) {
        return attributes
                        .find("GenMsgSendType", owner)
                        .filter(type -> ON_EVENTS.matcher(type.text()).matches())
                        .isPresent()
                && (attributes.isOwn("GenMsgSendType", owner) || !attributes.isOwn("GenMsgCycleTime", owner));
    }

    private boolean isFd(MessageLine line) {
        Optional<String> format =
                attributes.find("VFrameFormat", new OfMessage(line.key())).map(Setting::text);
        return format.map(name -> name.endsWith("_FD") || FD_FORMATS.contains(name))
                .orElse(line.length() > CanFrame.CLASSIC_BYTES && line.length() <= CanFrame.FD_BYTES);
    }

    private @Nullable Duration cycleTime(MessageLine line, Setting ms) {
        if (ms.text().isEmpty()) {
            return null;
        }
        long ns = Statement.isNumber(ms.text()) ? Math.round(Double.parseDouble(ms.text()) * NS_PER_MS) : -1;
        if (ns < 0) {
            warnings.warn(
                    ms.line(), "'%s' is no cycle time in ms; %s is left without".formatted(ms.text(), line.name()));
        }
        return ns > 0 ? Duration.ofNanos(ns) : null;
    }

    private Signal signal(int key, SignalLine line, Multiplexing multiplexing) {
        OfSignal owner = new OfSignal(key, line.name());
        Selector selector = multiplexing.selector(line);
        return new Signal(
                signalName(key, line.name()),
                line.start(),
                line.length(),
                line.byteOrder(),
                type(line, declared.floatingPoint.contains(owner)),
                line.factor(),
                line.offset(),
                line.min(),
                line.max(),
                line.unit(),
                nodeNames(line.receivers()),
                declared.labels.getOrDefault(owner, Map.of()),
                multiplexing.isMultiplexer(line),
                selector == null ? null : new Selector(signalName(key, selector.multiplexer()), selector.ranges()),
                line.line());
    }

    private Signal.Type type(SignalLine line, boolean floatingPoint) {
        if (floatingPoint) {
            if (line.length() == Float.SIZE || line.length() == Double.SIZE) {
                return line.length() == Float.SIZE ? Signal.Type.FLOAT : Signal.Type.DOUBLE;
            }
            warnings.warn(line.line(), "no float has " + line.length() + " bits; " + line.name() + " is an integer");
        }
        return line.signed() ? Signal.Type.SIGNED : Signal.Type.UNSIGNED;
    }

    private String signalName(int key, String shortName) {
        return attributes.longName("SystemSignalLongSymbol", new OfSignal(key, shortName), shortName);
    }

    private List<String> nodeNames(Collection<String> shortNames) {
        return shortNames.stream()
                .filter(name -> !name.equalsIgnoreCase(NO_NODE))
                .map(name -> attributes.longName("SystemNodeLongSymbol", new OfNode(name), name))
                .distinct()
                .toList();
    }

    private void checkIdentifier(MessageLine line, @Nullable MessageLine earlier) {
        if (line.hasSurplusBits()) {
            warnings.warn(line.line(), line.name() + " has an identifier of over 29 bits; the lower 29 are used");
        } else if (line.flagMissing()) {
            warnings.warn(line.line(), line.name() + " has an identifier of over 11 bits; taken as extended");
        }
        if (earlier != null) {
            warnings.warn(
                    line.line(),
                    "%s has the identifier of %s, on line %d".formatted(line.name(), earlier.name(), earlier.line()));
        }
    }

    private void checkReferences() {
        Set<Owner> known = new HashSet<>();
        for (MessageLine message : declared.messages) {
            known.add(new OfMessage(message.key()));
            message.signals().forEach(signal -> known.add(new OfSignal(message.key(), signal.name())));
        }
        declared.references.forEach((owner, line) -> {
            if (owner instanceof OfMessage message && !known.contains(owner)) {
                warnings.warn(line, "there is no message " + Integer.toUnsignedString(message.key()));
            } else if (owner instanceof OfSignal signal && !known.contains(owner)) {
                String message = Integer.toUnsignedString(signal.key());
                warnings.warn(line, "there is no signal " + signal.signal() + " in message " + message);
            }
        });
    }
}

package dev.cantus.network.file;

import dev.cantus.network.BusSettings;
import dev.cantus.network.BusSettings.Timing;
import dev.cantus.network.ChannelSpec;
import dev.cantus.network.Network;
import dev.cantus.network.Traffic;
import dev.cantus.network.dbc.Dbc;
import dev.cantus.network.dbc.DbcBus;
import dev.cantus.network.dbc.DbcMessage;
import dev.cantus.network.text.BadInputException;
import dev.cantus.network.text.FileWarnings;
import dev.cantus.support.text.Units;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Turns the messages of a DBC file into channels. Periods and lengths stay as they are, for the analysis to fit. */
final class DbcNetwork {
    private static final String EXTRA_NODE = "gateway";
    private static final String USUAL_DATA_BITRATE = "2M";
    private static final int LEAST_BITRATE = 10_000;
    private static final int MOST_NOMINAL_BITRATE = 1_000_000;
    private static final Traffic EVENT_DRIVEN = new Traffic.Soft(Duration.ofMillis(100), null, null);

    private final Dbc dbc;
    private final FileWarnings warnings;
    private final String extraNode;
    private final Set<String> publishers = new HashSet<>();
    private final Set<String> messageNames = new HashSet<>();
    private final Map<String, Integer> lastSuffix = new HashMap<>();

    private DbcNetwork(Dbc dbc) {
        this.dbc = dbc;
        this.warnings = new FileWarnings(dbc.source());
        Set<String> taken = new HashSet<>(dbc.nodes());
        this.extraNode = taken.contains(EXTRA_NODE) ? EXTRA_NODE + "-" + freeSuffix(EXTRA_NODE, 1, taken) : EXTRA_NODE;
        publishers.add(extraNode);
        dbc.messages().forEach(message -> messageNames.add(message.name()));
    }

    static Network of(Dbc dbc, Map<String, String> busFlags) throws BadInputException {
        DbcNetwork network = new DbcNetwork(dbc);
        return network.network(network.bus(busFlags));
    }

    /** The file's bit rates count unless a flag overrides them, and a warning says where each came from. */
    private BusSettings bus(Map<String, String> flags) throws BadInputException {
        Map<String, InputValue> inFile = new HashMap<>();
        DbcBus declared = dbc.bus();
        Integer fdLine = declared.fdLine();
        takeRate("bitrate", declared.bitrate(), flags, inFile);
        DbcMessage slow = dbc.messages().stream()
                .filter(message -> message.fd() && !message.rateSwitch())
                .findFirst()
                .orElse(null);
        if (fdLine != null && slow != null && !flags.containsKey("data-bitrate")) {
            String nominal =
                    Integer.toString(BusSection.read(inFile, flags).bitTiming().bitrate());
            inFile.put("data-bitrate", new InputValue(dbc.source() + ":" + slow.line(), nominal));
            warnings.warn(
                    slow.line(),
                    slow.name()
                            + " has CANFD_BRS off, so every frame is taken at the nominal bit rate; --data-bitrate overrides that");
        } else if (fdLine != null
                && !takeRate("data-bitrate", declared.dataBitrate(), flags, inFile)
                && !flags.containsKey("data-bitrate")) {
            inFile.put("data-bitrate", new InputValue(dbc.source() + ":" + fdLine, USUAL_DATA_BITRATE));
            warnings.warn(
                    fdLine,
                    "the file says CAN FD, and has no data bit rate; taken as " + USUAL_DATA_BITRATE
                            + ", which --data-bitrate overrides");
        }
        return BusSection.read(inFile, flags);
    }

    private boolean takeRate(
            String key, DbcBus.@Nullable Rate rate, Map<String, String> flags, Map<String, InputValue> inFile) {
        if (rate == null || flags.containsKey(key)) {
            return false;
        }
        double bits = rate.text().matches("\\d{1,9}(\\.0*)?") ? Double.parseDouble(rate.text()) : 0;
        boolean usable = bits >= LEAST_BITRATE && (bits <= MOST_NOMINAL_BITRATE || !key.equals("bitrate"));
        if (usable) {
            inFile.put(key, new InputValue(dbc.source() + ":" + rate.line(), Long.toString((long) bits)));
        }
        warnings.warn(
                rate.line(),
                usable
                        ? "the " + key + " is the file's, " + Units.bitrate((int) bits) + "; --" + key + " overrides it"
                        : "'" + rate.text() + "' is no bit rate of CAN, and is left out");
        return usable;
    }

    private Network network(BusSettings bus) throws BadInputException {
        List<ChannelSpec> channels = new ArrayList<>();
        for (DbcMessage message : dbc.messages()) {
            if (channels.size() == NetworkLimits.CHANNELS) {
                throw error(message, "a bus has at most " + NetworkLimits.CHANNELS + " channels");
            }
            channels.add(new ChannelSpec(
                    subject(message), List.of(publisher(message)), message.length(), traffic(message), message.line()));
        }
        warnOfMessagesWithoutSender();

        Set<String> nodes = new LinkedHashSet<>(List.of(extraNode));
        dbc.nodes().stream().filter(publishers::contains).forEach(nodes::add);
        List<String> masters = bus.timing() == Timing.MASTER ? List.of(extraNode) : List.of();
        List<String> all = new ArrayList<>(dbc.warnings());
        all.addAll(warnings.warnings());
        return new Network(dbc.source(), bus, List.copyOf(nodes), masters, channels, List.of(), all);
    }

    private String subject(DbcMessage message) throws BadInputException {
        String name = message.name();
        Integer last = lastSuffix.putIfAbsent(name, 1);
        if (last == null) {
            return checked(message, name);
        }
        int suffix = freeSuffix(name, last, messageNames);
        lastSuffix.put(name, suffix);
        String subject = name + "-" + suffix;
        warnings.warn(message.line(), "an earlier message is named " + name + " too; this one becomes " + subject);
        return checked(message, subject);
    }

    private String publisher(DbcMessage message) throws BadInputException {
        String node = message.senders().isEmpty()
                ? extraNode
                : checked(message, message.senders().get(0));
        publishers.add(node);
        if (publishers.size() > NetworkLimits.NODES) {
            throw error(message, "a bus has at most %d nodes, '%s' included".formatted(NetworkLimits.NODES, extraNode));
        }
        return node;
    }

    private Traffic traffic(DbcMessage message) {
        Duration cycleTime = message.cycleTime();
        if (cycleTime == null) {
            return EVENT_DRIVEN;
        }
        // Exporters write the largest integer to mean never.
        if (cycleTime.compareTo(NetworkLimits.TIME) > 0) {
            warnings.warn(message.line(), message.name() + " has a cycle time of more than a day; taken as none");
            return EVENT_DRIVEN;
        }
        return new Traffic.Periodic(cycleTime, null, null, null);
    }

    private void warnOfMessagesWithoutSender() {
        List<DbcMessage> orphans =
                dbc.messages().stream().filter(m -> m.senders().isEmpty()).toList();
        if (!orphans.isEmpty()) {
            DbcMessage first = orphans.get(0);
            String who = first.name() + (orphans.size() == 1 ? " has" : " and " + (orphans.size() - 1) + " more have");
            warnings.warn(first.line(), who + " no sender; the node '" + extraNode + "' stands in");
        }
    }

    private String checked(DbcMessage message, String name) throws BadInputException {
        return new InputValue(dbc.source() + ":" + message.line(), name).name();
    }

    private BadInputException error(DbcMessage message, String cause) {
        return new BadInputException(dbc.source(), message.line(), cause);
    }

    private static int freeSuffix(String name, int last, Set<String> taken) {
        int suffix = last + 1;
        while (taken.contains(name + "-" + suffix)) {
            suffix++;
        }
        return suffix;
    }
}

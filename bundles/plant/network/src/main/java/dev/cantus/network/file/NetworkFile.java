package dev.cantus.network.file;

import dev.cantus.can.CanController;
import dev.cantus.network.BusSettings;
import dev.cantus.network.BusSettings.Timing;
import dev.cantus.network.ChainSettings;
import dev.cantus.network.ChannelSpec;
import dev.cantus.network.Network;
import dev.cantus.network.ScenarioStep;
import dev.cantus.network.dbc.Dbc;
import dev.cantus.network.dbc.parser.DbcReader;
import dev.cantus.network.file.Yaml.Entry;
import dev.cantus.network.file.Yaml.Mapping;
import dev.cantus.network.text.BadInputException;
import dev.cantus.network.text.FileWarnings;
import dev.cantus.support.text.Spelling;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Reads the top level of a network file, and hands each section to its own reader. */
final class NetworkFile {
    private static final int FORMAT = 1;
    private static final List<String> KEYS =
            List.of("format", "bus", "nodes", "masters", "controllers", "chain", "channels", "devices", "scenario");
    private static final int MAX_DEVICE_FILES = 16;

    private NetworkFile() {}

    static Network parse(String source, String text, Map<String, String> busFlags) throws BadInputException {
        Yaml document = YamlComposer.compose(source, text);
        if (!(document instanceof Mapping root)) {
            throw document.place().error("neither a network file, which starts with 'format: 1', nor a DBC file");
        }
        checkFormat(root);
        KeywordMapping top = KeywordMapping.of("network", root.place(), root.entries(), KEYS);
        FileWarnings warnings = new FileWarnings(source);

        BusSettings bus = BusSection.read(busValues(top), busFlags);
        DeclaredNodes nodes = DeclaredNodes.read(top.node("nodes"));
        List<String> masters = masters(top, nodes, bus, warnings);
        ChannelSection channelSection = new ChannelSection(bus, nodes);
        List<ChannelSpec> channels = channelSection.read(top.node("channels"));
        Map<String, CanController> controllers = controllers(top, nodes, bus, warnings);
        channels.stream()
                .filter(channel -> bus.timing() != Timing.MASTER
                        && !channel.extras().contexts().after().isEmpty())
                .forEach(channel -> warnings.warn(channel.line(), hasNoEffect("after", bus)));
        Optional<Yaml> steps = section(top, "scenario");
        List<ScenarioStep> scenario =
                steps.isEmpty() ? List.of() : new ScenarioSection(nodes, channelSection).read(steps.get());
        Optional<Yaml> links = section(top, "chain");
        ChainSettings chain = links.isEmpty() ? ChainSettings.DEFAULT : ChainSection.read(links.get(), nodes, channels);
        return new Network(
                source,
                bus,
                nodes.names(),
                masters,
                channels,
                scenario,
                warnings.warnings(),
                devices(source, top),
                chain,
                controllers);
    }

    /** Reads the DBC files of the plain devices, whose paths count from the network file's folder. */
    private static List<Dbc> devices(String source, KeywordMapping top) throws BadInputException {
        Optional<Yaml> section = section(top, "devices");
        List<Dbc> devices = new ArrayList<>();
        for (InputValue name :
                section.isEmpty() ? List.<InputValue>of() : section.get().values("devices")) {
            Path file;
            try {
                file = Path.of(source).resolveSibling(name.text().strip());
            } catch (InvalidPathException e) {
                throw name.error("this is no path");
            }
            if (!Files.isRegularFile(file) || devices.size() == MAX_DEVICE_FILES) {
                throw name.error(
                        devices.size() < MAX_DEVICE_FILES
                                ? "there is no file " + file
                                : "a network has at most " + MAX_DEVICE_FILES + " such files");
            }
            devices.add(DbcReader.read(file));
        }
        return devices;
    }

    /** Comes before any other check, since a newer format may well have keys that this one lacks. */
    private static void checkFormat(Mapping root) throws BadInputException {
        for (Entry entry : root.entries()) {
            if (Spelling.keyword(entry.key().text()).equals("format")) {
                InputValue format = entry.value().value("format");
                int version = format.integer(FORMAT, Integer.MAX_VALUE);
                if (version > FORMAT) {
                    throw format.error(version + " is newer than this Cantus, which reads format " + FORMAT);
                }
                return;
            }
        }
        throw root.place().error("the key 'format' is missing; a network file starts with 'format: " + FORMAT + "'");
    }

    private static Map<String, InputValue> busValues(KeywordMapping top) throws BadInputException {
        Map<String, InputValue> values = new HashMap<>();
        Optional<Yaml> section = section(top, "bus");
        if (section.isPresent()) {
            KeywordMapping fields = KeywordMapping.of(
                    "bus", section.get().place(), section.get().entries("bus"), BusSection.KEYS);
            for (String key : fields.keys()) {
                if (fields.has(key)) {
                    values.put(key, fields.value(key));
                }
            }
        }
        return values;
    }

    private static List<String> masters(KeywordMapping top, DeclaredNodes nodes, BusSettings bus, FileWarnings warnings)
            throws BadInputException {
        Optional<Yaml> section = section(top, "masters");
        List<String> masters =
                section.isEmpty() ? List.of() : nodes.several(section.get().values("masters"));
        if (bus.timing() == Timing.MASTER) {
            return masters.isEmpty() ? nodes.names().subList(0, 1) : masters;
        }
        // No error, so that one file can be tried under each timing with a flag.
        if (!masters.isEmpty()) {
            warnings.warn(section.get().place().line(), hasNoEffect("masters", bus));
        }
        return List.of();
    }

    private static Map<String, CanController> controllers(
            KeywordMapping top, DeclaredNodes nodes, BusSettings bus, FileWarnings warnings) throws BadInputException {
        Optional<Yaml> section = section(top, "controllers");
        Map<String, CanController> controllers =
                section.isEmpty() ? Map.of() : ControllerSection.read(section.get(), nodes);
        if (bus.timing() == Timing.MASTER || controllers.isEmpty()) {
            return controllers;
        }
        warnings.warn(section.orElseThrow().place().line(), hasNoEffect("controllers", bus));
        return Map.of();
    }

    private static String hasNoEffect(String key, BusSettings bus) {
        return "'" + key + "' has no effect under "
                + Spelling.keyword(bus.timing().name()) + " timing";
    }

    /** Finds an optional section. One whose lines are all commented out is as good as none. */
    private static Optional<Yaml> section(KeywordMapping top, String key) {
        return top.find(key).filter(node -> !node.isBlank());
    }
}

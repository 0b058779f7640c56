package dev.cantus.network.file;

import dev.cantus.can.CanController;
import dev.cantus.network.file.Yaml.Entry;
import dev.cantus.network.text.BadInputException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Reads {@code controllers:}, which says for some nodes how promptly they get their frames onto the wire. */
final class ControllerSection {
    private static final List<String> KEYS = List.of("latency", "frames", "gap");

    private ControllerSection() {}

    static Map<String, CanController> read(Yaml section, DeclaredNodes nodes) throws BadInputException {
        Map<String, CanController> controllers = new HashMap<>();
        for (Entry entry : section.entries("controllers")) {
            String node = nodes.one(entry.key().value("controllers"));
            KeywordMapping fields =
                    KeywordMapping.of(node, entry.key().place(), entry.value().entries(node), KEYS);
            int frames = fields.has("frames") ? fields.value("frames").integer(1, CanController.MAX_FRAMES) : 1;
            if (controllers.put(node, new CanController(timeNs(fields, "latency"), frames, timeNs(fields, "gap")))
                    != null) {
                throw entry.key().place().error("controllers: duplicate node '" + node + "'");
            }
        }
        return controllers;
    }

    private static long timeNs(KeywordMapping fields, String key) throws BadInputException {
        return fields.has(key)
                ? fields.value(key)
                        .timeWithin(Duration.ZERO, Duration.ofNanos(CanController.MAX_TIME_NS))
                        .toNanos()
                : 0;
    }
}

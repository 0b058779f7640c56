package dev.cantus.network.file;

import dev.cantus.network.ChainSettings;
import dev.cantus.network.ChannelSpec;
import dev.cantus.network.Traffic;
import dev.cantus.network.text.BadInputException;
import dev.cantus.support.text.Spelling;
import java.time.Duration;
import java.util.List;

/** Reads the keys under {@code chain:}. */
final class ChainSection {
    static final List<String> KEYS = List.of("double-triggers", "pre-fire", "start", "tick", "clockless");

    private ChainSection() {}

    static ChainSettings read(Yaml section, DeclaredNodes nodes, List<ChannelSpec> channels) throws BadInputException {
        KeywordMapping fields = KeywordMapping.of("chain", section.place(), section.entries("chain"), KEYS);
        String start = fields.has("start") ? start(fields.value("start"), channels) : null;
        boolean followsSpeed = isSecond(fields, "tick", "fixed", "speed");
        if (followsSpeed && start == null) {
            throw fields.error("tick", "a tick that follows the speed needs 'start', whose frames measure it");
        }
        return new ChainSettings(
                isSecond(fields, "double-triggers", "keep-slot", "shift-left"),
                fields.has("pre-fire")
                        ? fields.value("pre-fire").timeWithin(Duration.ZERO, Duration.ofSeconds(1))
                        : Duration.ZERO,
                start,
                followsSpeed,
                fields.has("clockless") ? nodes.several(fields.node("clockless").values("clockless")) : List.of());
    }

    private static boolean isSecond(KeywordMapping fields, String key, String first, String second)
            throws BadInputException {
        return fields.has(key)
                && fields.value(key).oneOf("value", List.of(first, second)).equals(second);
    }

    private static String start(InputValue subject, List<ChannelSpec> channels) throws BadInputException {
        String name = subject.name();
        ChannelSpec channel = channels.stream()
                .filter(candidate -> candidate.subject().equals(name))
                .findFirst()
                .orElseThrow(() -> subject.error(Spelling.unknown(
                        "subject",
                        name,
                        channels.stream().map(ChannelSpec::subject).toList())));
        if (!(channel.traffic() instanceof Traffic.Sporadic)) {
            throw subject.error(name + " must be an hrt channel with 'min-interval' ");
        }
        return name;
    }
}

package dev.cantus.network.file;

import dev.cantus.network.file.Yaml.Entry;
import dev.cantus.network.file.Yaml.Mapping;
import dev.cantus.network.file.Yaml.Place;
import dev.cantus.network.file.Yaml.Scalar;
import dev.cantus.network.file.Yaml.Sequence;
import dev.cantus.network.text.BadInputException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.events.AliasEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.events.NodeEvent;
import org.snakeyaml.engine.v2.events.ScalarEvent;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.parser.Parser;
import org.snakeyaml.engine.v2.parser.ParserImpl;
import org.snakeyaml.engine.v2.scanner.StreamReader;

/**
 * Composes the YAML parser's events into {@link Yaml} nodes. The library's own composer has no bound on depth or size;
 * this one stops at the first node beyond a limit.
 */
final class YamlComposer {
    private static final int MAX_DEPTH = 16;
    private static final int MAX_SCALAR_LENGTH = 4_096;

    /** An alias counts as all that it stands for, so a few lines cannot expand without bound. */
    private static final int MAX_NODES = 500_000;

    private static final LoadSettings SETTINGS = LoadSettings.builder()
            .setBufferSize(1 << 16)
            .setCodePointLimit(Integer.MAX_VALUE)
            .build();

    private record Anchored(Yaml node, int size) {}

    private final String source;
    private final String text;
    private final StreamReader reader;
    private final Parser parser;
    private final Map<String, Anchored> anchors = new HashMap<>();
    private int nodes;

    private YamlComposer(String source, String text) {
        this.source = source;
        this.text = text;
        this.reader = new StreamReader(SETTINGS, text);
        this.parser = new ParserImpl(SETTINGS, reader);
    }

    static Yaml compose(String source, String text) throws BadInputException {
        return new YamlComposer(source, YamlText.clean(source, text)).onlyDocument();
    }

    private Yaml onlyDocument() throws BadInputException {
        List<Yaml> documents = new ArrayList<>();
        for (Event event = next(); event.getEventId() != Event.ID.StreamEnd; event = next()) {
            if (event instanceof NodeEvent) {
                Yaml document = node(event, 0);
                if (!document.isBlank()) {
                    documents.add(document);
                }
                if (documents.size() > 1) {
                    throw document.place().error("a second YAML document starts here; a file holds one network");
                }
            }
        }
        if (documents.isEmpty()) {
            throw new BadInputException(source, 1, "the file is empty but for comments");
        }
        return documents.get(0);
    }

    private Yaml node(Event event, int depth) throws BadInputException {
        Place place = new Place(source, event.getStartMark().map(Mark::getLine).orElse(0) + 1);
        if (depth > MAX_DEPTH) {
            throw place.error("nesting is over the limit of " + MAX_DEPTH + " levels");
        }
        if (event instanceof AliasEvent alias) {
            return anchored(alias.getAlias().getValue(), place);
        }
        int before = nodes;
        count(1, place);
        Yaml node = switch (event.getEventId()) {
            case SequenceStart -> sequence(place, depth);
            case MappingStart -> mapping(place, depth);
            default -> scalar(place, (ScalarEvent) event);
        };
        // An anchor is known only once its node is whole, so no node can contain itself.
        ((NodeEvent) event).getAnchor().ifPresent(a -> anchors.put(a.getValue(), new Anchored(node, nodes - before)));
        return node;
    }

    private Yaml anchored(String name, Place place) throws BadInputException {
        Anchored anchored = anchors.get(name);
        if (anchored == null) {
            throw place.error("the alias *" + name + " refers to nothing before it");
        }
        count(anchored.size, place);
        return anchored.node;
    }

    private static Scalar scalar(Place place, ScalarEvent event) throws BadInputException {
        if (event.getValue().length() > MAX_SCALAR_LENGTH) {
            throw place.error("a key or value is over the limit of " + MAX_SCALAR_LENGTH + " characters");
        }
        return new Scalar(place, event.getValue(), event.isPlain());
    }

    private Sequence sequence(Place place, int depth) throws BadInputException {
        List<Yaml> items = new ArrayList<>();
        for (Event event = next(); event.getEventId() != Event.ID.SequenceEnd; event = next()) {
            items.add(node(event, depth + 1));
        }
        return new Sequence(place, items);
    }

    private Mapping mapping(Place place, int depth) throws BadInputException {
        List<Entry> entries = new ArrayList<>();
        List<Yaml> bases = new ArrayList<>();
        for (Event event = next(); event.getEventId() != Event.ID.MappingEnd; event = next()) {
            Yaml first = node(event, depth + 1);
            if (!(first instanceof Scalar key)) {
                throw first.place().error("expected a key, not " + first.shape());
            }
            Yaml value = node(next(), depth + 1);
            if (key.plain() && key.text().equals("<<")) {
                bases.addAll(value instanceof Sequence several ? several.items() : List.of(value));
            } else {
                entries.add(new Entry(key, value));
            }
        }
        return new Mapping(place, bases.isEmpty() ? entries : merged(entries, bases));
    }

    /** The merge key: a mapping's own keys win over those of its bases, and an earlier base over a later one. */
    private static List<Entry> merged(List<Entry> own, List<Yaml> bases) throws BadInputException {
        List<Entry> entries = new ArrayList<>(own);
        Set<String> keys = new HashSet<>();
        own.forEach(entry -> keys.add(entry.key().text()));
        for (Yaml base : bases) {
            for (Entry entry : base.entries("<<")) {
                if (keys.add(entry.key().text())) {
                    entries.add(entry);
                }
            }
        }
        return entries;
    }

    private void count(int more, Place place) throws BadInputException {
        nodes += more;
        if (nodes > MAX_NODES) {
            throw place.error("the file is over the limit of %d keys and values, aliases expanded, or of %d channels"
                    .formatted(MAX_NODES, NetworkLimits.CHANNELS));
        }
    }

    private Event next() throws BadInputException {
        try {
            return parser.next();
        } catch (MarkedYamlEngineException e) {
            throw syntaxError(e);
        } catch (RuntimeException e) {
            // The scanner lets the JDK's exceptions through, for an escape beyond Unicode among others.
            throw new BadInputException(source, reader.getLine() + 1, "not valid YAML: " + e.getMessage());
        }
    }

    private BadInputException syntaxError(MarkedYamlEngineException e) {
        int line = e.getProblemMark().map(Mark::getLine).orElse(reader.getLine()) + 1;
        int opened = e.getContextMark().map(mark -> mark.getLine() + 1).orElse(line);
        String problem = String.valueOf(e.getProblem());
        if (text.lines().skip(line - 1L).limit(1).anyMatch(blamed -> blamed.matches("(?s) *+\t.*"))) {
            return new BadInputException(source, line, "a tab indents this line; YAML indents with spaces only");
        }
        if (problem.contains("<stream end>") || problem.contains("end of stream")) {
            return new BadInputException(
                    source, opened, "a bracket or quote is still open at the end; is the file cut off?");
        }
        String context = opened == line ? "" : " (%s from line %d)".formatted(e.getContext(), opened);
        return new BadInputException(source, line, "not valid YAML: " + problem + context);
    }
}

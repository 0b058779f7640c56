package dev.cantus.network.file;

import dev.cantus.network.ChannelSpec;
import dev.cantus.network.ScenarioStep;
import dev.cantus.network.file.Yaml.Entry;
import dev.cantus.network.file.Yaml.Mapping;
import dev.cantus.network.file.Yaml.Place;
import dev.cantus.network.file.Yaml.Sequence;
import dev.cantus.network.text.BadInputException;
import dev.cantus.support.text.Spelling;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** Reads {@code scenario:}. */
final class ScenarioSection {
    private static final List<String> ACTIONS =
            List.of("crash", "restart", "stall", "babble", "policy", "bit-error-rate", "change");
    private static final List<String> KEYS = Stream.of(List.of("at", "for"), ACTIONS, ChannelSection.KEYS)
            .flatMap(List::stream)
            .toList();

    /** A step whose time and action are known. Its other entries are the attributes of a change. */
    private record Step(
            Duration at, Place place, String action, Yaml object, List<Entry> attributes, Duration length) {}

    private final DeclaredNodes nodes;
    private final ChannelSection channels;

    ScenarioSection(DeclaredNodes nodes, ChannelSection channels) {
        this.nodes = nodes;
        this.channels = channels;
    }

    List<ScenarioStep> read(Yaml section) throws BadInputException {
        if (!(section instanceof Sequence list)) {
            throw section.place().error("scenario: expected a list of steps, not " + section.shape());
        }
        List<Step> steps = new ArrayList<>();
        for (Yaml item : list.items()) {
            steps.add(step(item));
        }
        // A change builds on those before it in time, wherever they are in the file.
        steps.sort(Comparator.comparing(Step::at));
        List<ScenarioStep> scenario = new ArrayList<>();
        for (Step step : steps) {
            scenario.add(resolve(step));
        }
        return scenario;
    }

    private static Step step(Yaml item) throws BadInputException {
        List<Entry> entries = item.entries("step");
        KeywordMapping fields = KeywordMapping.of("step", item.place(), entries, KEYS);
        List<String> actions = ACTIONS.stream().filter(fields::has).toList();
        if (actions.size() != 1) {
            throw fields.error("expected exactly one of " + String.join(", ", ACTIONS));
        }
        String action = actions.get(0);
        List<Entry> attributes = entries.stream()
                .filter(entry -> ChannelSection.KEYS.contains(keyOf(entry)))
                .toList();
        if (!attributes.isEmpty() && !action.equals("change")) {
            String stray = keyOf(attributes.get(0));
            throw fields.error(stray, "'" + stray + "' goes with 'change', not with '" + action + "'");
        }
        boolean stall = action.equals("stall");
        if (fields.has("for") && !stall) {
            throw fields.error("for", "'for' goes with 'stall', not with '" + action + "'");
        }
        return new Step(
                fields.value("at").time(),
                item.place(),
                action,
                fields.node(action),
                attributes,
                stall ? fields.value("for").positiveTime() : Duration.ZERO);
    }

    private ScenarioStep resolve(Step step) throws BadInputException {
        int line = step.place.line();
        if (step.action.equals("change")) {
            return new ScenarioStep.Change(step.at, line, change(step));
        }
        InputValue object = step.object.value(step.action);
        return switch (step.action) {
            case "crash" -> new ScenarioStep.Crash(step.at, line, nodes.one(object));
            case "restart" -> new ScenarioStep.Restart(step.at, line, nodes.one(object));
            case "stall" -> new ScenarioStep.Stall(step.at, line, nodes.one(object), step.length);
            case "babble" -> new ScenarioStep.Babble(step.at, line, nodes.one(object));
            case "policy" -> new ScenarioStep.Policy(step.at, line, object.policy());
            default -> new ScenarioStep.BitErrorRate(step.at, line, object.probability());
        };
    }

    /** Takes {@code change: SUBJECT}, {@code change: {subject: SUBJECT, ...}} and {@code change: {SUBJECT: {...}}}. */
    private ChannelSpec change(Step step) throws BadInputException {
        if (!(step.object instanceof Mapping mapping)) {
            return channels.change(step.object.value("change"), step.place, step.attributes);
        }
        List<Entry> attributes = new ArrayList<>(step.attributes);
        List<InputValue> subjects = new ArrayList<>();
        for (Entry entry : mapping.entries()) {
            if (entry.value() instanceof Mapping nested) {
                subjects.add(entry.key().value("change"));
                attributes.addAll(nested.entries());
            } else if (keyOf(entry).equals("subject")) {
                subjects.add(entry.value().value("subject"));
            } else {
                attributes.add(entry);
            }
        }
        if (subjects.size() != 1) {
            throw step.place.error("change: expected one subject, as in {at: 1s, change: drive/speed, period: 5ms}");
        }
        return channels.change(subjects.get(0), step.place, attributes);
    }

    private static String keyOf(Entry entry) {
        return Spelling.keyword(entry.key().text());
    }
}

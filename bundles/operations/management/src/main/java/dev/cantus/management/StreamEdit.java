package dev.cantus.management;

import dev.cantus.can.CanFrame;
import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Contexts;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.layout.PayloadLayout;
import dev.cantus.support.text.Spelling;
import dev.cantus.support.text.Table;
import dev.cantus.support.text.Units;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An operator's wish to add, change or remove a stream.
 *
 * @param priority 0 for none
 * @param publisher a node's name or number, perhaps with {@code #ORDINAL}; or an empty text
 */
public record StreamEdit(
        Action action,
        String subject,
        @Nullable Duration period,
        @Nullable Duration minInterval,
        @Nullable Duration deadline,
        @Nullable Duration phase,
        int priority,
        @Nullable Integer bytes,
        @Nullable PayloadLayout layout,
        String publisher) {

    public enum Action {
        ADD,
        CHANGE,
        REMOVE
    }

    private static final Pattern WITH_ORDINAL = Pattern.compile("(.+)#(\\d{1,2})");

    private static final List<String> KEYS =
            List.of("action", "subject", "period", "min-interval", "deadline", "bytes", "fields", "publisher");

    /** Reads one from texts that are named as the options of {@code ctl stream}. An empty one counts as absent. */
    public static StreamEdit of(Map<String, String> texts) {
        texts.keySet().stream().filter(key -> !KEYS.contains(key)).findFirst().ifPresent(key -> {
            throw new IllegalArgumentException(Spelling.unknown("key", key, KEYS));
        });
        Action action = read(
                texts,
                "action",
                text -> Stream.of(Action.values())
                        .filter(known -> known.name().equalsIgnoreCase(text))
                        .findFirst()
                        .orElse(null));
        if (action == null) {
            throw new IllegalArgumentException("the action is add, change or remove");
        }
        return new StreamEdit(
                action,
                texts.getOrDefault("subject", ""),
                read(texts, "period", Units::parseTime),
                read(texts, "min-interval", Units::parseTime),
                read(texts, "deadline", Units::parseTime),
                null,
                0,
                read(texts, "bytes", StreamEdit::size),
                read(texts, "fields", PayloadLayout::parse),
                texts.getOrDefault("publisher", ""));
    }

    /** Carries it out, or throws IllegalStateException with why the master refuses. */
    public void apply(ManagedBus bus) throws InterruptedException {
        checkOptions();
        switch (action) {
            case ADD ->
                bus.own().add(announcement(), new byte[announcement().terms().bytes()]);
            case CHANGE -> bus.change(change(bus));
            case REMOVE -> bus.remove(target(bus));
        }
    }

    /** Returns why the master would refuse it now. It changes nothing. */
    public Optional<String> preview(ManagedBus bus) throws InterruptedException {
        checkOptions();
        if (action == Action.REMOVE) {
            throw new IllegalArgumentException("a removal needs no admission, and so has no preview");
        }
        if (action == Action.ADD && bus.own().find(subject).isPresent()) {
            return Optional.of("this gateway already has a stream " + subject + "; change or remove it");
        }
        return bus.refusalOf(
                new Request.Preview(action == Action.ADD ? new Request.Announce(announcement()) : change(bus)));
    }

    /** Returns what it does beside what was asked for, as far as this gateway has the streams at hand. */
    public List<String> notes(ManagedBus bus) {
        BusParameters parameters = bus.facade().membership().bus();
        if (period == null || parameters == null || bus.plan() != null) {
            return List.of();
        }
        long periodNs = period.toNanos() / parameters.cycleNs() * parameters.cycleNs();
        List<String> notes = new ArrayList<>(
                periodNs == period.toNanos() ? List.of() : List.of("the period is rounded down to whole cycles"));
        List<ManagedBus.StreamRow> rows = bus.streams();
        Set<String> sources = rows.stream()
                .filter(row -> row.subject().equals(subject))
                .map(row -> row.stream().contexts().after())
                .collect(Collectors.toSet());
        rows.stream()
                .filter(row -> sources.contains(row.subject())
                        || row.stream().contexts().after().equals(subject))
                .filter(row -> row.stream().terms() instanceof Terms.Periodic other && other.periodNs() != periodNs)
                .forEach(row -> notes.add(subject + " is in a loop with " + row.subject()
                        + ", and the two are in step only while their periods are the same"));
        return notes;
    }

    public String pastTense() {
        return action == Action.ADD ? "added" : action == Action.CHANGE ? "changed" : "removed";
    }

    private void checkOptions() {
        boolean anyInterval = period != null || minInterval != null;
        String mistake = "";
        if (period != null && minInterval != null) {
            mistake = "a stream has --period or --min-interval, not both";
        } else if (action == Action.ADD && !anyInterval) {
            mistake = "add needs --period or --min-interval";
        } else if (action == Action.CHANGE && !anyInterval && deadline == null) {
            mistake = "change needs --period, --min-interval or --deadline";
        } else if (action == Action.REMOVE && (anyInterval || deadline != null)) {
            mistake = "remove takes no times";
        } else if (action == Action.ADD
                ? !publisher.isEmpty()
                : phase != null || priority != 0 || bytes != null || layout != null) {
            mistake = "--publisher is for change and remove, and --phase, --priority, --bytes and --fields are for add";
        } else if (period == null && (phase != null || priority != 0)) {
            mistake = "only a periodic stream has a phase or a priority";
        } else if (Stream.of(period, minInterval, deadline)
                .anyMatch(time -> time != null && (time.toNanos() < 1000 || time.toNanos() > Terms.MAX_TIME_NS))) {
            mistake = "times are from 1us to 24 hours";
        } else if (bytes != null && (bytes < 0 || bytes > CanFrame.FD_BYTES)) {
            mistake = "--bytes is from 0 to " + CanFrame.FD_BYTES;
        } else if (bytes != null && layout != null && bytes < layout.bytes()) {
            mistake = "the fields take " + layout.bytes() + " bytes (" + layout.arithmetic() + "), not " + bytes;
        }
        if (!mistake.isEmpty()) {
            throw new IllegalArgumentException(mistake);
        }
    }

    private Announcement announcement() {
        int size = bytes != null ? bytes : layout != null ? layout.eventBytes() : CanFrame.CLASSIC_BYTES;
        long intervalNs = nanos(period != null ? period : minInterval);
        long deadlineNs = deadline != null ? deadline.toNanos() : intervalNs;
        Terms terms = period != null
                ? new Terms.Periodic(
                        size,
                        intervalNs,
                        deadlineNs,
                        phase == null ? Terms.Periodic.OPEN_PHASE : phase.toNanos(),
                        priority)
                : new Terms.Sporadic(size, intervalNs, deadlineNs);
        return new Announcement(subject, 0, terms, Contexts.NONE.withLayout(layout == null ? "" : layout.onTheWire()));
    }
    /** A request has one field for both options, so the master cannot tell that the wrong one was given. */
    private Request.Change change(ManagedBus bus) {
        List<Terms> known = publisher.isEmpty() ? knownTerms(bus) : List.of();
        if (known.size() == 1 && known.get(0) instanceof Terms.Periodic && minInterval != null) {
            throw new IllegalArgumentException(Table.plain(subject) + " is periodic, so it takes --period");
        }
        if (known.size() == 1 && known.get(0) instanceof Terms.Sporadic && period != null) {
            throw new IllegalArgumentException(Table.plain(subject) + " is sporadic, so it takes --min-interval");
        }
        return new Request.Change(target(bus), nanos(period != null ? period : minInterval), nanos(deadline));
    }
    /** Returns the terms of the subject's streams, as far as this gateway has them at hand. */
    public List<Terms> knownTerms(ManagedBus bus) {
        return bus.streams().stream()
                .filter(row -> row.subject().equals(subject))
                .map(row -> row.stream().terms())
                .toList();
    }

    private Request.Target target(ManagedBus bus) {
        Matcher ordinal = WITH_ORDINAL.matcher(publisher);
        return ordinal.matches()
                ? new Request.Target(subject, nodeName(bus, ordinal.group(1)), Integer.parseInt(ordinal.group(2)))
                : new Request.Target(subject, nodeName(bus, publisher.strip()), 0);
    }
    /** The log and {@code sub} show a node by its number, so that will do too, unless it is a node's name. */
    private static String nodeName(ManagedBus bus, String given) {
        List<ManagedBus.NodeRow> nodes = bus.nodes();
        return nodes.stream().anyMatch(node -> node.name().equals(given))
                ? given
                : nodes.stream()
                        .filter(node -> given.equals(String.valueOf(node.number())))
                        .map(ManagedBus.NodeRow::name)
                        .findFirst()
                        .orElse(given);
    }

    private static long nanos(@Nullable Duration time) {
        return time == null ? Request.Change.KEEP : time.toNanos();
    }

    private static <T> @Nullable T read(Map<String, String> texts, String key, Function<String, @Nullable T> parser) {
        String text = texts.getOrDefault(key, "").strip();
        try {
            return text.isEmpty() ? null : parser.apply(text);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(key + ": " + e.getMessage(), e);
        }
    }

    private static int size(String text) {
        if (!text.matches("\\d{1,9}(\\.0)?")) {
            throw new IllegalArgumentException("'" + text + "' is not a whole number");
        }
        return (int) Double.parseDouble(text);
    }
}

package dev.cantus.shell;

import dev.cantus.can.CanFrame;
import dev.cantus.management.ManagedBus;
import dev.cantus.management.Management;
import dev.cantus.management.TermsText;
import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.Terms;
import dev.cantus.support.json.Json;
import dev.cantus.support.text.Table;
import dev.cantus.support.text.Wording;
import java.io.PrintStream;
import java.time.Duration;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "stream",
        description = {
            "Add, change or remove a stream while the bus runs. The master admits it first, and stores it.",
            "add: a hard stream that this gateway publishes from now on; pub gives it values.",
            "change, remove: any node's stream."
        })
final class StreamCommand extends BusCommand {
    enum Action {
        ADD,
        CHANGE,
        REMOVE
    }

    private static final Pattern WITH_ORDINAL = Pattern.compile("(.+)#(\\d{1,2})");

    @Parameters(index = "0", paramLabel = "add|change|remove")
    Action action = Action.ADD;

    @Parameters(index = "1", paramLabel = "SUBJECT")
    String subject = "";

    @Option(names = "--period", paramLabel = "TIME", description = "Of a periodic stream.")
    @Nullable
    Duration period;

    @Option(names = "--min-interval", paramLabel = "TIME", description = "Of a sporadic stream.")
    @Nullable
    Duration minInterval;

    @Option(
            names = "--deadline",
            paramLabel = "TIME",
            description = "Default: the period or interval. For change, a shorter one stays.")
    @Nullable
    Duration deadline;

    @Option(names = "--phase", paramLabel = "TIME", description = "add: the phase. Default: the master's choice.")
    @Nullable
    Duration phase;

    @Option(names = "--priority", paramLabel = "N", description = "add: a fixed priority, from 1 to 255.")
    int priority;

    @Option(
            names = "--bytes",
            paramLabel = "N",
            description = "add: the size. The first value is all zeros. Default: 8.")
    @Nullable
    Integer bytes;

    @Option(
            names = "--publisher",
            paramLabel = "NODE",
            description = "change, remove: the node's name or number, where the subject has several.")
    String publisher = Request.Target.ANY;

    @Override
    void run(Management management, PrintStream out) throws InterruptedException {
        checkOptions();
        ManagedBus bus = management.bus(busName);
        switch (action) {
            case ADD -> add(bus);
            case CHANGE -> change(bus);
            case REMOVE -> bus.remove(target(bus));
        }
        String done = action == Action.ADD ? "added" : action == Action.CHANGE ? "changed" : "removed";
        List<Terms> now = knownTerms(bus);
        Terms terms = action != Action.REMOVE && now.size() == 1 ? now.get(0) : null;
        out.println(
                json
                        ? new Json()
                                .put("subject", subject)
                                .put("result", done)
                                .putMicros("period_us", terms == null ? null : TermsText.periodNs(terms))
                                .putMicros("deadline_us", terms == null ? null : TermsText.deadlineNs(terms))
                        : Table.plain(subject) + " is " + done + (terms == null ? "" : ": " + describe(terms)));
        if (period != null && terms instanceof Terms.Periodic got && got.periodNs() != period.toNanos()) {
            System.err.println("note: the period is rounded down to whole cycles");
        }
        bus.masterProblems().forEach(problem -> System.err.println("note: " + Table.plain(problem.text())));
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
        } else if (action == Action.ADD ? !publisher.isEmpty() : phase != null || priority != 0 || bytes != null) {
            mistake = "--publisher is for change and remove, and --phase, --priority and --bytes are for add";
        } else if (period == null && (phase != null || priority != 0)) {
            mistake = "only a periodic stream has a phase or a priority";
        } else if (Stream.of(period, minInterval, deadline)
                .anyMatch(time -> time != null && (time.toNanos() < 1000 || time.toNanos() > Terms.MAX_TIME_NS))) {
            mistake = "times are from 1us to 24 hours";
        } else if (bytes != null && (bytes < 0 || bytes > CanFrame.FD_BYTES)) {
            mistake = "--bytes is from 0 to " + CanFrame.FD_BYTES;
        }
        if (!mistake.isEmpty()) {
            throw new IllegalArgumentException(mistake);
        }
    }

    private void add(ManagedBus bus) throws InterruptedException {
        int size = bytes != null ? bytes : CanFrame.CLASSIC_BYTES;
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
        bus.own().add(new Announcement(subject, terms), new byte[size]);
    }

    /** A request has one field for both options, so the master cannot tell that the wrong one was given. */
    private void change(ManagedBus bus) throws InterruptedException {
        List<Terms> known = publisher.isEmpty() ? knownTerms(bus) : List.of();
        if (known.size() == 1 && known.get(0) instanceof Terms.Periodic && minInterval != null) {
            throw new IllegalArgumentException(Table.plain(subject) + " is periodic, so it takes --period");
        }
        if (known.size() == 1 && known.get(0) instanceof Terms.Sporadic && period != null) {
            throw new IllegalArgumentException(Table.plain(subject) + " is sporadic, so it takes --min-interval");
        }
        bus.change(new Request.Change(target(bus), nanos(period != null ? period : minInterval), nanos(deadline)));
    }

    private List<Terms> knownTerms(ManagedBus bus) {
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

    private static String describe(Terms terms) {
        String timing = TermsText.timing(terms);
        return (timing == null ? "" : timing + ", ") + "within " + Wording.time(TermsText.deadlineNs(terms));
    }

    private static long nanos(@Nullable Duration time) {
        return time == null ? Request.Change.KEEP : time.toNanos();
    }
}

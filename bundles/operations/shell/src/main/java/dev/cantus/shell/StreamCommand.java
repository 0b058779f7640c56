package dev.cantus.shell;

import dev.cantus.management.ManagedBus;
import dev.cantus.management.Management;
import dev.cantus.management.StreamEdit;
import dev.cantus.management.TermsText;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.layout.PayloadLayout;
import dev.cantus.support.json.Json;
import dev.cantus.support.text.Table;
import dev.cantus.support.text.Wording;
import java.io.PrintStream;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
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

    @Parameters(index = "0", paramLabel = "add|change|remove")
    StreamEdit.Action action = StreamEdit.Action.ADD;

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

    @Option(
            names = "--fields",
            paramLabel = "FIELDS",
            description = "add: its fields, as in 'level: float32 l, state: uint8'. They give its size.")
    @Nullable
    PayloadLayout layout;

    @Option(names = "--dry-run", description = "add, change: only ask whether the master would admit it.")
    boolean dryRun;

    @Override
    void run(Management management, PrintStream out) throws InterruptedException {
        StreamEdit edit = new StreamEdit(
                action, subject, period, minInterval, deadline, phase, priority, bytes, layout, publisher);
        ManagedBus bus = management.bus(busName);
        if (dryRun) {
            preview(edit, bus, out);
            return;
        }
        edit.apply(bus);
        String done = edit.pastTense();
        List<Terms> now = edit.knownTerms(bus);
        Terms terms = action != StreamEdit.Action.REMOVE && now.size() == 1 ? now.get(0) : null;
        out.println(
                json
                        ? new Json()
                                .put("subject", subject)
                                .put("result", done)
                                .putMicros("period_us", terms == null ? null : TermsText.periodNs(terms))
                                .putMicros("deadline_us", terms == null ? null : TermsText.deadlineNs(terms))
                        : Table.plain(subject) + " is " + done + (terms == null ? "" : ": " + describe(terms)));
        edit.notes(bus).forEach(note -> System.err.println("note: " + Table.plain(note)));
        bus.masterProblems().forEach(problem -> System.err.println("note: " + Table.plain(problem.text())));
    }

    private void preview(StreamEdit edit, ManagedBus bus, PrintStream out) throws InterruptedException {
        Optional<String> refusal = edit.preview(bus);
        if (refusal.isPresent()) {
            throw new IllegalStateException("it would be refused: " + refusal.get());
        }
        out.println(
                json
                        ? new Json()
                                .put("subject", subject)
                                .put("admitted", true)
                                .put("dry_run", true)
                        : Table.plain(subject) + " would be admitted; nothing has changed");
        edit.notes(bus.awaitWhole()).forEach(note -> System.err.println("note: " + Table.plain(note)));
    }

    private static String describe(Terms terms) {
        String timing = TermsText.timing(terms);
        return (timing == null ? "" : timing + ", ") + "within " + Wording.time(TermsText.deadlineNs(terms));
    }
}

package dev.cantus.management.directory;

import dev.cantus.node.spi.NodeFacade;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.directory.Directory;
import dev.cantus.support.text.Spelling;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** This gateway's copy of a bus's whole directory. Reading costs control frames, so it stops when nobody has asked for a minute. */
public final class BusDirectory {
    private static final long IDLE_NS = 60_000_000_000L;
    private static final Duration WHOLE_BUS_PATIENCE = Duration.ofMinutes(2);
    private static final long POLL_MS = 10;

    /** A note is worth waiting so many cycles for, within limits. */
    private static final long NOTE_CYCLES = 200;

    private final NodeFacade facade;
    private NodeFacade.@Nullable DirectoryView view;
    private long askedNs;

    public BusDirectory(NodeFacade facade) {
        this.facade = facade;
    }

    /** Returns what it has, which at first is nothing. */
    public Directory current() {
        return view().current();
    }

    /** Returns what it has, if somebody else has it read anyway. */
    public synchronized Optional<Directory> ifRead() {
        return Optional.ofNullable(view).map(NodeFacade.DirectoryView::current);
    }

    /** Waits until it has every stream, and briefly for the rest; or throws IllegalStateException with why it cannot be. */
    public Directory awaitWhole() throws InterruptedException {
        Directory directory = await(this::current, Directory::hasAllStreams, WHOLE_BUS_PATIENCE);
        if (!directory.hasAllStreams()) {
            throw new IllegalStateException("the subjects are not known: "
                    + (directory.problem().isEmpty() ? "no master has answered" : directory.problem()));
        }
        return awaitBriefly();
    }

    /** Returns it once it is up to date, or what it has after some seconds. */
    public Directory awaitBriefly() throws InterruptedException {
        return await(this::current, this::isWhole, notePatience());
    }

    /** Reads about one subject alone, which is quick on any bus. It returns what it has once that is enough, or cannot grow, or after some seconds. */
    public Directory lookUp(String subject, Predicate<Directory> enough) throws InterruptedException {
        try (NodeFacade.DirectoryView one = facade.readDirectory(subject)) {
            return await(one::current, enough.or(this::isWhole), notePatience());
        }
    }

    /** Returns a question such as "; did you mean tank/level?", or an empty text. */
    public String suggestion(String subject, Predicate<Directory.Entry> candidates) throws InterruptedException {
        List<String> known = awaitBriefly().subjects().values().stream()
                .filter(candidates.and(entry -> !entry.subject().equals(subject)))
                .map(Directory.Entry::subject)
                .toList();
        return Spelling.nearest(subject, known)
                .map(near -> "; did you mean " + near + "?")
                .orElse("");
    }

    public synchronized void close() {
        Optional.ofNullable(view).ifPresent(NodeFacade.DirectoryView::close);
        view = null;
    }

    private synchronized NodeFacade.DirectoryView view() {
        askedNs = facade.nowNs();
        if (view == null) {
            view = facade.readDirectory("");
            facade.after(IDLE_NS, this::closeIfIdle);
        }
        return view;
    }

    private synchronized void closeIfIdle() {
        long leftNs = askedNs + IDLE_NS - facade.nowNs();
        if (leftNs > 0) {
            facade.after(leftNs, this::closeIfIdle);
        } else {
            close();
        }
    }

    private boolean isWhole(Directory directory) {
        return facade.membership().plan() == null ? directory.hasAllSubscribers() : directory.hasAllStreams();
    }

    private Duration notePatience() {
        BusParameters bus = facade.membership().bus();
        return Duration.ofNanos(
                Math.min(10_000_000_000L, Math.max(2_000_000_000L, bus == null ? 0 : NOTE_CYCLES * bus.cycleNs())));
    }

    /** A bus that does not run gets a little time, since its gateway may only just have started. */
    private Directory await(Supplier<Directory> source, Predicate<Directory> enough, Duration patience)
            throws InterruptedException {
        long startNs = System.nanoTime();
        for (; ; Thread.sleep(POLL_MS)) {
            Directory directory = source.get();
            if (enough.test(directory)
                    || !directory.problem().isEmpty()
                    || System.nanoTime() - startNs > (facade.isBusRunning() ? patience : notePatience()).toNanos()) {
                return directory;
            }
        }
    }
}

package dev.cantus.shell;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cantus.api.Event;
import dev.cantus.api.EventHandler;
import dev.cantus.api.Interest;
import dev.cantus.api.Subscription;
import dev.cantus.channels.Channels;
import dev.cantus.management.ManagedBus;
import dev.cantus.management.Management;
import dev.cantus.management.Selection;
import dev.cantus.shell.options.RunLimits;
import dev.cantus.support.json.Json;
import dev.cantus.support.text.Table;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "sub",
        description = "Print the events of some subjects, one to a line, until Ctrl-C, --count or --seconds.")
final class SubCommand extends BusCommand {
    @Parameters(arity = "0..*", paramLabel = "SUBJECT", description = "Of any class; it need not be published yet.")
    List<String> subjects = new ArrayList<>();

    @Option(
            names = "--match",
            paramLabel = "PATTERN",
            description =
                    "Every subject that matches, now or later. * is one level, and ** any number, as in 'tank/**'.")
    List<String> patterns = new ArrayList<>();

    @Option(names = "--text", description = "Show payloads as UTF-8 text.")
    boolean text;

    @Option(names = "--hex", description = "Show payloads in hex, even where they have fields.")
    boolean hex;

    @Mixin
    final RunLimits limits = new RunLimits();

    @Option(names = "--where", paramLabel = "NAME=VALUE", description = "Only events with this attribute.")
    Map<String, String> filters = new HashMap<>();

    @Option(names = "--own-bus", description = "Leave out events that have come through a bridge.")
    boolean ownBus;

    @Override
    void run(Management management, PrintStream out) throws InterruptedException {
        limits.check();
        if (subjects.isEmpty() && patterns.isEmpty()) {
            throw new IllegalArgumentException("name a subject, or give --match PATTERN; try 'sub --help'");
        }
        if (json && limits.endless()) {
            throw new IllegalArgumentException("--json prints one list at the end, so it needs --count or --seconds");
        }
        Interest interest = ownBus ? Interest.all().ownBusOnly() : Interest.all();
        for (Map.Entry<String, String> filter : filters.entrySet()) {
            interest = interest.where(filter.getKey(), filter.getValue());
        }
        // The handlers run on this thread, so a client that does not read holds up its own subscriptions alone.
        BlockingQueue<Runnable> handlers = new LinkedBlockingQueue<>();
        ManagedBus bus = management.bus(busName);
        Channels channels = new Channels(bus.facade(), handlers::add);
        List<Json> collected = new ArrayList<>();
        AtomicLong left = new AtomicLong(limits.count);
        long startNs = System.nanoTime();

        try {
            EventHandler show = event -> {
                if (json) {
                    collected.add(json(event));
                } else {
                    out.println(line(event));
                }
                if (left.decrementAndGet() == 0) {
                    channels.close(true);
                }
            };
            Selection selection = new Selection(subjects, patterns);
            for (Subscription subscription : selection.subscribe(
                    channels, interest, show, fault -> System.err.println(Table.plain(fault.toString())))) {
                var unused =
                        subscription.ready().thenRunAsync(() -> noteIfUnpublished(subscription, bus, handlers::add));
            }
            while (left.get() > 0) {
                Runnable next = handlers.poll(limits.lengthNs() - (System.nanoTime() - startNs), TimeUnit.NANOSECONDS);
                if (next == null || System.nanoTime() - startNs > limits.lengthNs()) {
                    break;
                }
                next.run();
            }
        } finally {
            channels.close(true);
        }
        if (json) {
            out.println(Json.write(collected));
        }
        limits.requireCount(limits.count - left.get(), "events");
    }

    /** It waits for the directory, so it has a thread of its own, and leaves the printing to the command's. */
    private void noteIfUnpublished(Subscription subscription, ManagedBus bus, Executor command) {
        if (subscription.isPublished()) {
            return;
        }
        try {
            String subject = subscription.subject();
            String near = !subjects.contains(subject)
                    ? ""
                    : subject.contains("*")
                            ? "; for a pattern, use --match"
                            : bus.directory()
                                    .suggestion(
                                            subject, entry -> !entry.streams().isEmpty());
            command.execute(() -> {
                if (!subscription.isPublished()) {
                    System.err.println(Table.plain("note: nobody publishes " + subject + " yet" + near));
                }
            });
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private String line(Event event) {
        return Table.plain(event.subject() + "  node " + event.publisher() + "  "
                + Channels.layoutOf(event)
                        .filter(layout -> !text && !hex)
                        .map(layout -> layout.describe(event.payload()))
                        .orElseGet(() -> payload(event))
                + (event.fresh() ? "" : "  stale")
                + (event.attributes().isEmpty() ? "" : "  " + new TreeMap<>(event.attributes())));
    }

    private Json json(Event event) {
        Json json = new Json()
                .put("subject", event.subject())
                .put("node", event.publisher())
                .put("payload", payload(event))
                .put("fresh", event.fresh())
                .put("attributes", new TreeMap<>(event.attributes()));
        return event.values().isEmpty() ? json : json.put("values", event.values());
    }

    private String payload(Event event) {
        return text ? new String(event.payload(), UTF_8) : HexFormat.of().formatHex(event.payload());
    }
}

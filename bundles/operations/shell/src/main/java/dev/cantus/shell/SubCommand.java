package dev.cantus.shell;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cantus.api.Event;
import dev.cantus.api.Interest;
import dev.cantus.channels.Channels;
import dev.cantus.management.Management;
import dev.cantus.shell.options.RunLimits;
import dev.cantus.support.json.Json;
import dev.cantus.support.text.Table;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.BlockingQueue;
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
    @Parameters(arity = "1..*", paramLabel = "SUBJECT", description = "Of any class; it need not be published yet.")
    List<String> subjects = new ArrayList<>();

    @Option(names = "--text", description = "Show payloads as UTF-8 text, and not in hex.")
    boolean text;

    @Mixin
    final RunLimits limits = new RunLimits();

    @Option(names = "--where", paramLabel = "NAME=VALUE", description = "Only events with this attribute.")
    Map<String, String> filters = new HashMap<>();

    @Option(names = "--own-bus", description = "Leave out events that have come through a bridge.")
    boolean ownBus;

    @Override
    void run(Management management, PrintStream out) throws InterruptedException {
        limits.check();
        if (json && limits.endless()) {
            throw new IllegalArgumentException("--json prints one list at the end, so it needs --count or --seconds");
        }
        Interest interest = ownBus ? Interest.all().ownBusOnly() : Interest.all();
        for (Map.Entry<String, String> filter : filters.entrySet()) {
            interest = interest.where(filter.getKey(), filter.getValue());
        }
        // The handlers run on this thread, so a client that does not read holds up its own subscriptions alone.
        BlockingQueue<Runnable> handlers = new LinkedBlockingQueue<>();
        Channels channels = new Channels(management.bus(busName).facade(), handlers::add);
        List<Json> collected = new ArrayList<>();
        AtomicLong left = new AtomicLong(limits.count);
        long startNs = System.nanoTime();

        try {
            for (String subject : new LinkedHashSet<>(subjects)) {
                channels.any(subject)
                        .subscribe(
                                interest,
                                event -> {
                                    if (json) {
                                        collected.add(json(event));
                                    } else {
                                        out.println(line(event));
                                    }
                                    if (left.decrementAndGet() == 0) {
                                        channels.close(true);
                                    }
                                },
                                fault -> System.err.println(Table.plain(fault.toString())));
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

    private String line(Event event) {
        return Table.plain(event.subject() + "  node " + event.publisher() + "  " + payload(event)
                + (event.fresh() ? "" : "  stale")
                + (event.attributes().isEmpty() ? "" : "  " + new TreeMap<>(event.attributes())));
    }

    private Json json(Event event) {
        return new Json()
                .put("subject", event.subject())
                .put("node", event.publisher())
                .put("payload", payload(event))
                .put("fresh", event.fresh())
                .put("attributes", new TreeMap<>(event.attributes()));
    }

    private String payload(Event event) {
        return text ? new String(event.payload(), UTF_8) : HexFormat.of().formatHex(event.payload());
    }
}

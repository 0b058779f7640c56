package dev.cantus.shell;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.cantus.channels.Channels;
import dev.cantus.management.ManagedBus;
import dev.cantus.management.Management;
import dev.cantus.management.OperatorPayload;
import dev.cantus.management.directory.SubjectRow;
import dev.cantus.protocol.Contexts;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.directory.CallSubjects;
import dev.cantus.protocol.directory.Directory;
import dev.cantus.protocol.layout.PayloadLayout;
import dev.cantus.support.json.Json;
import dev.cantus.support.text.Spelling;
import dev.cantus.support.text.Table;
import java.io.PrintStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "call", description = "Send a request to a subject's server, and print the reply.")
final class CallCommand extends BusCommand {

    @Parameters(index = "0", paramLabel = "SUBJECT")
    String subject = "";

    @Parameters(
            index = "1..*",
            paramLabel = "REQUEST",
            description = "NAME=VALUE for each field; or bytes in hex. Default: no bytes.")
    List<String> request = new ArrayList<>();

    @Option(names = "--text", description = "The request and the reply are text in UTF-8.")
    boolean text;

    @Option(names = "--timeout", paramLabel = "TIME", description = "Default: 5s.")
    Duration timeout = Duration.ofSeconds(5);

    @Override
    void run(Management management, PrintStream out) throws InterruptedException {
        ManagedBus bus = management.bus(busName);
        OperatorPayload payload = OperatorPayload.of(request, text, null);
        Contexts server = server(bus);
        byte[] reply = call(bus, encode(payload, PayloadLayout.fromTheWire(server.requestLayout())));
        Optional<PayloadLayout> layout = PayloadLayout.fromTheWire(server.replyLayout());
        String raw = text ? new String(reply, UTF_8) : HexFormat.of().formatHex(reply);
        if (layout.isPresent() && reply.length < layout.get().bytes()) {
            throw new IllegalStateException(
                    "the reply '" + Table.plain(raw) + "' is too short for its fields: " + layout.get());
        }
        Json answer = new Json().put("subject", subject).put("payload", raw);
        layout.ifPresent(fields -> answer.put("values", fields.values(reply)));
        out.println(
                json
                        ? answer
                        : Table.plain(
                                layout.map(fields -> fields.describe(reply)).orElse(raw)));
    }

    private Contexts server(ManagedBus bus) throws InterruptedException {
        String replies = new CallSubjects(subject).replies();
        Directory directory = bus.directory().lookUp(replies, Directory::hasAllStreams);
        List<StreamInfo> streams = directory.entry(replies).streams();
        if (!streams.isEmpty()) {
            return streams.get(0).contexts();
        }
        if (!directory.hasAllStreams()) {
            throw new IllegalStateException(
                    directory.problem().isEmpty() ? "no master has answered" : directory.problem());
        }
        List<String> served = bus.subjects(bus.directory().awaitWhole()).stream()
                .filter(row ->
                        SubjectRow.CALL.equals(row.kind()) && !row.publishers().isEmpty())
                .map(SubjectRow::subject)
                .toList();
        throw new IllegalStateException("nobody serves " + subject
                + Spelling.nearest(subject, served)
                        .map(near -> "; did you mean " + near + "?")
                        .orElse(""));
    }

    private byte[] encode(OperatorPayload payload, Optional<PayloadLayout> layout) {
        if (payload instanceof OperatorPayload.Values values) {
            return layout.orElseThrow(() -> new IllegalArgumentException(
                            "the server of " + subject + " takes bytes, and has no fields"))
                    .encode(values.byName(), 0);
        }
        byte[] bytes = ((OperatorPayload.Bytes) payload).bytes().array();
        if (layout.isPresent() && bytes.length < layout.get().bytes()) {
            throw new IllegalArgumentException("give NAME=VALUE for each field of the request: " + layout.get());
        }
        return bytes;
    }

    private byte[] call(ManagedBus bus, byte[] bytes) throws InterruptedException {
        Channels channels = new Channels(bus.facade(), Runnable::run);
        try {
            return channels.requests(subject, byte[].class, byte[].class)
                    .call(bytes, timeout)
                    .get(timeout.toSeconds() + 2, TimeUnit.SECONDS);
        } catch (ExecutionException e) {
            throw new IllegalStateException(
                    Table.plain(String.valueOf(requireNonNull(e.getCause()).getMessage())), e);
        } catch (TimeoutException e) {
            throw new IllegalStateException(bus.name() + " has gone, or was configured anew", e);
        } finally {
            channels.close(true);
        }
    }
}

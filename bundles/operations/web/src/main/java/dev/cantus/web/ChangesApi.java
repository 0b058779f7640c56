package dev.cantus.web;

import dev.cantus.http.Route;
import dev.cantus.management.ManagedBus;
import dev.cantus.management.Management;
import dev.cantus.management.OperatorEvents;
import dev.cantus.management.OperatorPayload;
import dev.cantus.management.StreamEdit;
import dev.cantus.support.json.Json;
import dev.cantus.support.json.JsonReader;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Writes a value, and adds, changes or removes a stream. Each waits for the master, so only one change and one preview are let through at a time. */
@Component
public final class ChangesApi implements Route {
    private static final String PUBLISH = "/api/publish";
    private static final String STREAMS = "/api/streams";
    private static final String PREVIEW = "/api/streams/preview";

    private final Management management;
    private final Semaphore previews = new Semaphore(1);
    private final Semaphore changes = new Semaphore(1);

    @Activate
    public ChangesApi(@Reference Management management) {
        this.management = management;
    }

    @Override
    public List<String> methods(String path) {
        return path.equals(PUBLISH) || path.equals(STREAMS)
                ? List.of("POST")
                : path.equals(PREVIEW) ? List.of("GET") : List.of();
    }

    @Override
    public Reply serve(Call call) {
        ManagedBus bus = management.bus(call.query().get("bus"));
        Semaphore turn = call.path().equals(PREVIEW) ? previews : changes;
        if (!turn.tryAcquire()) {
            return Reply.error(
                    429, "another " + (call.path().equals(PREVIEW) ? "preview" : "change") + " is under way");
        }
        try {
            return Reply.json(
                    200,
                    switch (call.path()) {
                        case PUBLISH -> publish(bus, JsonReader.object(call.bytes()));
                        case STREAMS -> edit(bus, JsonReader.object(call.bytes()));
                        default -> preview(bus, call.query());
                    });
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return Reply.error(503, "the server is stopping, so it is not known whether anything has changed");
        } finally {
            turn.release();
        }
    }

    private static Json publish(ManagedBus bus, Map<String, Object> body) throws InterruptedException {
        OperatorPayload payload = body.get("values") instanceof Map<?, ?> values
                ? new OperatorPayload.Values(texts(values), null)
                : body.get("payload") instanceof String hex ? OperatorPayload.ofHex(hex) : null;
        if (!(body.get("subject") instanceof String subject) || payload == null || body.size() > 2) {
            throw new IllegalArgumentException(
                    "the body must have a \"subject\", and \"values\" by field name or a \"payload\" in hex");
        }
        Json outcome = new Json().put("subject", subject).put("note", null);
        return outcome.put(
                "class",
                new OperatorEvents(subject, payload)
                        .publish(bus, note -> outcome.put("note", note))
                        .label());
    }

    private static Json edit(ManagedBus bus, Map<String, Object> body) throws InterruptedException {
        StreamEdit edit = StreamEdit.of(texts(body));
        edit.apply(bus.whole());
        return new Json().put("subject", edit.subject()).put("result", edit.pastTense());
    }

    private static Json preview(ManagedBus bus, Map<String, String> query) throws InterruptedException {
        Map<String, String> options = new HashMap<>(query);
        options.keySet().removeAll(List.of("bus", ""));
        StreamEdit edit = StreamEdit.of(options);
        Optional<String> refusal = edit.preview(bus.whole());
        return new Json()
                .put("admitted", refusal.isEmpty())
                .put("reason", refusal.orElse(null))
                .put("notes", edit.notes(bus.whole()));
    }

    private static Map<String, String> texts(Map<?, ?> fields) {
        Map<String, String> texts = new LinkedHashMap<>();
        fields.forEach((name, value) -> texts.put(String.valueOf(name), String.valueOf(value)));
        return texts;
    }
}

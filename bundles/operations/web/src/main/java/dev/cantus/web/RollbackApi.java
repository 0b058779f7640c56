package dev.cantus.web;

import static java.util.Objects.requireNonNull;

import dev.cantus.http.Route;
import dev.cantus.supervision.Deployments;
import dev.cantus.support.json.JsonReader;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;

/** Takes a bundle back to its version before. That jar has run here already, so the token is enough. */
@Component
public final class RollbackApi implements Route {
    private final @Nullable Deployments launcher;

    @Activate
    public RollbackApi(@Reference(cardinality = ReferenceCardinality.OPTIONAL) @Nullable Deployments launcher) {
        this.launcher = launcher;
    }

    @Override
    public List<String> methods(String path) {
        return launcher != null && path.equals("/api/apps/rollback") ? List.of("POST") : List.of();
    }

    @Override
    public Reply serve(Call call) {
        Map<String, Object> body = JsonReader.object(call.bytes());
        if (!(body.get("name") instanceof String name) || body.size() > 1) {
            throw new IllegalArgumentException("the body must be {\"name\": \"BUNDLE\"}");
        }
        try {
            return Reply.json(
                    200, requireNonNull(launcher).rollBack(List.of(name)).fields());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return Reply.error(503, "the server is stopping; GET /api/apps will show the outcome");
        }
    }
}

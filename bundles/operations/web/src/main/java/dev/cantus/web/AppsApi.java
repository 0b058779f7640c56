package dev.cantus.web;

import static java.util.Objects.requireNonNull;

import dev.cantus.http.Route;
import dev.cantus.supervision.Deployments;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;

/** The deployed bundles. A jar is code, so the token alone does not let one in: it must be signed too. */
@Component
public final class AppsApi implements Route {
    private final @Nullable Deployments launcher;

    /** In another container, such as Karaf, there is no launcher and so no route. */
    @Activate
    public AppsApi(@Reference(cardinality = ReferenceCardinality.OPTIONAL) @Nullable Deployments launcher) {
        this.launcher = launcher;
    }

    @Override
    public List<String> methods(String path) {
        return launcher != null && path.equals("/api/apps") ? List.of("GET", "POST") : List.of();
    }

    @Override
    public boolean takesFile() {
        return true;
    }

    @Override
    public Reply serve(Call call) {
        Deployments deployments = requireNonNull(launcher);
        if (call.method().equals("GET")) {
            return Reply.json(
                    200,
                    deployments.apps().stream().map(Deployments.App::fields).toList());
        }
        if (!deployments.hasTrustStore()) {
            return Reply.error(403, "the web API takes a jar only once gateway.conf names a trust-store");
        }
        try {
            return Reply.json(200, deployments.deploy(call.body()).fields());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return Reply.error(503, "the server is stopping; GET /api/apps will show the outcome");
        }
    }
}

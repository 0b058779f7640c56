package dev.cantus.web;

import dev.cantus.http.Route;
import dev.cantus.supervision.Deployments;
import java.util.List;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** The deployed bundles. A jar is code, so the token alone does not let one in: it must be signed too. */
@Component
public final class AppsApi implements Route {
    private final Deployments deployments;

    @Activate
    public AppsApi(@Reference Deployments deployments) {
        this.deployments = deployments;
    }

    @Override
    public List<String> methods(String path) {
        return path.equals("/api/apps") ? List.of("GET", "POST") : List.of();
    }

    @Override
    public boolean takesFile() {
        return true;
    }

    @Override
    public Reply serve(Call call) {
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

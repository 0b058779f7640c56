package dev.cantus.web;

import dev.cantus.http.Route;
import dev.cantus.management.view.HtmlPage;
import dev.cantus.support.json.Json;
import java.util.List;
import org.osgi.service.component.annotations.Component;

/** Serves the page, which holds no data. */
@Component
public final class ConsolePage implements Route {
    private final Reply page = new Reply(
            200,
            "text/html",
            HtmlPage.of(
                            ConsolePage.class,
                            "console",
                            new Json(),
                            "uPlot.min.css",
                            "console.css",
                            "uPlot.iife.min.js",
                            "api.js",
                            "plot.js",
                            "policy.js",
                            "changes.js")
                    .html());

    @Override
    public List<String> methods(String path) {
        return path.equals("/") ? List.of("GET") : List.of();
    }

    @Override
    public Reply serve(Call call) {
        return page;
    }

    @Override
    public boolean asksForToken(String path) {
        return true;
    }
}

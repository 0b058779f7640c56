package dev.cantus.console;

import dev.cantus.supervision.Deployments;
import dev.cantus.supervision.Deployments.App;
import dev.cantus.support.json.Json;
import dev.cantus.support.text.Table;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.felix.service.command.CommandSession;
import org.apache.felix.service.command.Descriptor;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** The commands for deployed bundles. They are in this bundle because it goes on running while nearly any other is updated. */
@Component(
        service = AppCommands.class,
        property = {
            "osgi.command.scope=" + CommandIndex.SCOPE,
            "osgi.command.function=apps",
            "osgi.command.function=deploy",
            "osgi.command.function=rollback",
            "osgi.command.function=undeploy"
        })
public final class AppCommands {
    private final Deployments deployments;

    @Activate
    public AppCommands(@Reference Deployments deployments) {
        this.deployments = deployments;
    }

    @Descriptor("list the deployed bundles, and how each is doing")
    public String apps(String[] args) {
        Arguments given = Arguments.of(args, 0, "apps [--json]");
        List<App> apps = deployments.apps();
        if (given.help) {
            return given.usage;
        } else if (given.json) {
            return Json.write(apps.stream().map(App::fields).toList());
        }
        Table table = new Table("name", "version", "state", "problem");
        apps.forEach(app -> table.row(app.name(), app.version(), app.state(), app.problem()));
        return apps.isEmpty() ? "No bundle is deployed." : table.toString();
    }

    @Descriptor("install or update a bundle, and undo that unless it runs: deploy JAR")
    public String deploy(CommandSession session, String[] args) throws IOException, InterruptedException {
        Arguments given = Arguments.of(
                args, 1, "deploy JAR [--json], or deploy --last for the outcome of the last deploy or rollback");
        if (given.help) {
            return given.usage;
        } else if (given.words.get(0).equals(Arguments.LAST)) {
            return given.show(deployments.lastOutcome());
        }
        Path jar = Lifecycle.file(session, given.words.get(0));
        try (InputStream bytes = Files.newInputStream(jar)) {
            return given.show(deployments.deploy(bytes));
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(jar + ": " + e.getMessage(), e);
        }
    }

    @Descriptor("go back to the version before: rollback NAME...")
    public String rollback(String[] args) throws InterruptedException {
        Arguments given = Arguments.of(args, 1, "rollback NAME... [--json]");
        return given.help ? given.usage : given.show(deployments.rollBack(given.words));
    }

    @Descriptor("remove a bundle that came through deploy: undeploy NAME")
    public String undeploy(String[] args) throws InterruptedException {
        Arguments given = Arguments.of(args, 1, "undeploy NAME [--json]");
        if (given.help) {
            return given.usage;
        }
        String name = given.words.get(0);
        deployments.undeploy(name);
        return given.json ? Json.write(Map.of("removed", name)) : name + " is removed";
    }

    private record Arguments(List<String> words, boolean json, boolean help, String usage) {
        static final String LAST = "--last";

        static Arguments of(String[] args, int count, String synopsis) {
            List<String> words = new ArrayList<>(List.of(args));
            boolean json = words.remove("--json");
            boolean help = words.removeAll(List.of("--help", "-h"));
            if (!help
                    && ((synopsis.contains("...") ? words.size() < count : words.size() != count)
                            || words.stream().anyMatch(word -> word.startsWith("-") && !word.equals(LAST)))) {
                throw new IllegalArgumentException("usage: " + synopsis);
            }
            return new Arguments(words, json, help, "usage: " + synopsis);
        }

        String show(App app) {
            return json
                    ? Json.write(app.fields())
                    : Table.plain(app.name() + " " + app.version() + " is " + app.state()
                            + (app.problem().isEmpty() ? "" : ": " + app.problem()));
        }
    }
}

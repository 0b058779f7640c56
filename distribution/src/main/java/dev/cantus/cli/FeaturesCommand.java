package dev.cantus.cli;

import dev.cantus.cli.home.Features;
import dev.cantus.cli.home.Installation;
import dev.cantus.cli.options.ExitStatus;
import dev.cantus.cli.options.HomeOption;
import dev.cantus.support.json.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "features",
        description = "List the gateway's features, or switch some on or off. A running gateway follows at once.")
final class FeaturesCommand implements Callable<Integer> {
    @Parameters(index = "0", arity = "0..1", paramLabel = "list|on|off")
    private String action = "list";

    @Parameters(index = "1..*", paramLabel = "NAME")
    private List<String> names = new ArrayList<>();

    @Option(names = "--json", description = "Print JSON.")
    private boolean json;

    @Mixin
    private final HomeOption homeOption = new HomeOption();

    @Override
    public Integer call() {
        String verb = action.toLowerCase(Locale.ROOT);
        if (!(names.isEmpty() ? Set.of("list") : Set.of("on", "off")).contains(verb)) {
            throw new IllegalArgumentException("say 'features', 'features on NAME...' or 'features off NAME...'");
        }
        Features features = new Features(homeOption.home(), Installation.current());
        Map<String, Boolean> all = names.isEmpty() ? features.list() : features.set(names, verb.equals("on"));
        if (json) {
            System.out.println(Json.write(all));
        } else {
            all.forEach((name, on) -> System.out.println((on ? "on   " : "off  ") + name));
        }
        return ExitStatus.FINE;
    }
}

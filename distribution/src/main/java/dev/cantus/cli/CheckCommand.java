package dev.cantus.cli;

import dev.cantus.cli.gateway.HomeCheck;
import dev.cantus.cli.home.GatewayException;
import dev.cantus.cli.home.Home;
import dev.cantus.cli.home.Installation;
import dev.cantus.cli.options.ExitStatus;
import dev.cantus.cli.options.HomeOption;
import dev.cantus.management.Problems;
import dev.cantus.supervision.Problem;
import dev.cantus.support.json.Json;
import dev.cantus.support.text.Table;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "check",
        description = "Check the configuration and the jars of a home, without running it or changing it.")
final class CheckCommand implements Callable<Integer> {
    @Mixin
    private final HomeOption homeOption = new HomeOption();

    @Option(names = "--json", description = "Print JSON.")
    private boolean json;

    @Override
    public Integer call() throws InterruptedException {
        Home home = homeOption.home();
        List<Problem> problems;
        try {
            problems = new HomeCheck(home, Installation.current()).run();
        } catch (IOException e) {
            throw new GatewayException("cannot check " + home, e);
        }
        if (json) {
            System.out.println(new Json().put("format", 1).put("problems", Problems.json(problems)));
        } else if (problems.isEmpty()) {
            System.out.println("Nothing is wrong with the files of " + home);
        } else {
            problems.forEach(problem -> System.out.println(Table.plain(problem.source() + ": " + problem.text())));
        }
        return problems.isEmpty() ? ExitStatus.FINE : ExitStatus.BAD_INPUT;
    }
}

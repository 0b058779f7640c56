package dev.cantus.cli;

import dev.cantus.cli.gateway.Gateway;
import dev.cantus.cli.options.ExitStatus;
import dev.cantus.cli.options.HomeOption;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(name = "run", description = "Run the gateway, configured from etc/ in its home, until it is stopped.")
final class RunCommand implements Callable<Integer> {
    @Mixin
    private final HomeOption homeOption = new HomeOption();

    @Override
    public Integer call() throws InterruptedException {
        try (Gateway gateway = Gateway.in(homeOption.home()).start()) {
            gateway.awaitStop();
        }
        return ExitStatus.FINE;
    }
}

package dev.cantus.masterless.runtime;

import dev.cantus.masterless.MasterlessNode;
import dev.cantus.masterless.plan.ChainTables;
import dev.cantus.masterless.plan.Plan;
import dev.cantus.masterless.plan.PlanCompiler;
import dev.cantus.masterless.plan.PlanText;
import dev.cantus.network.BusSettings;
import dev.cantus.network.Network;
import dev.cantus.network.file.NetworkReader;
import dev.cantus.network.text.BadInputException;
import dev.cantus.scheduling.service.PlanService;
import dev.cantus.support.json.Json;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;

/** Lets an operator see a node's plan, and download another. */
public record PlanControl(MasterlessNode node) implements PlanService {
    private static final Duration PATIENCE = Duration.ofMinutes(2);

    @Override
    public String text() {
        return new PlanText(node.plan()).text();
    }

    @Override
    public Json json() {
        return new PlanText(node.plan()).json();
    }

    @Override
    public void download(Path file) throws InterruptedException {
        Plan next = compile(file);
        if (!next.refusals().stream().allMatch(refusal -> refusal.subject().equals(ChainTables.TABLES))) {
            Plan.Refusal first = next.refusals().get(0);
            throw new IllegalStateException("refused: " + first.subject() + " does not fit: " + first.reason());
        }
        node.download(next);
        if (!node.awaitDownload(PATIENCE)) {
            throw new IllegalStateException(
                    "the tables are still waiting for the bus, and take effect once they have been sent");
        }
    }

    /** Compiles a file, or throws IllegalArgumentException with its line and the cause. */
    public static Plan compile(Path file) {
        try {
            Network network = NetworkReader.read(file, Map.of());
            if (network.bus().timing() == BusSettings.Timing.MASTER) {
                throw new BadInputException(network.source(), "its 'timing' must be calendar or chained");
            }
            return PlanCompiler.compile(network);
        } catch (BadInputException e) {
            throw new IllegalArgumentException(e.getMessage(), e);
        }
    }
}

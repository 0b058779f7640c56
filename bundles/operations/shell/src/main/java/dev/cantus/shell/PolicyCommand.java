package dev.cantus.shell;

import dev.cantus.management.ManagedBus;
import dev.cantus.management.Management;
import dev.cantus.management.PolicyPreview;
import dev.cantus.management.PolicyStatus;
import dev.cantus.support.json.Json;
import dev.cantus.support.text.Table;
import dev.cantus.support.text.Units;
import java.io.PrintStream;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "policy",
        description = "List the scheduling policies, or switch to one if every admitted deadline still holds under it.")
final class PolicyCommand extends BusCommand {
    @Parameters(index = "0", arity = "0..1", paramLabel = "list|use")
    String action = "list";

    @Parameters(index = "1", arity = "0..1", paramLabel = "NAME")
    @Nullable
    String name;

    @Option(names = "--dry-run", description = "Only ask whether the switch would be admitted.")
    boolean dryRun;

    @Override
    void run(Management management, PrintStream out) {
        if (!action.equalsIgnoreCase(name == null ? "list" : "use") || (dryRun && name == null)) {
            throw new IllegalArgumentException("say 'policy list' or 'policy use NAME [--dry-run]'");
        }
        ManagedBus bus = management.bus(busName);
        if (name == null) {
            list(bus.policies(), out);
        } else if (dryRun) {
            preview(bus.previewPolicy(name), out);
        } else {
            use(bus, name, out);
        }
    }

    private void list(PolicyStatus policies, PrintStream out) {
        if (json) {
            out.println(policies.json());
            return;
        }
        Stream.concat(policies.available().stream(), Stream.of(policies.active()))
                .distinct()
                .forEach(policy -> out.println((policy.equals(policies.active()) ? "* " : "  ") + Table.plain(policy)));
        if (!policies.note().isEmpty()) {
            out.println("Note: " + Table.plain(policies.note()));
        }
    }

    private void preview(PolicyPreview preview, PrintStream out) {
        if (json) {
            out.println(preview.json());
        }
        requireAdmitted(preview.policy(), preview.refusal());
        if (!json) {
            out.println(Table.plain("every deadline would hold under " + preview.policy() + "; nothing has changed"));
            Table table = new Table("subject", "publisher", ">worst case", ">would be");
            preview.changes()
                    .forEach(change -> table.row(
                            change.subject(),
                            change.publisher(),
                            Units.time(change.nowNs()),
                            Units.time(change.thenNs())));
            out.print(preview.changes().isEmpty() ? "" : table);
        }
    }

    private void use(ManagedBus bus, String policy, PrintStream out) {
        Optional<String> refusal = bus.usePolicy(policy);
        if (json) {
            out.println(new Json()
                    .put("policy", policy)
                    .put("admitted", refusal.isEmpty())
                    .put("dry_run", false)
                    .put("reason", refusal.orElse(null)));
        }
        requireAdmitted(policy, refusal);
        if (!json) {
            out.println(Table.plain("the policy is now " + policy));
        }
    }

    private static void requireAdmitted(String policy, Optional<String> refusal) {
        if (refusal.isPresent()) {
            throw new IllegalStateException(Table.plain("the policy " + policy + " is refused: " + refusal.get()));
        }
    }
}

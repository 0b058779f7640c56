package dev.cantus.shell;

import dev.cantus.management.ManagedBus;
import dev.cantus.management.Management;
import dev.cantus.management.directory.SubjectRow;
import dev.cantus.support.json.Json;
import dev.cantus.support.text.Table;
import java.io.PrintStream;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "subjects",
        description = "List the subjects of the whole bus, with their publishers, subscribers and fields.")
final class SubjectsCommand extends BusCommand {

    @Option(names = "--names", description = "Print only their names.")
    boolean namesOnly;

    @Override
    void run(Management management, PrintStream out) throws InterruptedException {
        ManagedBus bus = management.bus(busName);
        List<SubjectRow> rows = bus.subjects(bus.directory().awaitWhole());
        if (json) {
            out.println(Json.write(rows.stream().map(SubjectRow::json).toList()));
        } else if (namesOnly) {
            rows.stream().map(SubjectRow::subject).distinct().forEach(subject -> out.println(Table.plain(subject)));
        } else {
            Table table = new Table("subject", "class", "publishers", "subscribers", "fields");
            rows.forEach(row -> table.row(
                    row.subject(),
                    row.kind(),
                    names(row.publishers()),
                    names(row.subscribers()),
                    row.layout().orElse(null)));
            out.print(table);
        }
    }

    private static @Nullable String names(@Nullable List<String> nodes) {
        return nodes == null ? "not known" : nodes.isEmpty() ? null : String.join(", ", nodes);
    }
}

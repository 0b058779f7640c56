package dev.cantus.shell;

import dev.cantus.management.Management;
import dev.cantus.protocol.Request;
import dev.cantus.support.json.Json;
import dev.cantus.support.text.Table;
import java.io.PrintStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "forget",
        description = {
            "Have the master take back the number of a node that has gone, or the tag of a subject that nobody uses.",
            "It does both by itself before a table fills, except for nodes of release 1.0."
        })
final class ForgetCommand extends BusCommand {
    enum Kind {
        NODE,
        SUBJECT
    }

    @Parameters(index = "0", paramLabel = "node|subject")
    Kind kind = Kind.NODE;

    @Parameters(index = "1", paramLabel = "NAME")
    String name = "";

    @Override
    void run(Management management, PrintStream out) throws InterruptedException {
        boolean node = kind == Kind.NODE;
        management.bus(busName).forget(node ? new Request.ForgetNode(name) : new Request.ForgetSubject(name));
        out.println(
                json
                        ? new Json().put(node ? "node" : "subject", name).put("result", node ? "forgotten" : "pending")
                        : Table.plain(
                                name
                                        + (node
                                                ? " is forgotten; its reservations are free, and so is its number once the node can no longer return with it"
                                                : " will be forgotten once every node has confirmed that it does not subscribe, or has been off for 8192 cycles")));
    }
}

package dev.cantus.shell;

import dev.cantus.management.Management;
import dev.cantus.management.Problems;
import org.apache.felix.service.command.CommandSession;
import org.apache.felix.service.command.Descriptor;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Offers the commands to Gogo, and has picocli read their arguments. */
@Component(
        service = Commands.class,
        property = {
            "osgi.command.scope=cantus",
            "osgi.command.function=status",
            "osgi.command.function=nodes",
            "osgi.command.function=readmit",
            "osgi.command.function=replace",
            "osgi.command.function=forget",
            "osgi.command.function=channels",
            "osgi.command.function=pub",
            "osgi.command.function=sub",
            "osgi.command.function=call",
            "osgi.command.function=subjects",
            "osgi.command.function=export",
            "osgi.command.function=policy",
            "osgi.command.function=plan",
            "osgi.command.function=stream"
        })
public final class Commands {
    private final Management management;
    private final Problems problems;

    @Activate
    public Commands(@Reference Management management, @Reference Problems problems) {
        this.problems = problems;
        this.management = management;
    }

    @Descriptor("show how each bus is doing, and what is wrong")
    public void status(CommandSession session, String[] args) throws InterruptedException {
        run(new StatusCommand(problems), session, args);
    }

    @Descriptor("list the nodes of a bus")
    public void nodes(CommandSession session, String[] args) throws InterruptedException {
        run(new NodesCommand(), session, args);
    }

    @Descriptor("let an isolated node back onto the bus")
    public void readmit(CommandSession session, String[] args) throws InterruptedException {
        run(new ReadmitCommand(), session, args);
    }

    @Descriptor("put a new device in the place of a node")
    public void replace(CommandSession session, String[] args) throws InterruptedException {
        run(new ReplaceCommand(), session, args);
    }

    @Descriptor("take back the number of a node, or the tag of a subject")
    public void forget(CommandSession session, String[] args) throws InterruptedException {
        run(new ForgetCommand(), session, args);
    }

    @Descriptor("list the streams of a bus")
    public void channels(CommandSession session, String[] args) throws InterruptedException {
        run(new ChannelsCommand(), session, args);
    }

    @Descriptor("publish an event")
    public void pub(CommandSession session, String[] args) throws InterruptedException {
        run(new PubCommand(), session, args);
    }

    @Descriptor("print the events of some subjects")
    public void sub(CommandSession session, String[] args) throws InterruptedException {
        run(new SubCommand(), session, args);
    }

    @Descriptor("send a request, and print the reply")
    public void call(CommandSession session, String[] args) throws InterruptedException {
        run(new CallCommand(), session, args);
    }

    @Descriptor("list the subjects, with their publishers, subscribers and fields")
    public void subjects(CommandSession session, String[] args) throws InterruptedException {
        run(new SubjectsCommand(), session, args);
    }

    @Descriptor("print the hard streams as a DBC file: export dbc")
    public void export(CommandSession session, String[] args) throws InterruptedException {
        run(new ExportCommand(), session, args);
    }

    @Descriptor("list the scheduling policies, or switch to one")
    public void policy(CommandSession session, String[] args) throws InterruptedException {
        run(new PolicyCommand(), session, args);
    }

    @Descriptor("show the calendar or the tables of a bus with no master, or download new tables")
    public void plan(CommandSession session, String[] args) throws InterruptedException {
        run(new PlanCommand(), session, args);
    }

    @Descriptor("add, change or remove a stream")
    public void stream(CommandSession session, String[] args) throws InterruptedException {
        run(new StreamCommand(), session, args);
    }

    private void run(BusCommand command, CommandSession session, String[] args) throws InterruptedException {
        if (command.read(session, args)) {
            command.run(management, session.getConsole());
        }
    }
}

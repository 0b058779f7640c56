package dev.cantus.masterless;

import dev.cantus.masterless.calendar.CalendarExecutor;
import dev.cantus.masterless.chain.ChainExecutor;
import dev.cantus.masterless.chain.PendingTables;
import dev.cantus.masterless.execution.PlanExecutor;
import dev.cantus.masterless.plan.ChainTables;
import dev.cantus.masterless.plan.Plan;
import dev.cantus.masterless.plan.PlanCodec;
import dev.cantus.node.spi.BusEvent;
import dev.cantus.node.spi.Endpoint;
import dev.cantus.node.spi.EndpointListener;
import dev.cantus.node.spi.Loss;
import dev.cantus.node.spi.NodeFacade;
import dev.cantus.node.spi.QueuedSender;
import dev.cantus.node.spi.Sender;
import dev.cantus.protocol.ChannelClass;
import dev.cantus.protocol.Contexts;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One node's part in a bus with no master: it follows a plan, and in a chain takes and sends new tables. For any
 * thread.
 */
public final class MasterlessNode implements AutoCloseable {
    private final NodeFacade facade;
    private final Consumer<Plan> onDownload;
    private final PendingTables pendingTables = new PendingTables();
    private final @Nullable Endpoint tables;
    private final Plan first;
    private @Nullable QueuedSender downloads;

    /**
     * Has a node follow a plan.
     *
     * @param onDownload hears of tables that have come over the bus, on the delivery thread, before they take effect
     */
    public MasterlessNode(NodeFacade facade, Plan plan, Consumer<Plan> onDownload) {
        this.facade = facade;
        this.onDownload = onDownload;
        this.first = plan;
        PlanExecutor executor = plan.isCalendar()
                ? new CalendarExecutor(plan, facade.name())
                : ChainExecutor.of(plan, facade.name(), pendingTables);
        facade.execute(node -> node.follow(executor));
        boolean canDownload =
                plan.roster().streams().stream().anyMatch(entry -> entry.asked().equals(ChainTables.DOWNLOAD));
        this.tables = !canDownload
                ? null
                : facade.subscribe(ChainTables.TABLES, ChannelClass.NRT, true, new EndpointListener() {
                    @Override
                    public void onMessage(BusEvent message) {
                        onTables(message.copyPayload());
                    }
                });
    }

    /** Returns the plan in force. */
    public Plan plan() {
        return facade.membership().plan() instanceof Plan inForce ? inForce : first;
    }

    /**
     * Sends new tables to every node that is running, this one too, and returns at once.
     *
     * @throws IllegalStateException with why they cannot be sent
     */
    public synchronized void download(Plan next) {
        whyIncompatible(next).ifPresent(why -> {
            throw new IllegalStateException(why);
        });
        if (tables == null || plan().refusal(ChainTables.TABLES, facade.name()).isPresent()) {
            throw new IllegalStateException("the running chain leaves no room for a download");
        }
        if (facade.membership().number() >= plan().members()) {
            throw new IllegalStateException("this node is not among the network file's nodes");
        }
        byte[] bytes = PlanCodec.encode(next);
        if (bytes.length > ChainTables.DOWNLOAD.terms().bytes()) {
            throw new IllegalStateException(
                    "the tables take " + bytes.length + " bytes, which is too many to download");
        }
        if (downloads == null) {
            downloads = facade.announce(
                    ChainTables.TABLES, ChainTables.DOWNLOAD.terms(), Contexts.NONE, 1, new EndpointListener() {});
        }
        if (downloads.send(ByteBuffer.wrap(bytes), Map.of()) != Sender.Result.TAKEN) {
            throw new IllegalStateException("an earlier download is still under way");
        }
    }

    /** Waits until the last download has been sent, and returns whether that came in time. */
    public boolean awaitDownload(Duration timeout) throws InterruptedException {
        QueuedSender sender;
        synchronized (this) {
            sender = downloads;
        }
        return sender == null || sender.flush(timeout);
    }

    /** Has the node go back to listening for a master. */
    @Override
    public synchronized void close() {
        Stream.of(tables, downloads).filter(Objects::nonNull).forEach(Endpoint::close);
        facade.execute(node -> node.follow(null));
    }

    private void onTables(byte[] bytes) {
        Plan next;
        try {
            next = PlanCodec.decode(bytes);
        } catch (IllegalArgumentException e) {
            facade.losses().add(Loss.DAMAGED, 1);
            return;
        }
        if (whyIncompatible(next).isPresent()) {
            facade.losses().add(Loss.DAMAGED, 1);
            return;
        }
        ChainExecutor successor = ChainExecutor.of(next, facade.name(), pendingTables);
        facade.execute(node -> pendingTables.put(successor));
        onDownload.accept(next);
    }

    private Optional<String> whyIncompatible(Plan next) {
        if (first.isCalendar() || next.isCalendar()) {
            return Optional.of("only the tables of a chain can be downloaded, and only to a chain");
        }
        boolean sameWire = next.bus().timing().equals(first.bus().timing())
                && next.bus().abortable() == first.bus().abortable();
        return sameWire
                ? Optional.empty()
                : Optional.of("a download cannot change the bit rates, or whether frames can be aborted");
    }
}

package dev.cantus.node.directory;

import dev.cantus.node.binding.RequestQueue;
import dev.cantus.node.delivery.CommandQueue;
import dev.cantus.node.delivery.EndpointRegistry;
import dev.cantus.node.spi.Endpoint;
import dev.cantus.node.spi.EndpointListener;
import dev.cantus.node.spi.NodeFacade;
import dev.cantus.node.subscription.SubscriptionTable;
import dev.cantus.protocol.DirectoryPage;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.directory.Directory;
import dev.cantus.protocol.directory.SubjectPattern;
import dev.cantus.protocol.grants.FixedPlan;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** All that reads the directory on one node, and that node's own reports to it. With no reader on the bus, it sends nothing. */
public final class DirectoryReaders {
    private final EndpointRegistry registry;
    private final CommandQueue commands;
    private final RequestQueue requests;
    private final SubscriptionTable subscriptions;
    private final SubscriptionReporter reporter;
    private final List<DirectoryReader> readers = new ArrayList<>();
    private @Nullable StreamInfo lastDescribed;

    public DirectoryReaders(
            EndpointRegistry registry, CommandQueue commands, RequestQueue requests, SubscriptionTable subscriptions) {
        this.registry = registry;
        this.commands = commands;
        this.requests = requests;
        this.subscriptions = subscriptions;
        this.reporter = new SubscriptionReporter(requests, subscriptions);
    }

    /** From any thread: see {@link NodeFacade#readDirectory}. */
    public NodeFacade.DirectoryView view(String prefix) {
        DirectoryCopy copy = new DirectoryCopy();
        commands.execute(() -> add(prefix, copy));
        return new NodeFacade.DirectoryView() {
            @Override
            public Directory current() {
                return copy.current();
            }

            @Override
            public void close() {
                commands.execute(() -> remove(copy));
            }
        };
    }

    /** From any thread: see {@link NodeFacade#subscribeMatching}. */
    public Endpoint subscribe(
            SubjectPattern pattern, EndpointListener listener, Function<String, EndpointListener> listeners) {
        return registry.open(new PatternReceiver(registry, this, subscriptions, pattern, listener, listeners));
    }

    public void onTrigger() {
        reporter.onTrigger();
        for (int i = 0; i < readers.size(); i++) {
            readers.get(i).onTrigger();
        }
    }

    public void onNotice(Notice notice) {
        DirectoryPage page = notice instanceof Notice.Done done ? done.page() : null;
        StreamInfo granted = lastDescribed;
        lastDescribed = notice instanceof Notice.Described described ? described.stream() : null;
        if (page != null && page.extent() != DirectoryPage.Extent.NAME) {
            reporter.onPage(page.edition());
        } else if (notice instanceof Notice.Done
                || notice instanceof Notice.Described
                || notice instanceof Notice.Gone) {
            askSoon();
        }
        if (page != null && page.extent() == DirectoryPage.Extent.NAME && granted != null) {
            for (DirectoryPage.Row row : page.rows()) {
                if (row instanceof DirectoryPage.SubjectName name && name.tag() == granted.subjectTag()) {
                    readers.forEach(reader -> reader.listener.onNewStream(name.subject(), granted));
                }
            }
        }
    }

    /** The directory may have changed. */
    public void askSoon() {
        for (int i = 0; i < readers.size(); i++) {
            readers.get(i).askSoon();
        }
    }

    public void onDeviceSubjects() {
        readers.forEach(reader -> reader.listener.onDeviceSubjects());
    }

    public void follow(FixedPlan plan) {
        for (int i = 0; i < readers.size(); i++) {
            readers.get(i).follow(plan);
        }
    }

    /** The node's requests have been dropped. */
    public void reset() {
        reporter.reset();
        readers.forEach(DirectoryReader::reset);
    }

    void add(String prefix, DirectoryReader.Listener listener) {
        readers.add(new DirectoryReader(requests, prefix, listener));
    }

    void remove(DirectoryReader.Listener listener) {
        readers.stream().filter(reader -> reader.listener == listener).forEach(DirectoryReader::close);
        readers.removeIf(reader -> reader.listener == listener);
    }

    /** Requests go in order, so one that asks for nothing has its turn when those before it are answered. */
    void afterPendingRequests(Runnable action) {
        requests.add(() -> {
            action.run();
            return null;
        });
    }
}

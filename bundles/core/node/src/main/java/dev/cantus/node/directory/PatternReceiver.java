package dev.cantus.node.directory;

import dev.cantus.node.delivery.AbstractEndpoint;
import dev.cantus.node.delivery.EndpointRegistry;
import dev.cantus.node.delivery.Receiver;
import dev.cantus.node.spi.EndpointListener;
import dev.cantus.node.spi.EndpointStatus;
import dev.cantus.node.subscription.SubscriptionTable;
import dev.cantus.protocol.DirectoryPage;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.directory.SubjectPattern;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;

/** A subscription to a pattern. It has a receiver for each subject that matches, for as long as that is published. */
final class PatternReceiver extends AbstractEndpoint implements DirectoryReader.Listener {
    private final EndpointRegistry registry;
    private final DirectoryReaders readers;
    private final SubscriptionTable subscriptions;
    private final SubjectPattern pattern;
    private final Function<String, EndpointListener> listeners;
    private final Map<Integer, String> subjectsByTag = new HashMap<>();
    private final Map<Integer, StreamInfo> streamsByKey = new TreeMap<>();
    private final Map<String, Receiver> receivers = new LinkedHashMap<>();

    PatternReceiver(
            EndpointRegistry registry,
            DirectoryReaders readers,
            SubscriptionTable subscriptions,
            SubjectPattern pattern,
            EndpointListener listener,
            Function<String, EndpointListener> listeners) {
        super(registry, pattern.toString(), listener);
        this.registry = registry;
        this.readers = readers;
        this.subscriptions = subscriptions;
        this.pattern = pattern;
        this.listeners = listeners;
        registry.localRoutes().add(pattern, listener);
    }

    @Override
    protected void attach() {
        readers.add(pattern.prefix(), this);
        onDeviceSubjects();
    }

    @Override
    protected void detach(boolean giveUp) {
        registry.localRoutes().remove(pattern);
        readers.remove(this);
        keepOnly(Set.of());
    }

    @Override
    public void onNewEdition() {
        subjectsByTag.clear();
        streamsByKey.clear();
    }

    @Override
    public void onRow(DirectoryPage.Row row) {
        if (row instanceof DirectoryPage.SubjectName name) {
            subjectsByTag.compute(name.tag(), (tag, old) -> pattern.matches(name.subject()) ? name.subject() : null);
        } else if (row instanceof DirectoryPage.Published published) {
            String subject = subjectsByTag.get(published.stream().subjectTag());
            if (subject != null) {
                streamsByKey.put(row.key(), published.stream());
                subscribe(subject);
            }
        } else if (row instanceof DirectoryPage.Removed) {
            streamsByKey.remove(row.key());
        }
    }

    /** It is ready once the subjects that there were at the start have their tags, so that it misses no event from then on. */
    @Override
    public void onPageEnd(DirectoryPage.Extent extent) {
        if (extent == DirectoryPage.Extent.PART) {
            return;
        }
        Set<String> published = new HashSet<>(deviceSubjects());
        streamsByKey.values().forEach(stream -> published.add(subjectsByTag.get(stream.subjectTag())));
        keepOnly(published);
        StreamInfo any = streamsByKey.values().stream().findFirst().orElse(null);
        readers.afterPendingRequests(() -> setStatus(EndpointStatus.State.READY, "", any));
    }

    @Override
    public void onProblem(String why) {
        setStatus(EndpointStatus.State.WAITING, why, null);
    }

    @Override
    public void onNewStream(String subject, StreamInfo stream) {
        if (pattern.matches(subject)) {
            subscribe(subject);
            subscriptions.overheard(subject, stream);
        }
    }

    @Override
    public void onDeviceSubjects() {
        deviceSubjects().forEach(this::subscribe);
    }

    private List<String> deviceSubjects() {
        return subscriptions.devices().all().stream()
                .map(device -> device.subject().subject())
                .filter(pattern::matches)
                .toList();
    }

    private void subscribe(String subject) {
        if (!receivers.containsKey(subject)) {
            Receiver receiver =
                    new Receiver(registry, subscriptions, subject, null, null, false, listeners.apply(subject));
            receivers.put(subject, receiver);
            registry.setListed(receiver, true);
            subscriptions.add(receiver);
        }
    }

    private void keepOnly(Set<String> subjects) {
        for (Receiver receiver : List.copyOf(receivers.values())) {
            if (!subjects.contains(receiver.subject())) {
                receivers.remove(receiver.subject());
                registry.setListed(receiver, false);
                subscriptions.remove(receiver);
            }
        }
    }
}

package dev.cantus.channels.runtime;

import static java.util.Objects.requireNonNull;

import dev.cantus.channels.ApplicationThreads;
import dev.cantus.channels.Channels;
import dev.cantus.channels.HandlerThreads;
import dev.cantus.node.spi.BusNode;
import dev.cantus.node.spi.Sender;
import dev.cantus.supervision.BundleState;
import dev.cantus.supervision.Problem;
import dev.cantus.supervision.ProblemSource;
import dev.cantus.supervision.UpdateParticipant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;

/**
 * What each bundle has open. While a bundle is updated, its reservations stay with the master, so that no other stream
 * can take their room before it is known which version stays.
 */
final class Applications implements UpdateParticipant, ProblemSource {
    /** One bundle's channels on one bus. */
    private record Session(Bundle bundle, Channels channels) {}

    /** The subjects that a bundle published before its update, and their publishers that have closed since. */
    private record Reserved(Set<String> subjects, List<Sender> closed) {}

    private final List<Session> sessions = new CopyOnWriteArrayList<>();
    private final Map<Bundle, ApplicationThreads> threads = new ConcurrentHashMap<>();
    private final Map<String, Reserved> updates = new ConcurrentHashMap<>();
    private final Set<Long> abandoned = ConcurrentHashMap.newKeySet();

    /** While {@code goingDown} holds, the application stops only because Cantus does, and must find its bandwidth again. */
    synchronized Channels open(Bundle bundle, BusNode node, BooleanSupplier goingDown) {
        Channels channels = new Channels(
                node.facade(),
                threads.computeIfAbsent(bundle, unused -> new ApplicationThreads(node.tuning())),
                sender -> goingDown.getAsBoolean() || keep(bundle, sender));
        sessions.add(new Session(bundle, channels));
        if (abandoned.contains(bundle.getBundleId())) {
            close(channels);
        }
        return channels;
    }

    void close(Channels channels) {
        channels.close(true);
        synchronized (this) {
            sessions.removeIf(session -> session.channels == channels);
            for (Bundle bundle : List.copyOf(threads.keySet())) {
                if (sessionsOf(bundle.getBundleId()).findAny().isEmpty()) {
                    requireNonNull(threads.remove(bundle)).close();
                }
            }
        }
    }

    @Override
    public BundleState stateOf(long bundleId) {
        return BundleState.worstOf(sessionsOf(bundleId).map(session -> session.channels.state()));
    }

    @Override
    public void updateBegins(String symbolicName) {
        Set<String> subjects = sessions.stream()
                .filter(session -> symbolicName.equals(session.bundle.getSymbolicName()))
                .flatMap(session -> session.channels.published().stream())
                .collect(Collectors.toSet());
        updates.put(symbolicName, new Reserved(subjects, new CopyOnWriteArrayList<>()));
    }

    @Override
    public void updateEnded(String symbolicName) {
        Reserved reserved = updates.remove(symbolicName);
        if (reserved != null) {
            reserved.closed.forEach(Sender::giveUp);
        }
    }

    @Override
    public void abandon(long bundleId) {
        abandoned.add(bundleId);
        sessionsOf(bundleId).forEach(session -> close(session.channels));
    }

    @Override
    public List<Problem> problems() {
        return threads.entrySet().stream()
                .filter(entry -> entry.getValue().isExhausted(System.nanoTime()))
                .map(entry -> Problem.down(
                                "all " + HandlerThreads.LIMIT
                                        + " of its handler threads are blocked, so its other handlers do not run",
                                "keep its handlers from blocking, and deploy it again")
                        .about(String.valueOf(entry.getKey().getSymbolicName())))
                .toList();
    }

    /** A stream that only the new version has is given up at once, to leave room for the version before. */
    private boolean keep(Bundle bundle, Sender sender) {
        Reserved reserved = updates.get(String.valueOf(bundle.getSymbolicName()));
        return reserved != null && reserved.subjects.contains(sender.subject()) && reserved.closed.add(sender);
    }

    private Stream<Session> sessionsOf(long bundleId) {
        return sessions.stream().filter(session -> session.bundle.getBundleId() == bundleId);
    }
}

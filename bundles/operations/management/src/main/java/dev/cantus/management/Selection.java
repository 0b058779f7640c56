package dev.cantus.management;

import dev.cantus.api.EventChannels;
import dev.cantus.api.EventHandler;
import dev.cantus.api.FaultHandler;
import dev.cantus.api.Interest;
import dev.cantus.api.Subscription;
import dev.cantus.protocol.Names;
import dev.cantus.protocol.directory.SubjectPattern;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Some subjects by name, and more by pattern. An event that several of them select is still handled once. */
public final class Selection {
    private final Set<String> subjects;
    private final List<SubjectPattern> patterns;

    /** Throws IllegalArgumentException for a bad name or pattern. */
    public Selection(List<String> subjects, List<String> patterns) {
        this.subjects = new LinkedHashSet<>(subjects);
        this.subjects.forEach(subject -> Names.check("subject", subject));
        this.patterns = patterns.stream().distinct().map(SubjectPattern::new).toList();
    }

    public boolean has(String subject) {
        return hasBefore(patterns.size(), subject);
    }

    public List<Subscription> subscribe(
            EventChannels channels, Interest interest, EventHandler handler, FaultHandler faults) {
        List<Subscription> all = new ArrayList<>();
        subjects.forEach(subject -> all.add(channels.any(subject).subscribe(interest, handler, faults)));
        for (int i = 0; i < patterns.size(); i++) {
            int index = i;
            EventHandler unlessTaken = event -> {
                if (!hasBefore(index, event.subject())) {
                    handler.onEvent(event);
                }
            };
            all.add(channels.matching(patterns.get(i).toString()).subscribe(interest, unlessTaken, faults));
        }
        return all;
    }

    private boolean hasBefore(int pattern, String subject) {
        return subjects.contains(subject)
                || patterns.subList(0, pattern).stream().anyMatch(earlier -> earlier.matches(subject));
    }
}

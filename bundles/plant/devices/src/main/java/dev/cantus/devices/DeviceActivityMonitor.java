package dev.cantus.devices;

import dev.cantus.node.spi.DeviceSubject;
import dev.cantus.node.spi.NodeFacade;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Looks at the node's counters from time to time, to measure rates and to log silences, as the bus thread may not. */
public final class DeviceActivityMonitor {
    private static final Logger LOG = LoggerFactory.getLogger(DeviceActivityMonitor.class);
    private static final long SECOND_NS = 1_000_000_000;
    private static final int MAX_NAMES_LOGGED = 8;

    /** A rate holds until so many of its gaps have passed without a frame. */
    private static final int MISSED_GAPS = 3;

    /** A count of frames with the time of the last, and their mean gap since the sample before, or 0. */
    private record Sample(long frames, long heardNs, long gapNs) {}

    private final String bus;
    private final NodeFacade facade;
    private final Map<String, Sample> samples = new ConcurrentHashMap<>();
    private final Set<String> silent = new HashSet<>();

    DeviceActivityMonitor(String bus, NodeFacade facade) {
        this.bus = bus;
        this.facade = facade;
    }

    /** From any thread: returns the frames a second of late, once a message has been coming for a second. */
    public Optional<Double> rate(DeviceSubject.Activity subject) {
        return Optional.ofNullable(samples.get(subject.subject().subject()))
                .filter(sample -> facade.nowNs() - subject.heardNs() < MISSED_GAPS * sample.gapNs() + SECOND_NS)
                .filter(sample -> sample.gapNs() > 0 && !subject.isSilent())
                .map(sample -> (double) SECOND_NS / sample.gapNs());
    }

    void observe() {
        List<String> gone = new ArrayList<>();
        List<String> back = new ArrayList<>();
        for (DeviceSubject.Activity subject : facade.deviceSubjects()) {
            String name = subject.subject().subject();
            if (subject.isSilent()) {
                samples.remove(name);
                if (silent.add(name)) {
                    gone.add(name);
                }
            } else {
                sample(name, subject.frames(), subject.heardNs());
                if (silent.remove(name)) {
                    back.add(name);
                }
            }
        }
        if (!gone.isEmpty()) {
            LOG.warn("Silent on {}: {}", bus, some(gone));
        }
        if (!back.isEmpty()) {
            LOG.info("Heard again on {}: {}", bus, some(back));
        }
    }

    private void sample(String name, long frames, long heardNs) {
        Sample last = samples.get(name);
        if (last == null && frames > 0) {
            samples.put(name, new Sample(frames, heardNs, 0));
        } else if (last != null && frames > last.frames() && heardNs - last.heardNs() >= SECOND_NS) {
            samples.put(name, new Sample(frames, heardNs, (heardNs - last.heardNs()) / (frames - last.frames())));
        }
    }

    private static String some(List<String> names) {
        int shown = Math.min(names.size(), MAX_NAMES_LOGGED);
        return String.join(", ", names.subList(0, shown))
                + (shown < names.size() ? " and " + (names.size() - shown) + " more" : "");
    }
}

package dev.cantus.api;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The checks that the terms share, so that a mistake throws where it is made. */
final class Checks {
    private static final Duration SHORTEST = Duration.ofNanos(1000);
    private static final Duration LONGEST = Duration.ofDays(1);

    private Checks() {}

    static Duration time(String what, Duration time) {
        if (time.compareTo(SHORTEST) < 0 || time.compareTo(LONGEST) > 0) {
            throw new IllegalArgumentException("the " + what + " must be from 1 us to 24 hours, not " + time);
        }
        return time;
    }

    static int range(String what, int value, int least, int most) {
        if (value < least || value > most) {
            throw new IllegalArgumentException(
                    "the " + what + " must be from " + least + " to " + most + ", not " + value);
        }
        return value;
    }

    static int frameBytes(int bytes) {
        return range("size", bytes, 0, 64);
    }

    static int queue(int events) {
        return range("length of a publisher's queue", events, 1, 4096);
    }

    static <V> Map<String, V> with(Map<String, V> map, String key, V value) {
        Map<String, V> larger = new HashMap<>(map);
        larger.put(key, value);
        return Map.copyOf(larger);
    }

    static List<Map<String, String>> with(List<Map<String, String>> sets, Map<String, String> another) {
        return Stream.concat(sets.stream(), Stream.of(Map.copyOf(another)))
                .distinct()
                .toList();
    }
}

package dev.cantus.protocol;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * The context attributes of a stream. They cross the bus once, with its announcement, and not with each event.
 *
 * @param channel those of every event
 * @param choices the sets that single hard events may lay over them; such an event names its set in one extra byte
 * @param reserved what the stream asks for beyond its terms. It travels among the channel's attributes, which a node of any
 *     release carries and stores, under keys that start with {@code cantus:}. Events do not show it.
 */
public record Contexts(Map<String, String> channel, List<Map<String, String>> choices, Map<String, String> reserved) {
    public static final Contexts NONE = new Contexts(Map.of(), List.of());

    /** The most that a stream's attributes, or one event's, may take on the wire. */
    public static final int MAX_BYTES = 255;

    private static final String RESERVED = "cantus:";

    /** The key of a stream's layout, and those of the layouts of a server's requests and replies. */
    public static final String LAYOUT = RESERVED + "fields";

    public static final String REQUEST_LAYOUT = RESERVED + "request";
    public static final String REPLY_LAYOUT = RESERVED + "reply";

    private static final String CLAIM = RESERVED + "claim";
    private static final String AFTER = RESERVED + "after";
    private static final String STALL_TOLERANCE = RESERVED + "stall";

    public Contexts {
        Map<String, String> all = merged(channel, reserved);
        channel = those(all, false);
        reserved = those(all, true);
        choices = choices.stream().map(Map::copyOf).toList();
        WireWriter out = new WireWriter().attributes(all).number(choices.size());
        choices.forEach(out::attributes);
        if (out.length() > MAX_BYTES) {
            throw new IllegalArgumentException("a channel's attributes take at most " + MAX_BYTES + " bytes"
                    + (all.containsKey(AFTER) ? ", the subject that it comes after included" : "")
                    + (all.containsKey(LAYOUT) || all.containsKey(REQUEST_LAYOUT)
                            ? ". With the names, types and units of its fields they take " + out.length()
                                    + "; shorten those, or split the subject"
                            : ""));
        }
    }

    public Contexts(Map<String, String> channel, List<Map<String, String>> choices) {
        this(channel, choices, Map.of());
    }

    /** Returns the channel's attributes with those of one event laid over them. */
    public Map<String, String> with(Map<String, String> ofEvent) {
        return merged(channel, ofEvent);
    }

    /** Returns the subject from which a periodic stream is computed, or an empty text. */
    public String after() {
        return reserved.getOrDefault(AFTER, "");
    }

    public Contexts withAfter(String subject) {
        return subject.isEmpty() ? this : reserving(AFTER, Names.check("subject", subject));
    }

    /** Returns the stall that a periodic stream must be proven to tolerate, or 0. */
    public long stallToleranceNs() {
        String us = reserved.getOrDefault(STALL_TOLERANCE, "");
        return !us.isEmpty() && us.matches("\\d{1,12}") ? Long.parseLong(us) * 1000 : 0;
    }

    public Contexts withStallTolerance(long ns) {
        return ns == 0 ? this : reserving(STALL_TOLERANCE, Long.toString((ns + 999) / 1000));
    }

    /** Returns the fields of its events as the wire has them, or an empty text. */
    public String layout() {
        return reserved.getOrDefault(LAYOUT, "");
    }

    /** Of a server's stream of replies: returns the fields of the requests that it takes, likewise. */
    public String requestLayout() {
        return reserved.getOrDefault(REQUEST_LAYOUT, "");
    }

    public String replyLayout() {
        return reserved.getOrDefault(REPLY_LAYOUT, "");
    }

    public Contexts withLayout(String layout) {
        return layout.isEmpty() ? this : reserving(LAYOUT, layout);
    }

    /** Returns whether it must be its subject's only stream. */
    public boolean isClaimed() {
        return reserved.containsKey(CLAIM);
    }

    public Contexts withClaim(boolean claimed) {
        return claimed ? reserving(CLAIM, "") : this;
    }

    /** Returns whether it asks for something that a master of release 1.0 would ignore. */
    boolean needsNewerMaster() {
        return !after().isEmpty() || stallToleranceNs() > 0 || isClaimed();
    }

    Map<String, String> onTheWire() {
        return merged(channel, reserved);
    }

    private Contexts reserving(String key, String value) {
        return new Contexts(channel, choices, merged(reserved, Map.of(key, value)));
    }

    private static Map<String, String> merged(Map<String, String> below, Map<String, String> above) {
        if (above.isEmpty()) {
            return below;
        }
        Map<String, String> merged = new HashMap<>(below);
        merged.putAll(above);
        return Map.copyOf(merged);
    }

    private static Map<String, String> those(Map<String, String> all, boolean reserved) {
        return all.entrySet().stream()
                .filter(pair -> pair.getKey().startsWith(RESERVED) == reserved)
                .collect(Collectors.toUnmodifiableMap(Map.Entry::getKey, Map.Entry::getValue));
    }
}

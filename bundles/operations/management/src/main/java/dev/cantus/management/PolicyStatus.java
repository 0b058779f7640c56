package dev.cantus.management;

import dev.cantus.support.json.Json;
import java.util.List;

/**
 * How a bus's scheduling policies stand.
 *
 * @param active the one that orders the streams now, which is {@code fallback} if none does
 * @param wanted the one that was chosen
 * @param note the last thing that went wrong with a policy, or an empty text
 */
public record PolicyStatus(String active, String wanted, List<String> available, String note) {
    public Json json() {
        return new Json()
                .put("active", active)
                .put("wanted", wanted)
                .put("available", available)
                .put("note", note.isEmpty() ? null : note);
    }
}

package dev.cantus.master;

import static java.util.Objects.requireNonNull;

import dev.cantus.protocol.Roster;
import org.jspecify.annotations.Nullable;

/**
 * The cycles to come after an update.
 *
 * @param outlook null if they stay as they are
 * @param entry the row of the stream that it admits
 * @param tellFromCycle the nodes are told once the cycles before this one have begun, since only then is it true
 */
record Revision(@Nullable Outlook outlook, Roster.@Nullable Entry entry, long tellFromCycle) {
    Outlook requireOutlook() {
        return requireNonNull(outlook);
    }
}

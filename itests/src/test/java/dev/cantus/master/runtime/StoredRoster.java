package dev.cantus.master.runtime;

import dev.cantus.cli.home.Home;
import dev.cantus.protocol.Roster;
import dev.cantus.support.state.StateFile;

/** Reads a master's store, which has what no command shows: the epoch, and each stream's slot and first cycle. */
public final class StoredRoster {
    private StoredRoster() {}

    public static Roster of(Home home) {
        return new StateFile(home.data().resolve("state/master-can0"), StoredState.FORMAT)
                .read(StoredState::decode)
                .orElseThrow()
                .roster();
    }
}

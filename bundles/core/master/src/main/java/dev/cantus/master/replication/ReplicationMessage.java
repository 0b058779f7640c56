package dev.cantus.master.replication;

import dev.cantus.master.tables.Update;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Roster;
import dev.cantus.scheduling.analysis.budget.DeviceTraffic;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * What a leader sends its backups, in {@link Notice.Part}s. It is part of the wire protocol, and is written with the
 * fields of control messages.
 */
sealed interface ReplicationMessage {
    /** The update that will have the next revision. */
    record Proposal(int revision, Update update) implements ReplicationMessage {}

    /** All that a backup needs. The scheduler's state is the next release of each slot, at the start of a cycle. */
    record State(
            int revision,
            Roster roster,
            Update.Policy policy,
            long hardWindowLimitNs,
            int backups,
            DeviceTraffic devices,
            long hardWindowNs,
            long cycle,
            Map<Integer, Long> releases)
            implements ReplicationMessage {}

    /** Cuts it into notices. */
    default List<Notice> parts() {
        ByteBuffer bytes = ByteBuffer.wrap(ReplicationCodec.encode(this));
        int count = (bytes.remaining() + Notice.Part.MAX_BYTES - 1) / Notice.Part.MAX_BYTES;
        return IntStream.range(0, count)
                .<Notice>mapToObj(index -> {
                    int offset = index * Notice.Part.MAX_BYTES;
                    return new Notice.Part(
                            index,
                            count,
                            bytes.slice(offset, Math.min(Notice.Part.MAX_BYTES, bytes.remaining() - offset)));
                })
                .toList();
    }
}

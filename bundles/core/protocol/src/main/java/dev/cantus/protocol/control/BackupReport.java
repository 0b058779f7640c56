package dev.cantus.protocol.control;

import dev.cantus.can.CanFrame;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.trigger.LeaderPage;

/**
 * How a backup master stands, in one request frame that gets no answer. It is read as one int.
 *
 * <pre>
 * rank:8  flags:8 (bit 0: in step, 1: has the next update, 2: has the leader's policy, 3: reads groups)  revision:8
 * </pre>
 */
public final class BackupReport {
    /** What {@link #read} returns for any other frame. */
    public static final int NONE = -1;

    private static final int KIND = 1;
    private static final int BYTES = 3;
    private static final int IN_STEP = 1 << 8;
    private static final int PREPARED = 1 << 9;
    private static final int HAS_POLICY = 1 << 10;
    private static final int READS_GROUPS = 1 << 11;

    private BackupReport() {}

    public static int of(int rank, boolean inStep, boolean prepared, boolean hasPolicy, int revision) {
        return READS_GROUPS
                | rank << 16
                | (inStep ? IN_STEP : 0)
                | (prepared ? PREPARED : 0)
                | (hasPolicy ? HAS_POLICY : 0)
                | revision;
    }

    public static CanFrame write(BusParameters bus, int node, int report, CanFrame frame) {
        bus.reset(frame, Identifier.of(Priority.REQUEST, node, ControlTag.word(KIND)), BYTES);
        for (int i = 0; i < BYTES; i++) {
            frame.data()[i] = (byte) (report >>> (16 - 8 * i));
        }
        return frame;
    }

    /** Reads a frame of the requests' priority. */
    public static int read(CanFrame frame) {
        byte[] data = frame.data();
        boolean valid = Identifier.tag(frame.id()) == ControlTag.word(KIND)
                && frame.length() >= BYTES
                && (data[0] & 0xFF) < LeaderPage.MAX_MASTERS;
        return valid ? data[0] << 16 | (data[1] & 0xFF) << 8 | (data[2] & 0xFF) : NONE;
    }

    public static int rank(int report) {
        return report >>> 16;
    }

    public static boolean isInStep(int report) {
        return (report & IN_STEP) != 0;
    }

    public static boolean isPrepared(int report) {
        return (report & PREPARED) != 0;
    }

    public static boolean hasPolicy(int report) {
        return (report & HAS_POLICY) != 0;
    }

    /** Returns whether the backup knows the updates that release 1.1 has added. */
    public static boolean readsGroups(int report) {
        return (report & READS_GROUPS) != 0;
    }

    public static int revision(int report) {
        return report & 0xFF;
    }
}

package dev.cantus.node.spi;

/**
 * A subject that belongs to a plain CAN device: it needs no master.
 *
 * @param periodNs how often the device sends it, or 0 if that is not known
 * @param handedIn whether its messages come through {@link NodeFacade#deliverDeviceMessage}, and not as the frames with its identifier
 */
public record DeviceSubject(String subject, int id, boolean extended, long periodNs, boolean handedIn) {
    private static final int MISSED_PERIODS = 3;
    private static final long SHORTEST_SILENCE_NS = 200_000_000;

    /** Returns after how long without a frame the device counts as silent, which with no period is never. */
    public long silenceNs() {
        return periodNs == 0 ? Long.MAX_VALUE : Math.max(SHORTEST_SILENCE_NS, MISSED_PERIODS * periodNs);
    }

    /** What a node has heard of a device's subject. It is for any thread. */
    public interface Activity {

        DeviceSubject subject();

        long frames();

        /** Returns when it was last heard or, if it never was, since when it has been listened for. */
        long heardNs();

        boolean isSilent();
    }
}

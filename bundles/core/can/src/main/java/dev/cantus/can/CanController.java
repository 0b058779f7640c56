package dev.cantus.can;

/**
 * How promptly a node gets its frames onto the wire. The node declares this when it joins, and the master allows for it.
 *
 * @param latencyNs how late the node may react to a frame or a timer, or 0 for as late as the bus's host latency allows
 * @param frames how many frames the controller itself holds. The queue in front of it does not count.
 * @param gapNs how long it takes, after a frame has left, to get the next one from that queue into the controller
 * @since 1.1
 */
public record CanController(long latencyNs, int frames, long gapNs) {
    /** One that sends all that it is given back to back. */
    public static final CanController BACK_TO_BACK = new CanController(0, CanTransport.MIN_QUEUE_FRAMES, 0);

    /** The longest latency or gap: a second. */
    public static final long MAX_TIME_NS = 1_000_000_000L;

    /** The most frames that a controller can declare. */
    public static final int MAX_FRAMES = 1024;

    /** Rounds the times up to whole microseconds, which is how they travel. */
    public CanController {
        if (latencyNs < 0 || latencyNs > MAX_TIME_NS || gapNs < 0 || gapNs > MAX_TIME_NS) {
            throw new IllegalArgumentException("a controller's latency and gap are from 0 to 1 s");
        }
        if (frames < 1 || frames > MAX_FRAMES) {
            throw new IllegalArgumentException("a controller holds from 1 to " + MAX_FRAMES + " frames, not " + frames);
        }
        latencyNs = (latencyNs + 999) / 1000 * 1000;
        gapNs = (gapNs + 999) / 1000 * 1000;
    }

    /** Returns the longest that the wire stands idle before one of its frames: the gap, less what the frames that it holds cover. */
    public long pauseNs(BitTiming timing) {
        return Math.max(0, gapNs - (frames - 1) * timing.bestCaseNs(true, timing.fd(), 0));
    }
}

package dev.cantus.can;

/**
 * The bit rates of a bus, and from them how long a frame occupies it. Every duration includes the three bits of
 * intermission, so a frame may start at the instant at which the one before it ends.
 *
 * @param bitrate the nominal rate, in bits a second
 * @param dataBitrate the rate of an FD frame's data phase, or 0 on a classic bus
 */
public record BitTiming(int bitrate, int dataBitrate) {
    private static final long SECOND_NS = 1_000_000_000L;

    /**
     * Checks the rates.
     *
     * @throws IllegalArgumentException if a rate is one that CAN does not have
     */
    public BitTiming {
        if (bitrate < 1_000 || bitrate > 1_000_000) {
            throw new IllegalArgumentException("a bit rate is from 1k to 1M, not " + bitrate);
        }
        if (dataBitrate != 0 && (dataBitrate < bitrate || dataBitrate > 20_000_000)) {
            throw new IllegalArgumentException("a data bit rate is from the bit rate to 20M, not " + dataBitrate);
        }
    }

    /** Returns the timing of a classic bus. */
    public static BitTiming classic(int bitrate) {
        return new BitTiming(bitrate, 0);
    }

    /** Returns whether the bus carries FD frames. */
    public boolean fd() {
        return dataBitrate != 0;
    }

    /** Returns the most data that one frame carries on this bus. */
    public int maxBytes() {
        return fd() ? CanFrame.FD_BYTES : CanFrame.CLASSIC_BYTES;
    }

    /** Returns how long so many bits take at the nominal rate. */
    public long bitsNs(long bits) {
        return (bits * SECOND_NS + bitrate - 1) / bitrate;
    }

    /** Returns exactly how long this frame takes, with the stuff bits that its contents cause. */
    public long exactNs(CanFrame frame) {
        int bits = FrameBits.exact(frame);
        return frame.rateSwitch() ? toNs(bits) : bitsNs((long) FrameBits.nominal(bits) + FrameBits.dataPhase(bits));
    }

    /** Returns the longest that a frame of this shape takes, whatever it holds. A length that FD lacks is padded. */
    public long worstCaseNs(boolean extended, boolean fdFrame, int bytes) {
        return toNs(FrameBits.worstCase(extended, fdFrame, CanFrame.paddedLength(bytes)));
    }

    /** Returns the shortest that a frame of this shape takes: with no stuff bit that its contents could avoid. */
    public long bestCaseNs(boolean extended, boolean fdFrame, int bytes) {
        return toNs(FrameBits.bestCase(extended, fdFrame, CanFrame.paddedLength(bytes)));
    }

    private long toNs(int bits) {
        int dataRate = fd() ? dataBitrate : bitrate;
        int fast = FrameBits.dataPhase(bits);
        return bitsNs(FrameBits.nominal(bits)) + (fast == 0 ? 0 : (fast * SECOND_NS + dataRate - 1) / dataRate);
    }
}

package dev.cantus.can;

import java.util.Arrays;
import java.util.HexFormat;

/**
 * A CAN frame: classic, FD or remote. It is a reusable buffer, so that the bus thread allocates nothing: whoever is
 * handed a frame may read it during the call, and must {@linkplain #copyFrom copy} it to keep it.
 */
public final class CanFrame {
    /** The most data in a classic frame. */
    public static final int CLASSIC_BYTES = 8;

    /** The most data in an FD frame. */
    public static final int FD_BYTES = 64;

    private static final int DATA_FRAME = -1;

    private final byte[] data = new byte[FD_BYTES];
    private int id;
    private boolean extended;
    private boolean fd;
    private int length;
    private boolean rateSwitch;
    private int requested = DATA_FRAME;

    /** Rounds a length of up to 64 bytes up to one that a frame can have: 0 to 8, 12, 16, 20, 24, 32, 48 or 64. */
    public static int paddedLength(int bytes) {
        if (bytes <= CLASSIC_BYTES) {
            return bytes;
        }
        return bytes <= 24 ? (bytes + 3) & ~3 : bytes <= 32 ? 32 : (bytes + 15) & ~15;
    }

    /**
     * Makes this a new frame whose data is all zeros.
     *
     * @param extended whether the identifier has 29 bits rather than 11
     * @param bytes the length of the data, which is {@linkplain #paddedLength padded} where FD lacks it
     * @throws IllegalArgumentException if the identifier or the length is too large for the format
     */
    public CanFrame reset(int id, boolean extended, boolean fd, int bytes) {
        if (id >>> (extended ? 29 : 11) != 0) {
            throw new IllegalArgumentException("identifier %X has over %d bits".formatted(id, extended ? 29 : 11));
        }
        if (bytes < 0 || bytes > (fd ? FD_BYTES : CLASSIC_BYTES)) {
            throw new IllegalArgumentException(
                    "%s frame cannot hold %d bytes".formatted(fd ? "an FD" : "a classic", bytes));
        }
        this.id = id;
        this.extended = extended;
        this.fd = fd;
        this.rateSwitch = fd;
        this.requested = DATA_FRAME;
        this.length = paddedLength(bytes);
        Arrays.fill(data, 0, length, (byte) 0);
        return this;
    }

    /**
     * Makes this a remote frame, which has no data and asks for so many bytes.
     *
     * @throws IllegalArgumentException as for a classic frame
     * @since 1.1
     */
    public CanFrame resetRemote(int id, boolean extended, int bytes) {
        reset(id, extended, false, bytes);
        length = 0;
        requested = bytes;
        return this;
    }

    /**
     * Says whether an FD frame switches to the data bit rate, as it does after a reset.
     *
     * @since 1.1
     */
    public CanFrame rateSwitch(boolean on) {
        rateSwitch = fd && on;
        return this;
    }

    /**
     * Returns whether this is an FD frame that switches to the data bit rate.
     *
     * @since 1.1
     */
    public boolean rateSwitch() {
        return rateSwitch;
    }

    /**
     * Returns whether this is a remote frame.
     *
     * @since 1.1
     */
    public boolean remote() {
        return requested != DATA_FRAME;
    }

    /**
     * Returns how many bytes a remote frame asks for, or how many a data frame has.
     *
     * @since 1.1
     */
    public int statedLength() {
        return remote() ? requested : length;
    }

    /** Makes this frame the same as another. */
    public CanFrame copyFrom(CanFrame other) {
        id = other.id;
        extended = other.extended;
        fd = other.fd;
        rateSwitch = other.rateSwitch;
        requested = other.requested;
        length = other.length;
        System.arraycopy(other.data, 0, data, 0, length);
        return this;
    }

    /** Returns whether another frame has the same identifier, format and data. */
    public boolean sameAs(CanFrame other) {
        return id == other.id
                && extended == other.extended
                && fd == other.fd
                && requested == other.requested
                && Arrays.equals(data, 0, length, other.data, 0, other.length);
    }

    /** Returns the identifier, without flag bits. */
    public int id() {
        return id;
    }

    /** Returns whether the identifier has 29 bits. */
    public boolean extended() {
        return extended;
    }

    /** Returns whether this is an FD frame, whose data phase runs at the bus's data bit rate unless {@link #rateSwitch} says otherwise. */
    public boolean fd() {
        return fd;
    }

    /** Returns the number of data bytes, padding included. */
    public int length() {
        return length;
    }

    /** Returns the frame's own 64-byte array, to read or write. The first {@link #length()} bytes count. */
    public byte[] data() {
        return data;
    }

    /** Returns the frame as {@code candump -L} writes it: {@code 123#DEAD}, {@code 123##1DEAD} for FD, or {@code 123#R2}. */
    @Override
    public String toString() {
        HexFormat hex = HexFormat.of().withUpperCase();
        return hex.toHexDigits(id).substring(extended ? 0 : 5)
                + (fd ? (rateSwitch ? "##1" : "##0") : "#")
                + (remote() ? "R" + (requested == 0 ? "" : requested) : hex.formatHex(data, 0, length));
    }
}

package dev.cantus.simulator.time;

import dev.cantus.can.CanFrame;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.transport.virtual.BusFaults;
import dev.cantus.transport.virtual.TransmissionFault;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** Destroys up to so many frames in the trigger, the asynchronous window and the hard window of every cycle. */
public final class WindowErrors implements BusFaults.Injector {
    /** Where the errors of a window fall. */
    public enum Aim {
        /** On the last bit of the window's first attempts, so that none is left unspent. */
        WORST,
        /** On the last bit of random frames. */
        LAST_BITS,
        /** On any bit of random frames. */
        RANDOM
    }

    private static final int ONE_FRAME_IN = 3;
    private static final int CYCLE_BITS = 0x1FF;

    private final int perWindow;
    private final Aim aim;
    private final SplittableRandom random;
    private final int[] spent = new int[3];
    private int cycle = -1;

    public WindowErrors(int perWindow, Aim aim, long seed) {
        this.perWindow = perWindow;
        this.aim = aim;
        this.random = new SplittableRandom(seed);
    }

    @Override
    public @Nullable TransmissionFault strike(CanFrame frame, long startNs) {
        int priority = frame.extended() ? Identifier.priority(frame.id()) : Priority.LAST;
        if (priority == Priority.TRIGGER && (frame.id() & CYCLE_BITS) != cycle) {
            cycle = frame.id() & CYCLE_BITS;
            Arrays.fill(spent, 0);
        }
        int window = priority == Priority.TRIGGER ? 0 : priority <= Priority.STALE ? 2 : 1;
        if (spent[window] == perWindow || (aim != Aim.WORST && random.nextInt(ONE_FRAME_IN) > 0)) {
            return null;
        }
        spent[window]++;
        return new TransmissionFault.BitError(aim == Aim.RANDOM ? random.nextDouble() : TransmissionFault.LAST_BIT);
    }
}

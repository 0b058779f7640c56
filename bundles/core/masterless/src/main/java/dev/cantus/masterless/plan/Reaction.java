package dev.cantus.masterless.plan;

/**
 * A row of a node's action and reaction table: when the trigger's frame has ended, wait, and offer the action's frame.
 *
 * @param trigger a time slot, or {@link #START}
 * @param waitNs in ticks of virtual time, which are nanoseconds unless they follow a speed
 * @param action a time slot
 */
public record Reaction(int trigger, long waitNs, int action) {
    /** The frame that starts a run of linear time. */
    public static final int START = -1;
}

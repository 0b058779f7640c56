package dev.cantus.can;

/**
 * Some identifiers of one format: those that equal {@code id} in the bits of {@code mask}.
 *
 * @param extended whether they have 29 bits rather than 11
 */
public record CanFilter(int id, int mask, boolean extended) {
    /** Returns whether a frame has one of them. */
    public boolean matches(CanFrame frame) {
        return frame.extended() == extended && ((frame.id() ^ id) & mask) == 0;
    }
}

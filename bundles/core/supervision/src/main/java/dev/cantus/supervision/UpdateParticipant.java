package dev.cantus.supervision;

/** A service that holds something on behalf of other bundles, and so has a say in their updates. No method may block. */
public interface UpdateParticipant {
    /** Returns how the streams or the policies of a bundle are doing. */
    BundleState stateOf(long bundleId);

    /** The bundle of this name is about to stop, and the same or another version will follow. */
    default void updateBegins(String symbolicName) {}

    /** The version that stays has started, and has taken up all that it still needs. */
    default void updateEnded(String symbolicName) {}

    /** A bundle cannot be stopped, since its code blocks. It must no longer reach the bus. */
    default void abandon(long bundleId) {}
}

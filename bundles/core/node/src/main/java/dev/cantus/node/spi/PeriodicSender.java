package dev.cantus.node.spi;

/** The sender of a periodic stream. The bus takes the latest value at each instance, whenever that was written. */
public interface PeriodicSender extends Sender {

    /** Has the listener told of each release from now on. */
    void tellReleases();

    /** Returns how many instances were sent in time after being kept back, or after waiting through a cycle with no trigger. */
    long recoveredInstances();
}

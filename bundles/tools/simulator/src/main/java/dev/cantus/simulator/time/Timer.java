package dev.cantus.simulator.time;

/** Runs something later, in virtual or in real time. */
@FunctionalInterface
public interface Timer {
    void after(long delayNs, Runnable action);
}

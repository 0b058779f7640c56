package dev.cantus.supervision;

/** A thread without which the gateway must not go on, as a service. */
public interface Heartbeat {
    Thread thread();

    /** Returns a count that goes up as a piece of work begins and as it succeeds. So it stays odd if the thread is stuck. */
    long beats();
}

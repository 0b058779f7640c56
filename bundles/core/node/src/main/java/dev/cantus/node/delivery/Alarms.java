package dev.cantus.node.delivery;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.CanPort;
import java.util.Comparator;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicLong;

/** Runs actions on the delivery thread at times of the node's clock, so that a time-out holds in virtual time too. */
public final class Alarms {
    private record Alarm(long atNs, long number, Runnable action) {}

    private final CommandQueue commands;
    private final DeliveryQueue deliveries;
    private final AtomicLong numbers = new AtomicLong();
    private final NavigableSet<Alarm> pending =
            new TreeSet<>(Comparator.comparingLong(Alarm::atNs).thenComparingLong(Alarm::number));

    public Alarms(CommandQueue commands, DeliveryQueue deliveries) {
        this.commands = commands;
        this.deliveries = deliveries;
    }

    /** From any thread: sets an alarm, and returns what cancels it. */
    public Runnable at(long atNs, Runnable action) {
        Alarm alarm = new Alarm(atNs, numbers.incrementAndGet(), action);
        commands.execute(() -> pending.add(alarm));
        return () -> commands.execute(() -> pending.remove(alarm));
    }

    /** Returns when it must next run. */
    public long work(long nowNs) {
        while (!pending.isEmpty() && pending.first().atNs <= nowNs) {
            deliveries.send(requireNonNull(pending.pollFirst()).action);
        }
        return pending.isEmpty() ? CanPort.NEVER : pending.first().atNs;
    }
}

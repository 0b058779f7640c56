package dev.cantus.master;

import dev.cantus.node.core.Station;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Roster;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.Timetable;
import dev.cantus.scheduling.analysis.Verdict;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A master, put together. Its methods are for the planner's thread, unless they say otherwise. */
public final class Master {
    public static final int DEFAULT_PLAN_CYCLES = 4;

    /** Is told, on the planner's thread, what the master has decided. */
    public interface Observer {
        default void joined(int node, String name) {}

        default void admitted(Roster.Entry entry) {}

        default void removed(Roster.Entry entry) {}

        default void refused(String subject, String reason) {}

        default void policySetAside(String name, String why) {}
    }

    private final Station station;
    private final Registry registry;
    private final Planner planner;
    private final Broker broker;
    private final Mail mail = new Mail();
    private volatile @Nullable Dispatcher dispatcher;

    /**
     * Prepares a master on a node.
     *
     * @param planCycles how many cycles the planner builds at a time
     */
    public Master(Station station, Commission commission, int planCycles, PolicyGuard guard, Observer observer) {
        this.station = station;
        this.registry = new Registry(commission.roster());
        this.planner = new Planner(commission.timetable(), planCycles, guard, observer);
        this.broker = new Broker(registry, planner, mail, observer, station.losses());
    }

    /**
     * Starts the first cycle.
     *
     * @param wakePlanner asks for a call of {@link #work}; it is run on the bus thread
     */
    public void start(Runnable wakePlanner) {
        int number = registry.enrol(station.name());
        if (number == Registry.NONE_LEFT) {
            throw new IllegalStateException("no node number is left for the master");
        }
        Roster roster = registry.roster();
        BusParameters bus = planner.timetable().rules().bus();
        station.execute(node -> {
            dispatcher = new Dispatcher(node, bus, roster, number, planner.exchange(), mail, wakePlanner);
            node.host(dispatcher);
        });
    }

    /** From any thread: sends no more triggers. */
    public void stop() {
        station.execute(node -> {
            Optional.ofNullable(dispatcher).ifPresent(Dispatcher::stop);
            node.host(null);
        });
    }

    /** Plans ahead, and answers the requests that wait. */
    public void work() {
        planner.keepAhead();
        while (broker.work()) {
            station.execute(node -> {}); // Wakes the bus thread, which then finds the mail.
            planner.keepAhead();
        }
    }

    public Overview overview() {
        return new Overview(registry.roster(), planner.timetable());
    }

    public SchedulingPolicy policy() {
        return planner.timetable().policy();
    }

    /** Switches policy at a cycle boundary, if the live streams keep their deadlines under the new one. */
    public Verdict<Timetable> usePolicy(SchedulingPolicy policy) {
        try {
            return planner.revise(
                    (timetable, live) -> Timetable.prove(timetable.rules(), policy, timetable.at(live)),
                    Function.identity(),
                    true);
        } catch (PolicyGuard.Failure failure) {
            return new Verdict.Unfit<>(failure.what());
        }
    }

    /** Goes on without the current policy, on the schedule that was proven. */
    public void setPolicyAside(String why) {
        planner.setAside(why);
    }

    /** From any thread: returns how many triggers have been sent. */
    public long cycles() {
        Dispatcher running = dispatcher;
        return running == null ? 0 : running.cycles();
    }

    /** From any thread: returns how many cycles had no trigger, because the host woke too late or the bus was down. */
    public long lostCycles() {
        Dispatcher running = dispatcher;
        return running == null ? 0 : running.lostCycles();
    }
}

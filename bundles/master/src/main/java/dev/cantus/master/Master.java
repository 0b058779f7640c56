package dev.cantus.master;

import dev.cantus.node.core.Station;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.Roster;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.Devices;
import dev.cantus.scheduling.analysis.Screening;
import dev.cantus.scheduling.analysis.Timetable;
import dev.cantus.scheduling.analysis.Verdict;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A master, put together. Its methods are for the planner's thread, unless they say otherwise. */
public final class Master {
    public static final int DEFAULT_PLAN_CYCLES = 4;
    public static final Duration DEFAULT_RECLAIM_AFTER = Duration.ofSeconds(30);

    /** Is told, on the planner's thread, what the master has decided. */
    public interface Observer {
        /** The roster has changed. No node hears of that before this returns, so it is the moment to store it. */
        default void changed(Supplier<Roster> roster) {}

        default void joined(int node, String name) {}

        default void admitted(Roster.Entry entry) {}

        default void removed(Roster.Entry entry, Notice.Gone.Why why) {}

        default void refused(Request request, String reason) {}

        default void silent(Roster.Entry entry) {}

        default void policySetAside(String name, String why) {}
    }

    private final Station station;
    private final Registry registry;
    private final Planner planner;
    private final Silence silence;
    private final Broker broker;
    private final Mail mail = new Mail();
    private final Hearing hearing = new Hearing();
    private volatile @Nullable Dispatcher dispatcher;

    /**
     * Prepares a master on a node.
     *
     * @param planCycles how many cycles the planner builds at a time
     */
    public Master(Station station, Commission commission, int planCycles, PolicyGuard guard, Observer observer) {
        this.station = station;
        this.registry = new Registry(commission.roster());
        registry.withhold(commission.timetable().rules().devices().takenTags());
        this.planner = new Planner(commission.timetable(), planCycles, guard, observer);
        this.silence = new Silence(registry, commission.timetable().rules().bus(), hearing, observer);
        this.broker = new Broker(registry, planner, silence, mail, observer, station.losses());
    }

    /**
     * Starts the triggers.
     *
     * @param firstCycleNs when the commission's cycle starts, on the node's clock. Cycles that are past are skipped.
     * @param wakePlanner asks for a call of {@link #work}; it is run on the bus thread
     */
    public void start(long firstCycleNs, Runnable wakePlanner) {
        int number = registry.enrol(station.name());
        if (number == Registry.NONE_LEFT) {
            throw new IllegalStateException("no node number is left for the master");
        }
        broker.save();
        if (nextCycle() > 0) {
            broker.repeatLastChange();
        }
        Roster roster = registry.roster();
        BusParameters bus = planner.timetable().rules().bus();
        station.execute(node -> {
            Dispatcher started =
                    new Dispatcher(node, bus, roster, number, planner.exchange(), mail, hearing, wakePlanner);
            started.startAt(firstCycleNs);
            dispatcher = started;
            node.host(started);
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

    public void setPlanCycles(int cycles) {
        planner.setPlanCycles(cycles);
    }

    /** Sets for how long a stream may stay silent, after it should have been heard, before it is reclaimed. */
    public void setReclaimAfter(Duration time) {
        silence.setReclaimAfter(time);
    }

    public Overview overview() {
        Roster roster = registry.roster();
        return new Overview(
                roster,
                planner.timetable(),
                roster.streams().stream()
                        .map(Roster.Entry::stream)
                        .filter(silence::isSilent)
                        .collect(Collectors.toSet()));
    }

    public SchedulingPolicy policy() {
        return planner.timetable().policy();
    }

    /** Switches policy at a cycle boundary, if the live streams keep their deadlines under the new one. */
    public Verdict<Timetable> usePolicy(SchedulingPolicy policy) {
        try {
            return planner.tryRevise(outlook -> under(policy, outlook), Function.identity())
                    .then(outlook -> new Verdict.Fits<>(outlook.timetable()));
        } catch (PolicyGuard.Failure failure) {
            return new Verdict.Unfit<>(failure.what());
        }
    }

    /** Returns what {@link #usePolicy} would, and changes nothing. */
    public Verdict<Timetable> tryPolicy(SchedulingPolicy policy) {
        try {
            return planner.preview(outlook -> under(policy, outlook))
                    .then(outlook -> new Verdict.Fits<>(outlook.timetable()));
        } catch (PolicyGuard.Failure failure) {
            return new Verdict.Unfit<>(failure.what());
        }
    }

    /**
     * Makes every admission from now on allow for these devices, in place of any before, and returns what is wrong if
     * the running streams cannot.
     */
    public Optional<String> declare(Devices devices) {
        Verdict<Outlook> verdict = planner.revise(
                outlook -> Timetable.prove(
                                outlook.timetable().rules().beside(devices),
                                outlook.timetable().policy(),
                                outlook.requirements())
                        .then(timetable -> new Verdict.Fits<>(outlook.then(timetable))),
                Function.identity());
        Optional<String> clash = registry.withhold(devices.takenTags())
                .map(subject ->
                        "a device's identifier cannot be kept apart from those of " + subject + ", whose tag is older");
        return verdict.fits()
                ? clash
                : Optional.of("no deadline is guaranteed beside the devices: " + verdict.reason());
    }

    /** Goes on without the current policy, on the schedule that was proven. */
    public void setPolicyAside(String why) {
        planner.setAside(why);
    }

    /** From any thread: returns the number of the next cycle. */
    public long nextCycle() {
        return planner.exchange().nextCycle();
    }

    /** From any thread: returns how many triggers have been sent. */
    public long cycles() {
        return hearing.triggers();
    }

    /** From any thread: returns how many cycles had no trigger, because the host woke too late or the bus was down. */
    public long lostCycles() {
        Dispatcher running = dispatcher;
        return running == null ? 0 : running.lostCycles();
    }

    private static Verdict<Outlook> under(SchedulingPolicy policy, Outlook outlook) {
        Screening.check(policy);
        return Timetable.prove(outlook.timetable().rules(), policy, outlook.requirements())
                .then(timetable -> new Verdict.Fits<>(outlook.then(timetable)));
    }
}

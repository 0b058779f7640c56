package dev.cantus.node.core;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.can.CanTransport;
import dev.cantus.node.guardian.Guardian;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Identity;
import dev.cantus.protocol.Names;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Roster;
import java.util.List;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * One node: its port, its clock, the SMS, the AMS and its dealings with the master. All methods are for the bus thread.
 * A node is silent until it has heard the master's beacon, from which it learns all that it needs, unless it is given a
 * {@link Timekeeper} to follow instead.
 */
public final class Node {
    /** The number of a node that has not joined. */
    public static final int NO_NUMBER = Identifier.ANONYMOUS;

    /** After a second with no trigger, and at least so many cycles, a node can no longer be sure of its streams. */
    public static final int LONG_SILENCE_CYCLES = 8;

    private final String name;
    private final CanTransport transport;
    private final Guardian port;
    private final Station station;
    private final Sms sms = new Sms(this);
    private final Ams ams = new Ams(this);
    private final Binder binder = new Binder(this);
    private final Directory directory = new Directory(this);
    private final Leases leases = new Leases(this);
    private final Pins pins = new Pins(this);
    private final TwinWatch twinWatch = new TwinWatch(this);
    private final Slots slots = new Slots(this);
    private final Allegiance allegiance = new Allegiance(this);
    private final Joiner joiner;
    private final Router router;

    private @Nullable Role role;

    private int number = NO_NUMBER;

    private boolean filtersOutdated = true;
    private int triggerPagesPending;
    private int strays;
    private long dueNs = Long.MIN_VALUE;

    /**
     * Attaches a node to a bus.
     *
     * @param time the clock that {@link #work} is given its time from, for other threads to read
     * @param wakeUp asks for a call of {@link #work}, from any thread
     */
    public Node(String name, CanTransport transport, Courier courier, LongSupplier time, Runnable wakeUp) {
        this.name = Names.check("node name", name);
        this.transport = transport;
        this.station = new Station(this, courier, time, wakeUp);
        this.port = new Guardian(transport.open(wakeUp), name, transport.timing(), time, station.oversight()::onBlock);
        this.joiner = new Joiner(this, Identity.of(name));
        this.router = new Router(this, joiner, slots);
    }

    public String name() {
        return name;
    }

    public CanTransport transport() {
        return transport;
    }

    /** Returns the face that this node shows to other threads. */
    public Station station() {
        return station;
    }

    public int number() {
        return number;
    }

    /** Does all that is due. */
    public void work(long nowNs) {
        port.poll(router, nowNs);
        CycleClock clock = clock();
        if (clock != null) {
            // After a stall the clock must catch up first, or the trigger would seem to begin a new epoch.
            if (role != null
                    && nowNs < clock.startNs(clock.cycle() + 1) + clock.bus().cycleNs() / 2) {
                role.workFirst(nowNs);
            }
            runningClock().advanceTo(nowNs);
        }
        boolean behind = station.runCommands();
        dueNs = behind ? nowNs : CanPort.NEVER;
        if (filtersOutdated) {
            filtersOutdated = false;
            port.accept(Filters.of(number, role != null || slots.hasKeeper(), directory.routedTags(), pins.all()));
        }
        dueNs = Math.min(dueNs, pins.work(nowNs));
        dueNs = Math.min(dueNs, slots.hasKeeper() ? workByPlan(nowNs) : workUnderMaster(nowNs));
        dueNs = Math.min(dueNs, ams.work(slots.hasKeeper() ? slots.window() : clock(), nowNs));
        dueNs = Math.min(dueNs, port.work(nowNs, !behind));
        dueNs = station.oversight().review() ? nowNs : dueNs;
        twinWatch.work(nowNs);
    }

    private long workUnderMaster(long nowNs) {
        long nextNs = role == null ? CanPort.NEVER : role.work(nowNs);
        CycleClock clock = clock();
        if (clock == null) {
            return nextNs;
        }
        // An isolated node asks for nothing, so its publishers stay suspended until it is let back.
        if (!allegiance.isCommissioned() && !station.oversight().isolated()) {
            binder.work(clock);
        }
        return Math.min(nextNs, Math.min(sms.work(clock, nowNs), leases.silenceNs(clock)));
    }

    private long workByPlan(long nowNs) {
        if (slots.isRunning() && !station.oversight().isolated()) {
            binder.answerFrom(slots.plan());
        }
        boolean wasRunning = slots.isRunning();
        long nextNs = slots.keeper().work(nowNs);
        return slots.isRunning() == wasRunning ? nextNs : nowNs;
    }

    /** Returns when the node's own timers next need {@link #work}. */
    public long dueNs() {
        return dueNs;
    }

    /** Returns when {@link #work} is next needed, for a timer or for a frame. */
    public long nextWakeNs() {
        return Math.min(dueNs, port.nextEventNs());
    }

    /**
     * Returns whether a frame can wait for the node's next pass, however late that is: under a master, another node's
     * periodic frame, unless a subscriber here takes it on arrival.
     */
    public boolean canLeave(CanFrame frame) {
        int priority = Identifier.priority(frame.id());
        return frame.extended()
                && (priority == Priority.FRESH || priority == Priority.STALE)
                && !slots.hasKeeper()
                && pins.all().isEmpty()
                && Identifier.node(frame.id()) != number
                && !directory.isAwaited(Identifier.tag(frame.id()));
    }

    /** Leaves the bus without a word, as a crash would. The master keeps the node's reservations. */
    public void close() {
        port.close();
    }

    /** Lets the node take its number, tags and streams from a roster, if the master turns out to have the same. */
    public void commission(Roster roster) {
        allegiance.commission(roster);
        port.commission(roster);
    }

    /** Follows a timekeeper and heeds no master, or with null goes back to listening for one. A role rests meanwhile. */
    public void follow(@Nullable Timekeeper keeper) {
        forget("the bus's timing has changed");
        allegiance.commission(null);
        slots.setKeeper(keeper);
        station.oversight().onTiming("");
        if (keeper == null) {
            port.heedMaster();
        } else {
            adopt(keeper.plan());
            keeper.start(slots, station.nowNs());
        }
    }

    /** Takes on a role, or with null gives it up. */
    public void host(@Nullable Role role) {
        this.role = role;
        port.setHostsMaster(role != null);
        refilter();
    }

    /** For the master on this node, which cannot wait to hear its own beacon: this cycle starts at this time. */
    public void lead(BusParameters bus, int epoch, long cycle, long startNs, int ownNumber) {
        port.lead(bus, epoch, cycle, startNs, ownNumber);
        if (!allegiance.agreesWith(bus, epoch, cycle)) {
            start(bus, epoch, cycle - 1, startNs - bus.cycleNs());
        }
        if (number != ownNumber) {
            joined(ownNumber);
        }
    }

    /** For the master on this node: sends a page of a trigger ahead of all else, and returns whether the port took it. */
    public boolean sendTriggerPage(CanFrame page, long nowNs) {
        boolean taken = port.offer(page, Token.TRIGGER, nowNs);
        triggerPagesPending += taken ? 1 : 0;
        return taken;
    }

    /** Returns whether the last trigger is still in the controller, as it is when the bus is down. */
    public boolean isSendingTrigger() {
        return triggerPagesPending > 0;
    }

    /** Returns the subject of a tag that this node subscribes to, or else null. */
    public @Nullable String subjectOf(int tag) {
        return directory.subjectOf(tag);
    }

    /** For simulated faults: offers the guardian a frame that is none of the protocol's, and returns whether it took it. */
    public boolean offerStray(CanFrame frame, long nowNs) {
        return port.offer(frame, Token.of(Token.STRAY, strays++), nowNs);
    }

    /** For simulated faults: has the guardian let everything through. */
    public void disableGuardian() {
        port.disable();
    }

    /** Returns the queue for the asynchronous window. */
    public Ams ams() {
        return ams;
    }

    /** Takes the number that a plan has for this node. Without one it can still subscribe. */
    void adopt(FixedPlan plan) {
        number = numberIn(plan.roster());
        port.heedPlan(plan.bus(), plan.roster(), number, plan.isCalendar());
        refilter();
        station.setMembership(new Membership(number, plan.bus(), "", plan));
    }

    /** Begins a new epoch, in which nothing that an earlier master handed out counts. */
    void start(BusParameters bus, int epoch, long cycle, long startNs) {
        forget();
        number = allegiance.begin(bus, epoch, cycle, startNs);
        publishState();
    }

    void forget() {
        forget(Allegiance.MASTER_RESTARTED);
    }

    private void forget(String why) {
        allegiance.end();
        number = NO_NUMBER;
        joiner.reset();
        directory.suspend(why);
        binder.restart();
        publishState();
    }

    /** The node takes a place, perhaps another's, whose streams it cannot count on, and so announces its own again. */
    void renumber(int assigned) {
        directory.suspend(Allegiance.MASTER_RESTARTED);
        binder.restart();
        joined(assigned);
    }

    void joined(int assigned) {
        number = assigned;
        binder.sayHello();
        publishState();
    }

    void triggerPageLeft() {
        triggerPagesPending--;
    }

    /** Returns the clock, once the node has heard a beacon. */
    public @Nullable CycleClock clock() {
        return allegiance.clock();
    }

    /** Returns the clock, for code that runs only once the node has one. */
    CycleClock runningClock() {
        return requireNonNull(clock());
    }

    /** Returns the bus's parameters, once the node knows them. */
    @Nullable
    BusParameters bus() {
        return station.membership().bus();
    }

    /** Returns the slots, on a bus with no master. */
    @Nullable
    Slots slots() {
        return slots.hasKeeper() ? slots : null;
    }

    @Nullable
    Role role() {
        return role;
    }

    CanPort port() {
        return port;
    }

    Guardian guardian() {
        return port;
    }

    TwinWatch twinWatch() {
        return twinWatch;
    }

    Sms sms() {
        return sms;
    }

    void pin(List<Pin> all) {
        pins.set(all, station.nowNs());
        station.setPinned(pins.all());
        refilter();
    }

    /** Has the port told again which frames the node needs. */
    void refilter() {
        filtersOutdated = true;
    }

    Pins pins() {
        return pins;
    }

    Leases leases() {
        return leases;
    }

    Binder binder() {
        return binder;
    }

    Directory directory() {
        return directory;
    }

    Joiner joiner() {
        return joiner;
    }

    Allegiance allegiance() {
        return allegiance;
    }

    int numberIn(Roster roster) {
        int place = roster.nodes().stream().map(Roster.Member::name).toList().indexOf(name);
        return place < 0 ? NO_NUMBER : place;
    }

    private void publishState() {
        refilter();
        CycleClock clock = clock();
        station.setMembership(new Membership(number, clock == null ? null : clock.bus(), ""));
    }
}

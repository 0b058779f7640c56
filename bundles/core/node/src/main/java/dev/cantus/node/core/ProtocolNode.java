package dev.cantus.node.core;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.can.CanTransport;
import dev.cantus.node.ams.Ams;
import dev.cantus.node.binding.RequestQueue;
import dev.cantus.node.binding.SenderTable;
import dev.cantus.node.cycle.ControlBudget;
import dev.cantus.node.cycle.NodeState;
import dev.cantus.node.cycle.TriggerClock;
import dev.cantus.node.cycle.TriggerTransmitter;
import dev.cantus.node.delivery.Alarms;
import dev.cantus.node.delivery.CommandQueue;
import dev.cantus.node.delivery.DeliveryQueue;
import dev.cantus.node.delivery.EndpointRegistry;
import dev.cantus.node.directory.DirectoryReaders;
import dev.cantus.node.guardian.Guardian;
import dev.cantus.node.guardian.Violation;
import dev.cantus.node.plan.SlotTransmitter;
import dev.cantus.node.sms.Sms;
import dev.cantus.node.spi.CycleClock;
import dev.cantus.node.spi.FrameSource;
import dev.cantus.node.spi.MasterHook;
import dev.cantus.node.spi.Node;
import dev.cantus.node.spi.NodeFacade;
import dev.cantus.node.spi.Timekeeper;
import dev.cantus.node.subscription.SubscriptionTable;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Roster;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Puts a node's mechanisms together, and runs each in its turn. */
public final class ProtocolNode implements Node {
    private final NodeState state;
    private final Guardian guardian;
    private final CommandQueue commands;
    private final TriggerTransmitter triggers;
    private final Sms sms;
    private final Ams ams;
    private final RequestQueue requests;
    private final SubscriptionTable subscriptions;
    private final DirectoryReaders directory;
    private final Alarms alarms;
    private final HealthMonitor health;
    private final DuplicateNodeDetector duplicates;
    private final SlotTransmitter slots;
    private final MasterTracker tracker;
    private final FrameRouter router;
    private final NodeFacade facade;
    private long dueNs = Long.MIN_VALUE;

    public ProtocolNode(
            String name, CanTransport transport, DeliveryQueue deliveries, LongSupplier time, Runnable wakeUp) {
        state = new NodeState(name, transport, time);
        guardian = new Guardian(transport.open(wakeUp), name, transport.timing(), time, this::onBlock);
        commands = new CommandQueue(wakeUp);
        triggers = new TriggerTransmitter(guardian);
        sms = new Sms(state, guardian);
        ControlBudget budget = new ControlBudget(state);
        ams = new Ams(state, guardian, budget);
        requests = new RequestQueue(state, ams, budget, commands, deliveries);
        subscriptions = new SubscriptionTable(state, requests, sms, deliveries);
        SenderTable senders = new SenderTable(state, requests, subscriptions.devices()::has);
        health = new HealthMonitor(
                state, commands, deliveries, guardian, senders, subscriptions.offenders(), sms.gaps());
        duplicates = new DuplicateNodeDetector(state, health, ams.keepAlives());
        slots = new SlotTransmitter(state, guardian, triggers, senders, subscriptions, health::onTiming);
        EndpointRegistry registry = new EndpointRegistry(state, commands, deliveries);
        directory = new DirectoryReaders(registry, commands, requests, subscriptions);
        alarms = new Alarms(commands, deliveries);
        tracker = new MasterTracker(state, sms, ams, budget, requests, senders, subscriptions, directory);
        router = new FrameRouter(state, guardian, sms, ams, slots, triggers, subscriptions, tracker, duplicates);

        facade = new ThreadSafeFacade(
                this, state, health, commands, registry, requests, senders, subscriptions, directory, alarms, sms, ams);
    }

    @Override
    public void work(long nowNs) {
        guardian.poll(router, nowNs);
        TriggerClock clock = state.clock();
        if (clock != null) {
            // After a stall the clock must catch up first, or the trigger would seem to begin a new epoch.
            MasterHook master = tracker.hosted();
            if (master != null
                    && nowNs < clock.startNs(clock.cycle() + 1) + clock.bus().cycleNs() / 2) {
                master.workFirst(nowNs);
            }
            state.runningClock().advanceTo(nowNs);
        }
        boolean behind = commands.run();
        dueNs = Math.min(behind ? nowNs : CanPort.NEVER, alarms.work(nowNs));
        if (state.takeRefilter()) {
            guardian.accept(AcceptanceFilters.of(
                    number(),
                    tracker.hosted() != null || slots.hasKeeper(),
                    subscriptions.routedTags(),
                    subscriptions.devices().all()));
        }
        dueNs = Math.min(dueNs, subscriptions.devices().work(nowNs));
        dueNs = Math.min(dueNs, slots.hasKeeper() ? workByPlan(nowNs) : workUnderMaster(nowNs));
        dueNs = Math.min(dueNs, ams.work(slots.hasKeeper() ? slots.window() : state.clock(), nowNs));
        dueNs = Math.min(dueNs, guardian.work(nowNs, !behind));
        dueNs = health.review() ? nowNs : dueNs;
        duplicates.work(nowNs);
    }

    @Override
    public CanTransport transport() {
        return state.transport();
    }

    @Override
    public NodeFacade facade() {
        return facade;
    }

    @Override
    public int number() {
        return state.number();
    }

    @Override
    public @Nullable CycleClock clock() {
        return state.clock();
    }

    @Override
    public long dueNs() {
        return dueNs;
    }

    @Override
    public long nextWakeNs() {
        return Math.min(dueNs, guardian.nextEventNs());
    }

    @Override
    public boolean canLeave(CanFrame frame) {
        int priority = Identifier.priority(frame.id());
        return frame.extended()
                && (priority == Priority.FRESH || priority == Priority.STALE)
                && !slots.hasKeeper()
                && subscriptions.devices().isEmpty()
                && Identifier.node(frame.id()) != number()
                && !subscriptions.isAwaited(Identifier.tag(frame.id()));
    }

    @Override
    public void close() {
        guardian.close();
    }

    @Override
    public void commission(Roster roster) {
        tracker.commission(roster);
        guardian.commission(roster);
    }

    @Override
    public void follow(@Nullable Timekeeper keeper) {
        tracker.forget("the bus's timing has changed");
        tracker.commission(null);
        slots.setKeeper(keeper);
    }

    @Override
    public void host(@Nullable MasterHook master) {
        tracker.host(master);
        guardian.stopLeading();
        guardian.setHostsMaster(master != null);
        state.refilter();
    }

    @Override
    public void lead(BusParameters bus, int epoch, long cycle, long startNs, int ownNumber) {
        guardian.lead(bus, epoch, cycle, startNs, ownNumber);
        tracker.lead(bus, epoch, cycle, startNs, ownNumber);
    }

    @Override
    public void stopLeading() {
        guardian.stopLeading();
    }

    @Override
    public boolean sendTriggerPage(CanFrame page, long nowNs) {
        return triggers.send(page, nowNs);
    }

    @Override
    public boolean isSendingTrigger() {
        return triggers.isSending();
    }

    @Override
    public FrameSource.Sink ams() {
        return ams;
    }

    @Override
    public @Nullable String subjectOf(int tag) {
        return subscriptions.subjectOf(tag);
    }

    @Override
    public CanPort port() {
        return guardian;
    }

    private long workUnderMaster(long nowNs) {
        MasterHook master = tracker.hosted();
        long nextNs = master == null ? CanPort.NEVER : master.work(nowNs);
        TriggerClock clock = state.clock();
        if (clock == null) {
            return nextNs;
        }
        // An isolated node asks for nothing, so its publishers stay suspended until it is let back.
        if (!tracker.isCommissioned() && !health.isolated()) {
            requests.work(clock);
        }
        return Math.min(
                nextNs, Math.min(sms.work(clock, nowNs), ams.keepAlives().silenceNs(clock)));
    }

    private long workByPlan(long nowNs) {
        if (slots.isRunning() && !health.isolated()) {
            directory.follow(requireNonNull(state.plan()));
            slots.answer(requests);
        }
        boolean wasRunning = slots.isRunning();
        long nextNs = slots.keeper().work(nowNs);
        return slots.isRunning() == wasRunning ? nextNs : nowNs;
    }

    private void onBlock(Violation violation) {
        health.onBlock(violation);
    }
}

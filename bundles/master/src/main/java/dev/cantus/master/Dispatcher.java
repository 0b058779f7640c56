package dev.cantus.master;

import dev.cantus.can.CanFrame;
import dev.cantus.node.core.Loss;
import dev.cantus.node.core.Node;
import dev.cantus.node.core.Role;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.ControlTag;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Identity;
import dev.cantus.protocol.KeepAlive;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Progress;
import dev.cantus.protocol.Retime;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.Segments;
import dev.cantus.protocol.Trigger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The master on the bus thread: starts each elementary cycle with its trigger, at absolute times, and carries mail
 * between the bus and the broker. It sends only what the planner has checked or admission has proven.
 */
final class Dispatcher implements Role {
    private static final int BEACON_CYCLES = 16;

    private final Node node;
    private final BusParameters bus;
    private final int epoch;
    private final int number;
    private final Exchange exchange;
    private final Mail mail;
    private final Runnable wakePlanner;
    private final Trigger trigger;
    private final Contention contention;
    private final Enrolment enrolment;
    private final SignalOutlet signals;
    private final NoticeOutlet notices;
    private final @Nullable Segments[] requests = new Segments[Identifier.NODES + 1];
    private final CanFrame frame = new CanFrame();
    private final Hearing hearing;
    private final AtomicLong lostCycles = new AtomicLong();
    private int nodes;
    private long nextCycle;
    private long nextStartNs;
    private boolean begun;
    private long nextBeaconCycle;
    private boolean stopped;

    Dispatcher(
            Node node,
            BusParameters bus,
            Roster roster,
            int number,
            Exchange exchange,
            Mail mail,
            Hearing hearing,
            Runnable wakePlanner) {
        this.hearing = hearing;
        this.node = node;
        this.bus = bus;
        this.epoch = roster.epoch();
        this.nodes = roster.nodes().size();
        this.number = number;
        this.exchange = exchange;
        this.mail = mail;
        this.wakePlanner = wakePlanner;
        this.trigger = new Trigger(bus);
        this.contention = new Contention(bus);
        this.enrolment = new Enrolment(bus, mail);
        this.signals = new SignalOutlet(this, enrolment, mail);
        this.notices = new NoticeOutlet(this, bus, mail);
        this.nextCycle = exchange.nextCycle();
    }

    @Override
    public long work(long nowNs) {

        while (nowNs >= nextStartNs) {
            dispatch(nextCycle, nextStartNs, nowNs);
            nextCycle++;
            nextStartNs += bus.cycleNs();
            wakePlanner.run();
        }
        if (signals.has(0)) {
            node.ams().add(signals);
        }
        if (notices.has(0)) {
            node.ams().add(notices);
        }
        return nextStartNs;
    }

    @Override
    public void onFrame(CanFrame seen, long endNs) {
        int priority = Identifier.priority(seen.id());
        int tag = Identifier.tag(seen.id());
        if (Priority.isPeriodic(priority) || Priority.isSporadic(priority)) {
            hearing.heard(Identifier.node(seen.id()), tag);
        } else if (priority == Priority.REQUEST && KeepAlive.tags(seen) > 0) {
            for (int i = 0; i < KeepAlive.tags(seen); i++) {
                hearing.heard(Identifier.node(seen.id()), KeepAlive.tag(seen, i));
            }
        } else if (priority == Priority.JOIN
                && Identifier.node(seen.id()) == Identifier.ANONYMOUS
                && seen.length() == 0) {
            enrolment.onAnswer(tag, cycleAt(endNs - 1));
        } else if (priority == Priority.REQUEST
                && !(ControlTag.isOurVersion(tag) && ControlTag.isSegment(tag) && onRequest(seen))) {
            node.station().losses().add(Loss.BAD_FRAME, 1);
        }
        if (!mail.newcomers.isEmpty() || !mail.requests.isEmpty()) {
            wakePlanner.run();
        }
    }

    /** Silences the master's outlets, which the node may still hold. */
    void stop() {
        stopped = true;
    }

    /** Sets when the first cycle starts. Those that are past by the first call of {@link #work} do not count as lost. */
    void startAt(long timeNs) {
        nextStartNs = timeNs;
    }

    long lostCycles() {
        return lostCycles.get();
    }

    int epoch() {
        return epoch;
    }

    int number() {
        return number;
    }

    long cycle() {
        return nextCycle - 1;
    }

    long cycleAt(long timeNs) {
        return nextCycle + Math.floorDiv(timeNs - nextStartNs, bus.cycleNs());
    }

    /** The cycle after a probe is left to the answers. */
    boolean maySpeak() {
        return !stopped && !enrolment.isListening(cycle());
    }

    void onAssigned(int assigned) {
        nodes = assigned == Identifier.ANONYMOUS ? nodes : Math.max(nodes, assigned + 1);
    }

    private void dispatch(long cycle, long startNs, long nowNs) {
        CyclePlan plan = exchange.claim().plan(cycle);
        trigger.begin(number, cycle);
        for (int i = 0; i < plan.count(); i++) {
            trigger.addSlot(plan.slot(i));
        }
        trigger.setRetime(plan.retime());
        long latenessNs = nowNs - startNs;
        long openNs = latenessNs + trigger.durationNs();
        long hardStartNs = plan.hardStartNs();
        if (openNs > hardStartNs || node.isSendingTrigger()) {
            loseCycle();
            return;
        }
        trigger.setTimes(latenessNs, hardStartNs);
        if (!bus.abortable()) {
            long answersNs = enrolment.isListening(cycle) && plan.retime() == Retime.NONE
                    ? Identity.MAX_ANSWERS * bus.frameNs(0)
                    : 0;
            contention.share(
                    trigger,
                    openNs,
                    hardStartNs,
                    plan.drainReserveNs() + plan.supportNs() + answersNs,
                    nodes,
                    answersNs == 0);
        }
        node.lead(bus, epoch, cycle, startNs, number);
        for (int page = 0; page < trigger.pages(); page++) {
            if (!node.sendTriggerPage(trigger.writePage(page, frame), nowNs)) {
                loseCycle();
                return;
            }
        }
        hearing.onTrigger();
        begun = true;
        if (cycle >= nextBeaconCycle) {
            nextBeaconCycle = cycle + BEACON_CYCLES;
            signals.startBeacon();
            enrolment.startSearch();
        }
    }

    private void loseCycle() {
        lostCycles.lazySet(lostCycles.get() + (begun ? 1 : 0));
    }

    /** Returns false for a bad frame. */
    private boolean onRequest(CanFrame segment) {
        int from = Identifier.node(segment.id());
        Segments reader = requests[from];
        if (reader == null) {
            reader = new Segments();
            requests[from] = reader;
        }
        Progress progress = reader.read(segment);
        if (progress == Progress.COMPLETE && !mail.requests.offer(new Mail.Letter(from, reader.message()))) {
            node.station().losses().add(Loss.RECEIVE_OVERRUN, 1);
        }
        return progress != Progress.BROKEN;
    }
}

package dev.cantus.master;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanTransport;
import dev.cantus.node.spi.Node;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Identity;
import dev.cantus.protocol.LeaderPage;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Retime;
import dev.cantus.protocol.Trigger;
import dev.cantus.support.thread.Waiter;

/**
 * The leader on the bus thread: starts each elementary cycle with its trigger, at absolute times, and carries mail
 * between the bus and the broker. It sends only what the planner has checked or admission has proven.
 *
 * <p>A leader that has cause to doubt that it is the only one is on probation for a cycle: it sends that trigger late,
 * and so gives way to one that sends on time.
 */
final class Dispatcher {
    static final int BEACON_CYCLES = 16;

    private final Seat seat;
    private final Node node;
    private final Term term;
    private final BusParameters bus;
    private final int epoch;
    private final int number;
    private final Mail mail;
    private final Trigger trigger;
    private final Trigger rehearsal;
    private final Contention contention;
    private final Enrolment enrolment;
    private final Reception reception;
    private final SignalOutlet signals;
    private final NoticeOutlet notices;
    private final CanFrame frame = new CanFrame();
    private int nodes;
    private int revision;
    private long nextCycle;
    private long nextStartNs;
    private long probationNs;
    private int unconfirmedTriggers;
    private int nextPage;
    private long nextBeaconCycle;
    private boolean begun;
    private boolean stopped;

    /** The first cycle may be past. Cycles before the first trigger do not count as lost. */
    Dispatcher(Seat seat, Node node, Term term, int epoch, int number, int nodes, long firstCycleNs) {
        this.seat = seat;
        this.node = node;
        this.term = term;
        this.bus = term.start().bus();
        this.epoch = epoch;
        this.number = number;
        this.nodes = nodes;
        this.mail = term.mail();
        this.revision = term.revision();
        this.trigger = new Trigger(bus);
        this.rehearsal = new Trigger(bus);
        this.contention = new Contention(bus);
        this.enrolment = new Enrolment(bus, mail);
        this.reception = new Reception(term, node.facade().losses());
        this.signals = new SignalOutlet(this, enrolment, mail);
        this.notices = new NoticeOutlet(this, bus, mail);
        this.nextCycle = term.exchange().nextCycle();
        this.nextStartNs = firstCycleNs;
        this.nextPage = trigger.pages();
    }

    /** For a backup that takes over. It may only have missed the trigger, so it leads in earnest after its second. */
    void beginOnProbation(long delayNs) {
        probationNs = delayNs;
        unconfirmedTriggers = 2;
    }

    void dispatchDue(long nowNs) {
        while (nextPage < trigger.pages() && node.sendTriggerPage(trigger.writePage(nextPage, frame), nowNs)) {
            nextPage++;
        }
        while (nowNs >= nextStartNs + probationNs && !stopped) {
            dispatch(nextCycle, nextStartNs, nowNs);
            nextCycle++;
            nextStartNs += bus.cycleNs();
            seat.wakePlanner();
        }
    }

    /** Returns when it must next run. */
    long work(long nowNs) {
        dispatchDue(nowNs);
        if (nextStartNs - nowNs <= Waiter.REHEARSAL_NS) {
            rehearse();
        }
        if (signals.has(0)) {
            node.ams().add(signals);
        }
        if (notices.has(0)) {
            node.ams().add(notices);
        }
        return nextStartNs + probationNs;
    }

    void onFrame(CanFrame seen, long endNs) {
        if (Identifier.priority(seen.id()) == Priority.JOIN
                && Identifier.node(seen.id()) == Identifier.ANONYMOUS
                && seen.length() == 0) {
            enrolment.onAnswer(Identifier.tag(seen.id()), cycleAt(endNs - 1));
            seat.wakePlanner();
        } else if (reception.onFrame(seen)) {
            seat.wakePlanner();
        }
    }

    /** Its node has acted on its trigger, so no other came first. */
    void onOwnTrigger(long cycle) {
        term.hearing().onTriggerSeen(cycle);
        if (term.start().timetable().rules().backups() > 0) {
            seat.wakePlanner();
        }
        if (unconfirmedTriggers > 0 && --unconfirmedTriggers == 0) {
            seat.tell(new Tidings.TookOver(term));
        }
        probationNs = unconfirmedTriggers == 0 ? 0 : probationNs;
    }

    /** Silences its outlets, which the node may still hold. */
    void stop() {
        stopped = true;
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
        return !stopped && unconfirmedTriggers == 0 && !enrolment.isListening(cycle());
    }

    void onAssigned(int assigned) {
        nodes = assigned == Identifier.ANONYMOUS ? nodes : Math.max(nodes, assigned + 1);
    }

    private void dispatch(long cycle, long startNs, long nowNs) {
        Agenda agenda = term.exchange().claim();
        CyclePlan plan = agenda.plan(cycle);
        String dissent = term.exchange().dissent();
        if (!dissent.isEmpty() || !agenda.twinAgrees(cycle, plan)) {
            seat.stepDown(dissent.isEmpty() ? "its two planners disagree on a trigger" : dissent);
            return;
        }
        revision = plan.verdict() != LeaderPage.NONE ? LeaderPage.revision(plan.verdict()) : revision;
        write(trigger, cycle, plan);
        long latenessNs = nowNs - startNs;
        long openNs = latenessNs + trigger.durationNs();
        if (openNs > plan.hardStartNs() || node.isSendingTrigger()) {
            loseCycle(plan);
            return;
        }
        trigger.setTimes(latenessNs, plan.hardStartNs());
        if (!bus.abortable()) {
            long answersNs = enrolment.isListening(cycle) && plan.retime() == Retime.NONE
                    ? Identity.MAX_ANSWERS * bus.frameNs(0)
                    : 0;
            // A backup that missed this trigger sends another, which must not eat into the time to drain.
            long latestOpenNs = Math.max(openNs, plan.budget().takeoverReserveNs() + trigger.durationNs());
            contention.share(
                    trigger,
                    latestOpenNs,
                    plan.hardStartNs(),
                    plan.drainReserveNs() + plan.supportNs() + answersNs,
                    nodes,
                    answersNs == 0);
        }
        node.lead(bus, epoch, cycle, startNs, number);
        for (nextPage = 0; nextPage < Math.min(trigger.pages(), CanTransport.MIN_QUEUE_FRAMES); nextPage++) {
            if (!node.sendTriggerPage(trigger.writePage(nextPage, frame), nowNs)) {
                loseCycle(plan);
                return;
            }
        }
        term.hearing().onTrigger();
        seat.tally().cycles.lazySet(seat.tally().cycles.get() + 1);
        begun = true;
        if (cycle >= nextBeaconCycle) {
            nextBeaconCycle = cycle + BEACON_CYCLES;
            signals.startBeacon();
            enrolment.startSearch();
        }
    }

    /** Writes the next trigger for nobody, which changes nothing but the processor's caches. */
    private void rehearse() {
        Agenda agenda = term.exchange().peek();
        if (nextCycle < agenda.end()) {
            CyclePlan plan = agenda.plan(nextCycle);
            write(rehearsal, nextCycle, plan);
            rehearsal.setTimes(rehearsal.durationNs(), plan.hardStartNs());
            rehearsal.writePage(0, frame);
        }
    }

    private void write(Trigger trigger, long cycle, CyclePlan plan) {
        trigger.begin(number, cycle);
        for (int i = 0; i < plan.count(); i++) {
            trigger.addSlot(plan.slot(i));
        }
        trigger.setRetime(plan.retime());
        if (plan.verdict() != LeaderPage.NONE) {
            trigger.setLeaderPage(plan.verdict());
        } else if (plan.budget().backups() > 0) {
            long digest = mail.digest.get();
            trigger.setLeaderPage(LeaderPage.between(
                    term.rank(),
                    revision,
                    mail.proposedAfter == revision,
                    digest >> 32 == revision ? digest & 0xFFFFFFFFL : LeaderPage.NO_DIGEST));
        }
    }

    /** A backup has then sent the trigger, unless the bus is down for all. */
    private void loseCycle(CyclePlan plan) {
        nextPage = trigger.pages();
        seat.tally().lostCycles.lazySet(seat.tally().lostCycles.get() + (begun ? 1 : 0));
        if (plan.budget().backups() > 0 && begun) {
            probationNs = Math.min(
                    plan.budget().takeoverReserveNs(),
                    (1 + term.rank()) * plan.budget().takeoverStepNs());
        }
    }
}

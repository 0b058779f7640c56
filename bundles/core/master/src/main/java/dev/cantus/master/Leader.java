package dev.cantus.master;

import dev.cantus.node.spi.LossCounters;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.scheduling.service.MasterState;
import java.util.Set;
import java.util.stream.Collectors;

/** The planner thread's half of a master that leads. */
final class Leader {
    final Term term;
    final Tables tables;
    final Planner planner;
    final Silence silence;
    final Updater updater;
    final Broker broker;

    Leader(Term term, Tables tables, Planner planner, Master.Observer observer, LossCounters losses) {
        this.term = term;
        this.tables = tables;
        this.planner = planner;
        BusParameters bus = term.start().bus();
        this.silence = new Silence(tables.registry(), bus, term.hearing(), observer);
        this.updater = new Updater(tables, planner, term, observer);
        this.broker = new Broker(tables, updater, silence, bus, term.mail(), observer, losses);
        updater.save();
        if (term.start().end() > 0) {
            tables.lastNotices().forEach(term.mail()::post);
        }
    }

    /** Plans ahead, and answers the requests that wait. The bus thread is woken for each piece of mail. */
    void work(Runnable wakeBus) {
        planner.keepAhead();
        while (broker.work()) {
            wakeBus.run();
            planner.keepAhead();
        }
    }

    MasterState overview() {
        Roster roster = tables.registry().roster();
        Set<StreamInfo> silent = roster.streams().stream()
                .map(Roster.Entry::stream)
                .filter(silence::isSilent)
                .collect(Collectors.toSet());
        return new MasterState(roster, planner.timetable(), silent, MasterState.Duty.LEADING, updater.backups());
    }
}

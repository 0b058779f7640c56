package dev.cantus.simulator.analysis;

import dev.cantus.protocol.ChannelClass;
import dev.cantus.protocol.Terms;
import dev.cantus.simulator.CompiledNetwork;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The edits that stretch the periods, intervals and deadlines of hard streams by a factor. */
record PeriodStretcher(NetworkVariant base, int factor) {
    List<CompiledNetwork.RequestedStream> heaviestFirst() {
        return base.original().streams().stream()
                .filter(stream -> base.terms(stream).channelClass() == ChannelClass.HRT)
                .sorted(Comparator.comparingDouble(this::load).reversed())
                .toList();
    }

    List<CompiledNetwork.RequestedStream> refusedFirst() {
        return heaviestFirst().stream()
                .sorted(Comparator.comparing(
                        stream -> base.original().refusal(stream).isEmpty()))
                .toList();
    }

    Map<String, Terms> all() {
        return of(heaviestFirst());
    }

    Map<String, Terms> of(List<CompiledNetwork.RequestedStream> streams) {
        Map<String, Terms> edits = new HashMap<>();
        streams.forEach(stream -> edits.put(stream.channel().subject(), slowed(base.terms(stream))));
        return edits;
    }

    private double load(CompiledNetwork.RequestedStream stream) {
        Terms terms = base.terms(stream);
        long apartNs = terms instanceof Terms.Periodic t ? t.periodNs() : ((Terms.Sporadic) terms).minIntervalNs();
        return (double) base.bus().frameNs(terms.bytes()) / apartNs;
    }

    private Terms slowed(Terms terms) {
        if (terms instanceof Terms.Periodic t) {
            return new Terms.Periodic(
                    t.bytes(), stretched(t.periodNs()), stretched(t.deadlineNs()), t.phaseNs(), t.priority());
        }
        Terms.Sporadic t = (Terms.Sporadic) terms;
        return new Terms.Sporadic(t.bytes(), stretched(t.minIntervalNs()), stretched(t.deadlineNs()));
    }

    private long stretched(long ns) {
        return Math.min(factor * ns, Terms.MAX_TIME_NS);
    }
}

package dev.cantus.node.guardian;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.HeldStream;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Progress;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.control.ControlCodec;
import dev.cantus.protocol.control.ControlTag;
import dev.cantus.protocol.control.ControlWord;
import dev.cantus.protocol.control.Identity;
import dev.cantus.protocol.control.Segments;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the master has granted the node, as the guardian overhears it: the cycles, a number and the streams. */
final class GrantTable {
    private static final int NONE = -1;

    private final long identity;
    private final BitTiming timing;
    private final Segments notices = new Segments();
    private final BitSet numbers = new BitSet(Identifier.NODES);
    private final List<StreamGrant> streams = new ArrayList<>();
    private final @Nullable StreamGrant[] grantsByTag = new StreamGrant[Identifier.TAGS];
    private @Nullable GuardianClock cycles;
    private @Nullable Roster commission;
    private int epoch = NONE;
    private int newestNumber = NONE;
    private long parameters;
    private boolean heardParameters;

    GrantTable(String name, BitTiming timing) {
        this.identity = Identity.of(name);
        this.timing = timing;
    }

    /** Returns the clock, once a whole beacon has been heard. */
    @Nullable
    GuardianClock cycles() {
        return cycles;
    }

    /** Returns whether the node may use a number. After an assign, its old one holds until it first uses the new. */
    boolean claims(int number) {
        if (number == newestNumber) {
            numbers.clear();
            numbers.set(number);
        }
        return numbers.get(number);
    }

    @Nullable
    StreamGrant grant(int id) {
        StreamGrant grant = grantsByTag[Identifier.tag(id)];
        return grant != null && grant.stream().node() == Identifier.node(id) ? grant : null;
    }

    /** Returns how many sporadic frames the master counts on in a controller that cannot abort them. */
    int burst() {
        int burst = 0;
        for (int i = 0; i < streams.size(); i++) {
            StreamInfo stream = streams.get(i).stream();
            burst = stream.terms() instanceof Terms.Sporadic ? Math.max(burst, stream.slot()) : burst;
        }
        return burst;
    }

    void commission(Roster roster) {
        commission = roster;
        takeUpCommission();
    }

    void lead(BusParameters bus, int ofEpoch, long cycle, long startNs, int number) {
        if (cycles == null || epoch != ofEpoch || !cycles.bus.equals(bus) || Math.abs(cycle - cycles.cycle()) > 1) {
            start(bus, ofEpoch, cycle - 1, startNs - bus.cycleNs());
        }
        requireNonNull(cycles).trigger.expect(number);
        grantNumber(number);
    }

    void advanceTo(long timeNs) {
        if (cycles != null) {
            cycles.advanceTo(timeNs);
        }
    }

    /** Sees each frame on the bus, the node's own too. */
    void onFrame(CanFrame frame, long endNs) {
        int priority = Identifier.priority(frame.id());
        if (!frame.extended() || (priority != Priority.TRIGGER && !Priority.isControl(priority))) {
            return;
        }
        advanceTo(endNs - 1);
        if (cycles != null && priority != Priority.TRIGGER) {
            cycles.onControlFrame();
        } else if (cycles != null && cycles.onTriggerPage(frame, endNs)) {
            for (int i = 0; i < streams.size(); i++) {
                streams.get(i).onTrigger(cycles.cycle(), cycles.trigger.retime());
            }
        }
        int tag = Identifier.tag(frame.id());
        if (priority == Priority.MASTER && ControlTag.isOurVersion(tag)) {
            try {
                if (!ControlTag.isSegment(tag)) {
                    onControlWord(ControlWord.of(frame), ControlWord.word(frame), endNs);
                    if (cycles != null && ControlWord.of(frame) == ControlWord.CLOCK) {
                        cycles.trigger.expect(Identifier.node(frame.id()));
                    }
                } else if (notices.read(frame) == Progress.COMPLETE) {
                    onNotice(ControlCodec.decodeNotice(notices.message()));
                }
            } catch (IllegalArgumentException e) {
                // What makes no sense grants nothing. The node counts it as a bad frame.
            }
        }
    }

    private void onControlWord(@Nullable ControlWord controlWord, long word, long endNs) {
        if (controlWord == ControlWord.PARAMETERS) {
            parameters = word;
            heardParameters = true;
        } else if (controlWord == ControlWord.CLOCK) {
            boolean whole = heardParameters;
            heardParameters = false;
            if (cycles == null || epoch != ControlWord.epoch(word) || !cycles.onBeacon(ControlWord.cycle(word))) {
                cycles = null;
                if (whole) {
                    start(
                            ControlWord.parameters(parameters, timing),
                            ControlWord.epoch(word),
                            ControlWord.cycle(word),
                            endNs);
                }
            }
        } else if (controlWord == ControlWord.ASSIGN && ControlWord.identity(word) == identity) {
            grantNumber(ControlWord.node(word));
        }
    }

    private void onNotice(Notice notice) {
        if (notice instanceof Notice.Described described) {
            describe(described.stream());
        } else if (notice instanceof Notice.Done done && cycles != null) {
            for (HeldStream held : done.held()) {
                held.stream(done.node(), cycles.bus.cycleNs()).ifPresent(this::describe);
            }
        } else if (notice instanceof Notice.Gone gone && gone.tag() < Identifier.TAGS) {
            StreamGrant grant = grantsByTag[gone.tag()];
            if (grant != null && grant.stream().node() == gone.node()) {
                revoke(grant);
            }
        }
    }

    private void start(BusParameters bus, int ofEpoch, long cycle, long startNs) {
        cycles = new GuardianClock(bus, cycle, startNs);
        List.copyOf(streams).forEach(this::revoke);
        if (epoch != ofEpoch) {
            epoch = ofEpoch;
            numbers.clear();
            newestNumber = NONE;
        }
        takeUpCommission();
    }

    private void takeUpCommission() {
        Roster roster = commission;
        if (roster == null || cycles == null || roster.epoch() != epoch) {
            return;
        }
        for (int number = 0; number < roster.nodes().size(); number++) {
            if (roster.nodes().get(number).identity() == identity) {
                grantNumber(number);
            }
        }
        roster.streams().forEach(entry -> describe(entry.stream()));
    }

    private void grantNumber(int number) {
        if (number != Identifier.ANONYMOUS) {
            numbers.set(number);
            newestNumber = number;
        }
    }

    private void describe(StreamInfo stream) {
        if (cycles == null) {
            return;
        }
        if (!numbers.get(stream.node())) {
            // A slot that is given to another node shows that the notice of its old stream's end was lost.
            for (int i = streams.size() - 1; stream.terms() instanceof Terms.Periodic && i >= 0; i--) {
                if (streams.get(i).holdsSlot(stream.slot())) {
                    revoke(streams.get(i));
                }
            }
            return;
        }
        StreamGrant grant = grantsByTag[stream.tag()];
        if (grant != null && grant.stream().isSameStreamAs(stream)) {
            grant.renew(stream, cycles.bus.cycleNs());
            return;
        }
        streams.remove(grant);
        grant = new StreamGrant(stream, cycles.bus.cycleNs());
        grantsByTag[stream.tag()] = grant;
        streams.add(grant);
    }

    private void revoke(StreamGrant grant) {
        streams.remove(grant);
        grantsByTag[grant.stream().tag()] = null;
    }
}

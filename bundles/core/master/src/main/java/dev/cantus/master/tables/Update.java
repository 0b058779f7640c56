package dev.cantus.master.tables;

import dev.cantus.can.CanController;
import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Terms;
import dev.cantus.scheduling.analysis.budget.DeviceTraffic;
import dev.cantus.scheduling.analysis.packing.FallbackPolicy;
import java.util.List;

/**
 * A change of the tables. Every master applies the same updates in the same order, and from the leader's verdict alone
 * comes to the same rows, so backups need not repeat the admission.
 */
public sealed interface Update {
    /** A node gets a number. */
    record Enrol(long identity) implements Update {}

    /** A node has said hello. If it has another controller than before, its hard streams are proven again. */
    record Name(int node, String name, boolean leased, CanController controller) implements Update {}

    /** A subject gets its tag. */
    record Bind(String subject) implements Update {}

    /**
     * A stream starts, or gets new times.
     *
     * @param asked what its publisher has asked for, which differs from what is wanted when an operator wants that
     */
    record Admit(int node, Announcement wanted, Announcement asked) implements Update {
        boolean isOperators() {
            return !asked.equals(wanted);
        }
    }

    /** The master itself gives a periodic stream another deadline or phase, for the sake of a sequence. Its period stays. */
    record Place(int node, int tag, long deadlineNs, long phaseNs) implements Update {
        public Terms applyTo(Terms.Periodic now) {
            return new Terms.Periodic(now.bytes(), now.periodNs(), deadlineNs, phaseNs, now.priority());
        }
    }

    record Remove(int node, int tag, Notice.Gone.Why why) implements Update {}

    /** The fingerprint tells one version of a policy from another. */
    record Policy(String name, long fingerprint) implements Update {
        public static final Policy FALLBACK = new Policy(FallbackPolicy.POLICY.name(), 0);
    }

    /** The plain devices on the bus are these. */
    record DeclareDevices(DeviceTraffic devices) implements Update {}

    /** The device that joined as one node becomes another, whose own device has gone. With no other, the number is free. */
    record Replace(int node, int successor) implements Update {
        public static Replace forgetting(int node) {
            return new Replace(node, node);
        }
    }

    /** Tags that no node uses are free again. */
    record Unbind(List<Integer> tags) implements Update {}

    /**
     * Enrolments, names, bindings and new streams that are granted or refused together. They take free tags first, which
     * a master of release 1.0 would not.
     */
    record Group(List<Member> members) implements Update {
        public static final int MAX_MEMBERS = 24;

        /** The phase is that of a periodic stream, in cycles. */
        public record Member(Update update, int phase) {}
    }
}

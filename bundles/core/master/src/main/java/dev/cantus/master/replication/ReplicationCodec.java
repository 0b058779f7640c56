package dev.cantus.master.replication;

import dev.cantus.can.CanController;
import dev.cantus.master.tables.Update;
import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.WireReader;
import dev.cantus.protocol.WireWriter;
import dev.cantus.scheduling.analysis.budget.BusRules;
import dev.cantus.scheduling.analysis.budget.DeviceTraffic;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.zip.CRC32;

/** Transfers as bytes: a kind, the fields, and a checksum, since the parts of two could otherwise be joined. */
final class ReplicationCodec {
    private static final int STATE = 0;
    private static final int ENROL = 1;
    private static final int NAME = 2;
    private static final int BIND = 3;
    private static final int ADMIT = 4;
    private static final int REMOVE = 5;
    private static final int POLICY = 6;
    private static final int DEVICES = 7;
    private static final int REPLACE = 8;
    private static final int UNBIND = 9;
    private static final int GROUP = 10;
    private static final int PLACE = 11;

    private ReplicationCodec() {}

    static byte[] encode(ReplicationMessage transfer) {
        WireWriter out = new WireWriter();
        if (transfer instanceof ReplicationMessage.State state) {
            out.number(state.revision())
                    .number(STATE)
                    .roster(state.roster())
                    .text(state.policy().name())
                    .number(state.policy().fingerprint());
            out.number(state.hardWindowLimitNs() == BusRules.NO_LIMIT ? 0 : state.hardWindowLimitNs() + 1)
                    .number(state.backups());
            devices(out, state.devices())
                    .number(state.hardWindowNs())
                    .number(state.cycle())
                    .number(state.releases().size());
            new TreeMap<>(state.releases())
                    .forEach((slot, release) -> out.number(slot).number(release));
            out.rosterAdditions(state.roster());
        } else {
            ReplicationMessage.Proposal proposal = (ReplicationMessage.Proposal) transfer;
            update(out.number(proposal.revision()), proposal.update());
        }
        byte[] bytes = out.toBytes();
        return ByteBuffer.allocate(bytes.length + Integer.BYTES)
                .put(bytes)
                .putInt(checksum(bytes, bytes.length))
                .array();
    }

    /** Throws IllegalArgumentException if the bytes are no transfer. */
    static ReplicationMessage decode(byte[] bytes) {
        int end = bytes.length - Integer.BYTES;
        if (end < 0 || ByteBuffer.wrap(bytes).getInt(end) != checksum(bytes, end)) {
            throw new IllegalArgumentException("the checksum is wrong");
        }
        WireReader in = new WireReader(Arrays.copyOf(bytes, end));
        int revision = in.integer();
        int kind = in.integer();
        if (kind != STATE) {
            return new ReplicationMessage.Proposal(revision, update(kind, in));
        }
        Roster roster = in.roster();
        Update.Policy policy = new Update.Policy(in.text(), in.number());
        long limitNs = limit(in.number());
        int backups = in.integer();
        DeviceTraffic devices = devices(in);
        long hardWindowNs = in.number();
        long cycle = in.number();
        Map<Integer, Long> releases = in.list(() -> Map.entry(in.integer(), in.number())).stream()
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue, Math::max));
        return new ReplicationMessage.State(
                revision, in.rosterAdditions(roster), policy, limitNs, backups, devices, hardWindowNs, cycle, releases);
    }

    private static Update.Group.Member member(WireReader in) {
        int kind = in.integer();
        if (kind > ADMIT) {
            throw new IllegalArgumentException("no group has an update of kind " + kind);
        }
        return new Update.Group.Member(update(kind, in), in.integer());
    }

    private static void update(WireWriter out, Update update) {
        if (update instanceof Update.Enrol u) {
            out.number(ENROL).number(u.identity());
        } else if (update instanceof Update.Name u) {
            out.number(NAME)
                    .number(u.node())
                    .text(u.name())
                    .number(u.leased() ? 1 : 0)
                    .controller(u.controller());
        } else if (update instanceof Update.Bind u) {
            out.number(BIND).text(u.subject());
        } else if (update instanceof Update.Admit u) {
            boolean same = u.asked().equals(u.wanted());
            out.number(ADMIT).number(u.node()).announcement(u.wanted()).number(same ? 0 : 1);
            if (!same) {
                out.announcement(u.asked());
            }
        } else if (update instanceof Update.Place u) {
            out.number(PLACE)
                    .number(u.node())
                    .number(u.tag())
                    .time(u.deadlineNs())
                    .time(u.phaseNs() < 0 ? 0 : u.phaseNs() + 1000);
        } else if (update instanceof Update.Remove u) {
            out.number(REMOVE).number(u.node()).number(u.tag()).why(u.why());
        } else if (update instanceof Update.Policy u) {
            out.number(POLICY).text(u.name()).number(u.fingerprint());
        } else if (update instanceof Update.DeclareDevices u) {
            devices(out.number(DEVICES), u.devices());
        } else if (update instanceof Update.Replace u) {
            out.number(REPLACE).number(u.node()).number(u.successor());
        } else if (update instanceof Update.Unbind u) {
            out.number(UNBIND).ascending(u.tags());
        } else if (update instanceof Update.Group u) {
            out.number(GROUP).number(u.members().size());
            u.members().forEach(member -> {
                update(out, member.update());
                out.number(member.phase());
            });
        }
    }

    private static Update update(int kind, WireReader in) {
        return switch (kind) {
            case ENROL -> new Update.Enrol(in.number());
            case NAME ->
                new Update.Name(
                        in.integer(),
                        in.text(),
                        in.hasMore() && in.integer() == 1,
                        in.hasMore() ? in.controller() : CanController.BACK_TO_BACK);
            case BIND -> new Update.Bind(in.text());
            case ADMIT -> {
                int node = in.integer();
                Announcement wanted = in.announcement();
                yield new Update.Admit(node, wanted, in.integer() == 0 ? wanted : in.announcement());
            }
            case PLACE ->
                new Update.Place(
                        in.integer(), in.integer(), in.time(), Math.max(Terms.Periodic.OPEN_PHASE, in.time() - 1000));
            case REMOVE -> new Update.Remove(in.integer(), in.integer(), in.why());
            case POLICY -> new Update.Policy(in.text(), in.number());
            case DEVICES -> new Update.DeclareDevices(devices(in));
            case REPLACE -> new Update.Replace(in.integer(), in.integer());
            case UNBIND -> new Update.Unbind(in.ascending());
            case GROUP -> new Update.Group(in.list(() -> member(in)));
            default -> throw new IllegalArgumentException("unknown update " + kind);
        };
    }

    private static WireWriter devices(WireWriter out, DeviceTraffic devices) {
        out.number(devices.frames().size());
        devices.frames()
                .forEach(frame -> out.text(frame.name())
                        .number(frame.id())
                        .number(frame.extended() ? 1 : 0)
                        .number(frame.costNs())
                        .number(frame.periodNs()));
        return out.number(devices.eventsPerCycle());
    }

    private static DeviceTraffic devices(WireReader in) {
        return new DeviceTraffic(
                in.list(() ->
                        new DeviceTraffic.Frame(in.text(), in.integer(), in.integer() == 1, in.number(), in.number())),
                in.integer());
    }

    private static long limit(long encoded) {
        return encoded == 0 ? BusRules.NO_LIMIT : encoded - 1;
    }

    private static int checksum(byte[] bytes, int length) {
        CRC32 crc = new CRC32();
        crc.update(bytes, 0, length);
        return (int) crc.getValue();
    }
}

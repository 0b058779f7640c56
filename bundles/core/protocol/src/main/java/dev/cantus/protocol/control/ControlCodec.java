package dev.cantus.protocol.control;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cantus.can.CanController;
import dev.cantus.protocol.DirectoryPage;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.WireReader;
import dev.cantus.protocol.WireWriter;
import java.util.List;

/**
 * Requests and notices as bytes: a kind, then the fields. A reader ignores what follows the fields that it knows, which
 * is where FD pads and where a later version may add.
 */
public final class ControlCodec {
    private static final int HELLO = 1;
    private static final int SUBSCRIBE = 2;
    private static final int ANNOUNCE = 3;
    private static final int WITHDRAW = 4;
    private static final int CHANGE = 5;
    private static final int REMOVE = 6;
    private static final int REPLACE = 7;
    private static final int HOLDS = 8;
    private static final int RESTORE = 9;
    private static final int RESTORE_POLICY = 10;
    private static final int FORGET_NODE = 11;
    private static final int FORGET_SUBJECT = 12;
    private static final int BROWSE = 13;
    private static final int SUBSCRIPTIONS = 14;
    private static final int PREVIEW = 15;

    private static final int DESCRIBED = 1;
    private static final int GONE = 2;
    private static final int DONE = 3;
    private static final int REFUSED = 4;
    private static final int PART = 5;
    private static final int CENSUS = 6;

    private static final int LEASED = 1;
    private static final int DECLARES_CONTROLLER = 2;

    private static final int MAX_REASON_BYTES = 400;

    private ControlCodec() {}

    public static byte[] encode(int id, Request request) {
        WireWriter out = new WireWriter();
        if (request instanceof Request.Hello hello) {
            out.number(HELLO).number(id).text(hello.name());
            boolean declares = !hello.controller().equals(CanController.BACK_TO_BACK);
            if (hello.leased() || declares) {
                out.number((hello.leased() ? LEASED : 0) | (declares ? DECLARES_CONTROLLER : 0));
            }
            if (declares) {
                out.controller(hello.controller());
            }
        } else if (request instanceof Request.Subscribe subscribe) {
            out.number(SUBSCRIBE).number(id).text(subscribe.subject());
        } else if (request instanceof Request.Announce announce) {
            out.number(ANNOUNCE).number(id).announcement(announce.announcement());
        } else if (request instanceof Request.Change change) {
            write(change, out.number(CHANGE).number(id));
        } else if (request instanceof Request.Remove remove) {
            out.number(REMOVE).number(id).target(remove.target());
        } else if (request instanceof Request.Replace replace) {
            out.number(REPLACE).number(id).text(replace.node()).text(replace.successor());
        } else if (request instanceof Request.Holds holds) {
            out.number(HOLDS)
                    .number(id)
                    .number(holds.census())
                    .number(holds.last() ? 1 : 0)
                    .ascending(holds.tags());
        } else if (request instanceof Request.Restore restore) {
            out.number(RESTORE)
                    .number(id)
                    .number(restore.identity())
                    .announcement(restore.asked())
                    .time(restore.intervalNs())
                    .time(restore.deadlineNs());
        } else if (request instanceof Request.RestorePolicy restore) {
            out.number(RESTORE_POLICY).number(id).text(restore.name());
        } else if (request instanceof Request.ForgetNode forget) {
            out.number(FORGET_NODE).number(id).text(forget.name());
        } else if (request instanceof Request.ForgetSubject forget) {
            out.number(FORGET_SUBJECT).number(id).text(forget.subject());
        } else if (request instanceof Request.Browse browse) {
            out.number(BROWSE)
                    .number(id)
                    .text(browse.prefix())
                    .number(browse.edition())
                    .number(browse.version());
        } else if (request instanceof Request.Subscriptions report) {
            out.number(SUBSCRIPTIONS).number(id).number(report.entries().size());
            report.entries()
                    .forEach(entry -> out.number(entry.tag())
                            .number(entry.subscribed() ? 1 : 0)
                            .text(entry.layout()));
        } else if (request instanceof Request.Preview preview) {
            out.number(PREVIEW).number(id);
            if (preview.request() instanceof Request.Change change) {
                write(change, out.number(CHANGE));
            } else {
                out.number(ANNOUNCE).announcement(((Request.Announce) preview.request()).announcement());
            }
        } else {
            out.number(WITHDRAW).number(id).number(((Request.Withdraw) request).tag());
        }
        return out.toBytes();
    }

    /** Throws IllegalArgumentException if the bytes are no request. */
    public static Request.Numbered decodeRequest(byte[] message) {
        WireReader in = new WireReader(message);
        int kind = in.integer();
        int id = in.integer();
        return new Request.Numbered(id, request(kind, in));
    }

    /** Returns the id of a request that is otherwise malformed, or throws IllegalArgumentException if it has none. */
    public static int requestId(byte[] message) {
        WireReader in = new WireReader(message);
        in.number();
        return in.integer();
    }

    public static byte[] encode(Notice notice) {
        WireWriter out = new WireWriter();
        if (notice instanceof Notice.Described described) {
            out.number(DESCRIBED).stream(described.stream());
        } else if (notice instanceof Notice.Gone gone) {
            out.number(GONE).number(gone.node()).number(gone.tag()).why(gone.why());
        } else if (notice instanceof Notice.Part part) {
            out.number(PART).number(part.index()).number(part.count()).bytes(part.bytes());
        } else if (notice instanceof Notice.Done done) {
            out.number(DONE)
                    .number(done.node())
                    .number(done.requestId())
                    .number(done.subjectTag())
                    .number(done.streams());
            DirectoryPage page = done.page();
            if (!done.held().isEmpty() || page != null) {
                out.number(done.held().size());
                done.held().forEach(out::held);
            }
            if (page != null) {
                DirectoryCodec.write(page, out);
            }
        } else if (notice instanceof Notice.Census census) {
            out.number(CENSUS).number(census.number());
        } else {
            Notice.Refused refused = (Notice.Refused) notice;
            out.number(REFUSED)
                    .number(refused.node())
                    .number(refused.requestId())
                    .text(shortened(refused.reason()));
        }
        return out.toBytes();
    }

    /** Throws IllegalArgumentException if the bytes are no notice. */
    public static Notice decodeNotice(byte[] message) {
        WireReader in = new WireReader(message);
        int kind = in.integer();
        return switch (kind) {
            case DESCRIBED -> new Notice.Described(in.stream());
            case GONE -> new Notice.Gone(in.integer(), in.integer(), in.why());
            case PART -> new Notice.Part(in.integer(), in.integer(), in.bytes());
            case DONE ->
                new Notice.Done(
                        in.integer(),
                        in.integer(),
                        in.integer(),
                        in.integer(),
                        in.hasMore() ? in.list(in::held) : List.of(),
                        DirectoryCodec.read(in));
            case CENSUS -> new Notice.Census(in.number());
            case REFUSED -> new Notice.Refused(in.integer(), in.integer(), in.text());
            default -> throw new IllegalArgumentException("unknown notice " + kind);
        };
    }

    private static Request request(int kind, WireReader in) {
        return switch (kind) {
            case HELLO -> hello(in);
            case SUBSCRIBE -> new Request.Subscribe(in.text());
            case ANNOUNCE -> new Request.Announce(in.announcement());
            case WITHDRAW -> new Request.Withdraw(in.integer());
            case CHANGE -> new Request.Change(in.target(), in.time(), in.time());
            case REMOVE -> new Request.Remove(in.target());
            case REPLACE -> new Request.Replace(in.text(), in.text());
            case HOLDS -> new Request.Holds(in.number(), in.number() == 1, in.ascending());
            case RESTORE -> new Request.Restore(in.number(), in.announcement(), in.time(), in.time());
            case RESTORE_POLICY -> new Request.RestorePolicy(in.text());
            case FORGET_NODE -> new Request.ForgetNode(in.text());
            case FORGET_SUBJECT -> new Request.ForgetSubject(in.text());
            case BROWSE -> new Request.Browse(in.text(), in.number(), in.number());
            case SUBSCRIPTIONS ->
                new Request.Subscriptions(
                        in.list(() -> new Request.Subscriptions.Entry(in.integer(), in.number() == 1, in.text())));
            case PREVIEW -> new Request.Preview(request(in.integer(), in));
            default -> throw new IllegalArgumentException("unknown request " + kind);
        };
    }

    private static void write(Request.Change change, WireWriter out) {
        out.target(change.target()).time(change.intervalNs()).time(change.deadlineNs());
    }

    private static Request.Hello hello(WireReader in) {
        String name = in.text();
        long flags = in.hasMore() ? in.number() : 0;
        return new Request.Hello(
                name,
                (flags & LEASED) != 0,
                (flags & DECLARES_CONTROLLER) != 0 ? in.controller() : CanController.BACK_TO_BACK);
    }

    private static String shortened(String reason) {
        byte[] bytes = reason.getBytes(UTF_8);
        return bytes.length <= MAX_REASON_BYTES ? reason : new String(bytes, 0, MAX_REASON_BYTES, UTF_8) + "...";
    }
}

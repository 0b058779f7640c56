package dev.cantus.protocol.control;

import dev.cantus.protocol.DirectoryPage;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.WireReader;
import dev.cantus.protocol.WireWriter;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Pages of the directory as bytes. Each row has its length before it, so that a reader can skip a kind that it does not know. */
public final class DirectoryCodec {
    private static final int NODE = 1;
    private static final int SUBJECT = 2;
    private static final int PUBLISHED = 3;
    private static final int SUBSCRIBED = 4;
    private static final int REMOVED = 5;
    private static final List<DirectoryPage.Extent> EXTENTS = List.of(
            DirectoryPage.Extent.NAME,
            DirectoryPage.Extent.PART,
            DirectoryPage.Extent.STREAMS,
            DirectoryPage.Extent.WHOLE);

    private DirectoryCodec() {}

    public static byte[] encode(DirectoryPage.Row row) {
        WireWriter out = new WireWriter();
        if (row instanceof DirectoryPage.NodeName node) {
            out.number(NODE).number(node.node()).text(node.name());
        } else if (row instanceof DirectoryPage.SubjectName subject) {
            out.number(SUBJECT).number(subject.tag()).text(subject.subject());
        } else if (row instanceof DirectoryPage.Published published) {
            out.number(PUBLISHED).stream(published.stream());
        } else if (row instanceof DirectoryPage.Subscribed subscribed) {
            out.number(SUBSCRIBED)
                    .number(subscribed.node())
                    .number(subscribed.tag())
                    .text(subscribed.layout());
        } else {
            out.number(REMOVED).number(row.key());
        }
        return out.toBytes();
    }

    static void write(DirectoryPage page, WireWriter out) {
        out.number(EXTENTS.indexOf(page.extent()) + 1L)
                .number(page.edition())
                .number(page.version())
                .number(page.rows().size());
        page.rows().forEach(row -> out.bytes(ByteBuffer.wrap(encode(row))));
    }

    /** Returns null where a message ends, or has padding or something of a later release instead. */
    static @Nullable DirectoryPage read(WireReader in) {
        long extent = in.hasMore() ? in.number() : 0;
        if (extent < 1 || extent > EXTENTS.size()) {
            return null;
        }
        return new DirectoryPage(
                EXTENTS.get((int) extent - 1),
                in.number(),
                in.number(),
                in.list(in::bytes).stream()
                        .flatMap(bytes -> row(bytes).stream())
                        .toList());
    }

    private static Optional<DirectoryPage.Row> row(ByteBuffer slice) {
        byte[] bytes = new byte[slice.remaining()];
        slice.get(bytes);
        WireReader in = new WireReader(bytes);
        return switch (in.integer()) {
            case NODE -> Optional.of(new DirectoryPage.NodeName(below(Identifier.NODES, in), in.text()));
            case SUBJECT -> Optional.of(new DirectoryPage.SubjectName(below(Identifier.TAGS, in), in.text()));
            case PUBLISHED -> Optional.of(new DirectoryPage.Published(in.stream()));
            case SUBSCRIBED ->
                Optional.of(new DirectoryPage.Subscribed(
                        below(Identifier.NODES, in), below(Identifier.TAGS, in), in.text()));
            case REMOVED -> Optional.of(new DirectoryPage.Removed(in.integer()));
            default -> Optional.empty();
        };
    }

    private static int below(int limit, WireReader in) {
        int number = in.integer();
        if (number >= limit) {
            throw new IllegalArgumentException("a node or tag of the directory is out of range");
        }
        return number;
    }
}

package dev.cantus.management.view;

import dev.cantus.can.CanFrame;
import dev.cantus.protocol.Contexts;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Progress;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.control.ControlCodec;
import dev.cantus.protocol.control.ControlTag;
import dev.cantus.protocol.control.Segments;
import dev.cantus.protocol.directory.Directory;
import dev.cantus.protocol.layout.PayloadLayout;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The last payload on the wire of each subject, whoever sent it. It reads the master's notices too, since the stream of an operator's
 * write has come and gone before any list has it. Not thread-safe.
 */
final class LatestPayloads {
    private static final int NEW_STREAMS_KEPT = 256;

    private record Payload(Contexts contexts, ByteBuffer bytes) {}

    private final Segments notices = new Segments();
    private final Map<Integer, StreamInfo> described = new LinkedHashMap<>();
    private final Map<Integer, Payload> bySubjectTag = new HashMap<>();

    void onFrame(CanFrame frame, StreamIndex streams) {
        int priority = Identifier.priority(frame.id());
        int tag = Identifier.tag(frame.id());
        if (!frame.extended()) {
            return;
        }
        if (Priority.isData(priority)) {
            Optional.ofNullable(described.get(StreamIndex.key(frame)))
                    .or(() -> Optional.ofNullable(streams.entry(frame)).map(Roster.Entry::stream))
                    .ifPresent(stream -> stream.payloadOf(frame)
                            .ifPresent(bytes -> bySubjectTag.put(
                                    stream.subjectTag(), new Payload(stream.contexts(), ByteBuffer.wrap(bytes)))));
        } else if (priority == Priority.MASTER
                && ControlTag.isOurVersion(tag)
                && ControlTag.isSegment(tag)
                && notices.read(frame) == Progress.COMPLETE) {
            onNotice(notices.message());
        }
    }

    /** Returns a subject's values, or null if none were seen. Raw bytes are read with the subject's fields. */
    @Nullable
    Map<String, Object> values(Directory.Entry subject) {
        Payload last = bySubjectTag.get(subject.tag());
        return last == null
                ? null
                : PayloadLayout.of(last.contexts)
                        .or(subject::layout)
                        .map(layout -> layout.values(last.bytes))
                        .orElse(null);
    }

    /** The bus has stopped, and may come back with other tags. */
    void clear() {
        described.clear();
        bySubjectTag.clear();
    }

    private void onNotice(byte[] message) {
        try {
            Notice notice = ControlCodec.decodeNotice(message);
            if (notice instanceof Notice.Described news) {
                described.put(StreamIndex.key(news.stream()), news.stream());
            } else if (notice instanceof Notice.Gone gone) {
                described.remove(Identifier.of(0, gone.node(), gone.tag()));
            }
        } catch (IllegalArgumentException badFrame) {
            // The node counts it.
        }
        if (described.size() > NEW_STREAMS_KEPT) {
            described.remove(described.keySet().iterator().next());
        }
    }
}

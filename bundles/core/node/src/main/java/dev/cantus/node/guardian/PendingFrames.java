package dev.cantus.node.guardian;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanTransport;
import dev.cantus.protocol.Identifier;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The frames that the guardian has let into the controller. The entries are reused. */
final class PendingFrames {
    static final class Held {
        int token;
        int priority;
        int length;
        long cycle;

        @Nullable
        StreamGrant grant;
    }

    private final List<Held> frames = new ArrayList<>();
    private final Deque<Held> spare = new ArrayDeque<>();

    PendingFrames() {
        Stream.generate(Held::new).limit(CanTransport.MIN_QUEUE_FRAMES).forEach(spare::add);
    }

    int size() {
        return frames.size();
    }

    Held get(int index) {
        return frames.get(index);
    }

    void add(CanFrame frame, int token, long cycle, @Nullable StreamGrant grant) {
        Held held = spare.isEmpty() ? new Held() : spare.remove();
        held.token = token;
        held.priority = Identifier.priority(frame.id());
        held.length = frame.length();
        held.cycle = cycle;
        held.grant = grant;
        frames.add(held);
    }

    /** Returns the oldest entry with a token, which is valid until the next {@link #add}, or null if there is none. */
    @Nullable
    Held remove(int token) {
        for (int i = 0; i < frames.size(); i++) {
            if (frames.get(i).token == token) {
                spare.add(frames.get(i));
                return frames.remove(i);
            }
        }
        return null;
    }

    int count(IntPredicate priorities) {
        int count = 0;
        for (int i = 0; i < frames.size(); i++) {
            count += priorities.test(frames.get(i).priority) ? 1 : 0;
        }
        return count;
    }
}

package dev.cantus.node.spi;

import dev.cantus.supervision.Problem;
import java.util.List;
import java.util.function.Consumer;

/** What is wrong with a node as a whole: it is isolated, shares its number, or is out of step. It is for any thread. */
public interface NodeHealth {

    boolean isolated();

    /** Returns how many frames the guardian has blocked. The node's {@link LossCounters} have them by cause. */
    long blockedFrames();

    /** Returns what is wrong now. Each cause starts with the node's name. */
    List<Problem> problems();

    default List<String> warnings() {
        return problems().stream().map(Problem::cause).toList();
    }

    /** Has a listener told, on the delivery thread, of each warning and of its end. */
    void listen(Consumer<String> listener);

    /** Ends an isolation before its time. */
    void readmit();
}

package dev.cantus.channels;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.api.Fault;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

class SerialHandlerExecutorTest {
    @Test
    void aThreadThatCannotStartDelaysTheHandlersAndLosesNothing() {
        AtomicBoolean exhausted = new AtomicBoolean(true);
        Executor threads = work -> {
            if (exhausted.get()) {
                throw new OutOfMemoryError("unable to create native thread");
            }
            work.run();
        };
        List<Fault> handled = new ArrayList<>();
        var executor = new SerialHandlerExecutor("speed", threads, handled::add, () -> null);
        Fault first = new Fault.Refused("speed", "first");
        Fault second = new Fault.Refused("speed", "second");

        executor.report(first);
        assertThat(handled).isEmpty();
        exhausted.set(false);
        executor.report(second);

        assertThat(handled).containsExactly(first, second);
    }
}

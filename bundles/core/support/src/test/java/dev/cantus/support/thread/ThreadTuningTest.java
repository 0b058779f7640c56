package dev.cantus.support.thread;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ThreadTuningTest {
    private static final Path THREAD = Path.of("/proc/thread-self");
    private static final String FIFO = "1";

    private final List<String> warnings = new CopyOnWriteArrayList<>();

    @BeforeEach
    void needLinux() {
        assumeTrue(Files.exists(THREAD), "needs Linux");
    }

    @Test
    void onlyTheCallingThreadIsPinned() throws Exception {
        String before = allowedCpus();
        String first = before.split("\\D", -1)[0];

        assertThat(tuned(
                        new ThreadTuning(WaitStrategy.SLEEP, ThreadTuning.NO_PRIORITY, Integer.parseInt(first)),
                        ThreadTuningTest::allowedCpus))
                .isEqualTo(first);

        assertThat(allowedCpus()).isEqualTo(before);
        assertThat(warnings).isEmpty();
    }

    @Test
    void aProcessorThatIsNotThereIsAWarning() throws Exception {
        assertThat(tuned(
                        new ThreadTuning(WaitStrategy.SLEEP, ThreadTuning.NO_PRIORITY, ThreadTuning.MAX_CPU),
                        ThreadTuningTest::allowedCpus))
                .isEqualTo(allowedCpus());

        assertThat(warnings).singleElement().asString().startsWith("is not pinned to cpu 4095: ");
    }

    @Test
    void aPriorityIsEitherGrantedToThatThreadOrAWarning() throws Exception {
        String policy = tuned(new ThreadTuning(WaitStrategy.SLEEP, 10, ThreadTuning.ANY_CPU), ThreadTuningTest::policy);

        assertThat(warnings).hasSize(policy.equals(FIFO) ? 0 : 1).allMatch(warning -> warning.contains("LimitRTPRIO"));
        assertThat(policy()).isNotEqualTo(FIFO);
    }

    private String tuned(ThreadTuning tuning, Callable<String> look) throws Exception {
        FutureTask<String> task = new FutureTask<>(() -> {
            var unused = tuning.apply(warnings::add);
            return look.call();
        });
        new Thread(task).start();
        return task.get();
    }

    private static String allowedCpus() throws IOException {
        return Files.readString(THREAD.resolve("status")).replaceAll("(?s).*Cpus_allowed_list:\\s*(\\S+).*", "$1");
    }

    /** It is the 39th field after the thread's name. */
    private static String policy() throws IOException {
        return Files.readString(THREAD.resolve("stat")).replaceAll(".*\\) ", "").split(" ", -1)[38];
    }
}

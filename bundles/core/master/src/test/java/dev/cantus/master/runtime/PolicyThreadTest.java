package dev.cantus.master.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cantus.master.planning.PolicyRunner;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(30)
class PolicyThreadTest {
    private static final Duration AMPLE = Duration.ofSeconds(20);

    private final PolicyThread policyThread = new PolicyThread("guest");

    @AfterEach
    void close() {
        policyThread.close();
    }

    @Test
    void anExceptionThatCannotEvenDescribeItselfIsAFailure() {
        class Speechless extends RuntimeException {
            @Override
            public String getMessage() {
                throw new IllegalStateException();
            }
        }

        assertThatThrownBy(() -> policyThread.run(
                        () -> {
                            throw new Speechless();
                        },
                        AMPLE))
                .isInstanceOf(PolicyRunner.Failure.class)
                .hasNoCause();
    }

    @Test
    void eightStuckThreadsExhaustItUntilTheyEnd() throws Exception {
        var gate = new Semaphore(0);
        try {
            while (gate.getQueueLength() < 8) {
                assertThatThrownBy(() -> policyThread.run(
                                () -> {
                                    gate.acquireUninterruptibly();
                                    return "late";
                                },
                                Duration.ofMillis(100)))
                        .hasMessage("it took over 100 ms");
            }

            assertThat(policyThread.isExhausted()).isTrue();
            assertThat(policyThread.run(() -> "still served", AMPLE)).isEqualTo("still served");
        } finally {
            gate.release(100);
        }
        while (policyThread.isExhausted()) {
            Thread.sleep(10);
        }
    }
}

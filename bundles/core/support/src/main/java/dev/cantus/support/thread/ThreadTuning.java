package dev.cantus.support.thread;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * How a bus thread is to keep time.
 *
 * @param priority its real-time priority from 1 to 99, or {@link #NO_PRIORITY}
 * @param cpu the processor that it is pinned to, or {@link #ANY_CPU}
 */
public record ThreadTuning(WaitStrategy waiting, int priority, int cpu) {
    public static final int NO_PRIORITY = 0;
    public static final int MAX_PRIORITY = 99;
    public static final int ANY_CPU = -1;
    public static final int MAX_CPU = 4095;

    private static final Path THROTTLE = Path.of("/proc/sys/kernel/sched_rt_runtime_us");
    private static final long PATIENCE_S = 5;

    public ThreadTuning {
        if (priority < NO_PRIORITY || priority > MAX_PRIORITY || cpu < ANY_CPU || cpu > MAX_CPU) {
            throw new IllegalArgumentException("a priority is from 1 to 99, and a cpu from 0 to " + MAX_CPU);
        }
    }

    /**
     * Tunes the calling thread, and no other, as far as the host allows, and returns how it is then to wait. Java has no
     * call for any of it, so it goes through Linux's own files and tools.
     *
     * @param warnings hears of what could not be done
     */
    public Waiter apply(Consumer<String> warnings) {
        String thread = threadId();
        try { // By default the kernel lets an ordinary thread's timers slip by 50 us, to save wake-ups.
            Files.writeString(Path.of("/proc", thread, "timerslack_ns"), "1");
        } catch (IOException notLinux) {
            // The thread is then merely later.
        }
        if (cpu == ANY_CPU && priority == NO_PRIORITY) {
            return new Waiter(waiting, false);
        }
        // On another thread, since any that the JVM starts for the tools would inherit this one's tuning.
        return CompletableFuture.supplyAsync(
                        () -> runTools(thread, warnings), tools -> new Thread(tools, "cantus-tuning").start())
                .join();
    }

    /**
     * Gives the calling thread, shortly, the priority just below a bus thread's. Such threads take turns, so that one which never
     * sleeps does not stop another, and no thread that they start inherits the priority.
     */
    public void applyToHandlerThread(Consumer<String> warnings) {
        if (priority != NO_PRIORITY) {
            String thread = threadId();
            Thread tools = new Thread(
                    () -> run("chrt", "--rr", "--reset-on-fork", "-p", "" + Math.max(1, priority - 1), thread)
                            .ifPresent(warnings),
                    "cantus-tuning");
            tools.setDaemon(true);
            tools.start();
        }
    }

    private Waiter runTools(String thread, Consumer<String> warnings) {
        if (cpu != ANY_CPU) {
            run("taskset", "-p", "-c", "" + cpu, thread)
                    .ifPresent(why -> warnings.accept("is not pinned to cpu " + cpu + ": " + why));
        }
        if (priority == NO_PRIORITY) {
            return new Waiter(waiting, false);
        }
        Optional<String> refusal = run("chrt", "-f", "-p", "" + priority, thread);
        refusal.ifPresent(
                why -> warnings.accept("has no real-time priority, which needs LimitRTPRIO or CAP_SYS_NICE: " + why));
        boolean throttled = refusal.isEmpty() && isThrottling();
        if (throttled && waiting == WaitStrategy.SPIN) {
            warnings.accept(
                    "waits as hybrid: the kernel would stop a spinning real-time thread for 50 ms each second, unless kernel.sched_rt_runtime_us is -1");
            return new Waiter(WaitStrategy.HYBRID, true);
        }
        return new Waiter(waiting, throttled);
    }

    private static String threadId() {
        try {
            return String.valueOf(
                    Files.readSymbolicLink(Path.of("/proc/thread-self")).getFileName());
        } catch (IOException notLinux) {
            return "unknown";
        }
    }

    private static boolean isThrottling() {
        try {
            return !Files.readAllLines(THROTTLE).contains("-1");
        } catch (IOException unknown) {
            return true;
        }
    }

    /** Returns why a tool has failed, if it has. */
    private static Optional<String> run(String... command) {
        try {
            Process tool = new ProcessBuilder(command).redirectErrorStream(true).start();
            if (!tool.waitFor(PATIENCE_S, TimeUnit.SECONDS)) {
                tool.destroyForcibly();
                return Optional.of(command[0] + " did not end");
            }
            return tool.exitValue() == 0
                    ? Optional.empty()
                    : Optional.of(new String(tool.getInputStream().readAllBytes(), UTF_8)
                            .strip()
                            .replace('\n', ' '));
        } catch (IOException e) {
            return Optional.of(String.valueOf(e.getMessage()));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return Optional.of("interrupted");
        }
    }
}

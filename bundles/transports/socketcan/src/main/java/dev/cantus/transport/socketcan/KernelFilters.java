package dev.cantus.transport.socketcan;

import dev.cantus.can.CanFilter;
import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a socket's filters in step with what the ports want. Setting them takes a lock of the whole network stack, so
 * a bus thread only leaves its wish, and another thread calls {@link #apply}.
 *
 * <p>Filters drop echoes too. So a frame is held back until the kernel would pass it, and a filter that is no longer
 * wanted stays for as long as an echo may take.
 */
final class KernelFilters {
    private static final int KERNEL_LIMIT = 512;
    private static final List<CanFilter> ALL = List.of();

    private final long echoTimeoutNs;
    private final Runnable wakeUp;
    private volatile List<CanFilter> wanted = ALL;

    /** What the kernel passes, and will pass for at least the echo timeout. */
    private volatile List<CanFilter> promised = ALL;

    private @Nullable CanSocket socket;
    private List<CanFilter> applied = ALL;
    private long narrowNs = CanPort.NEVER;

    /** The wake-up asks for a call of {@link #apply}. */
    KernelFilters(long echoTimeoutNs, Runnable wakeUp) {
        this.echoTimeoutNs = echoTimeoutNs;
        this.wakeUp = wakeUp;
    }

    void want(List<CanFilter> filters) {
        wanted = filters.size() > KERNEL_LIMIT ? ALL : filters;
        wakeUp.run();
    }

    /** Returns whether a frame's echo would pass. If not, it soon will. */
    boolean passEchoOf(CanFrame frame) {
        if (pass(promised, frame)) {
            return true;
        }
        if (!pass(wanted, frame)) {
            want(ALL);
        }
        return false;
    }

    /** Changes to a socket that has no filters yet, or to none. On return the old one is no longer used. */
    synchronized void use(@Nullable CanSocket fresh) {
        socket = fresh;
        applied = ALL;
        promised = ALL;
        narrowNs = CanPort.NEVER;
        wakeUp.run();
    }

    /** Returns when it is next due, unless woken. */
    synchronized long apply(long nowNs) throws KernelException {
        if (socket == null) {
            return CanPort.NEVER;
        }
        List<CanFilter> target = wanted;
        if (!target.equals(promised)) {
            set(socket, union(applied, target));
            promised = target;
            narrowNs = nowNs + echoTimeoutNs;
        } else if (nowNs >= narrowNs) {
            set(socket, target);
            narrowNs = CanPort.NEVER;
        }
        return narrowNs;
    }

    private void set(CanSocket on, List<CanFilter> filters) throws KernelException {
        if (!filters.equals(applied)) {
            on.filter(filters);
            applied = filters;
        }
    }

    private static List<CanFilter> union(List<CanFilter> some, List<CanFilter> others) {
        List<CanFilter> both =
                Stream.concat(some.stream(), others.stream()).distinct().toList();
        return some.isEmpty() || others.isEmpty() || both.size() > KERNEL_LIMIT ? ALL : both;
    }

    private static boolean pass(List<CanFilter> filters, CanFrame frame) {
        for (int i = 0; i < filters.size(); i++) {
            if (filters.get(i).matches(frame)) {
                return true;
            }
        }
        return filters.isEmpty();
    }
}

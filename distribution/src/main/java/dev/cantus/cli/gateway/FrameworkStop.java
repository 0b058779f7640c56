package dev.cantus.cli.gateway;

import dev.cantus.cli.bundles.Causes;
import dev.cantus.cli.bundles.LifecycleCalls;
import dev.cantus.cli.bundles.StartOrder;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.FrameworkEvent;
import org.osgi.framework.launch.Framework;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Stops the framework, even if a bundle blocks: the others must still close their ports and write their stores. */
record FrameworkStop(Framework felix, LifecycleCalls calls) {
    private static final Logger LOG = LoggerFactory.getLogger(FrameworkStop.class);
    private static final Duration EACH = Duration.ofSeconds(1);
    private static final Duration ALL = Duration.ofSeconds(10);

    void run() throws BundleException, InterruptedException {
        BundleContext context = felix.getBundleContext();
        if (context == null) {
            return;
        }
        List<Bundle> bundles = Stream.of(context.getBundles())
                .filter(bundle -> bundle.getBundleId() != 0)
                .sorted(Comparator.comparingInt(StartOrder::levelOf)
                        .thenComparing(Bundle::getBundleId)
                        .reversed())
                .filter(bundle -> StartOrder.levelOf(bundle) > StartOrder.LIBRARIES.level)
                .toList();
        calls.interruptStarts();
        felix.stop();
        if (hasStopped(calls.hasAbandoned() ? EACH : LifecycleCalls.STOP_TIMEOUT)) {
            return;
        }
        long startNs = System.nanoTime();
        for (Bundle bundle : bundles) {
            if (bundle.getState() == Bundle.STOPPING && !calls.isAbandoned(bundle)) {
                LOG.error(
                        "{} does not stop, and blocks in {}; the gateway stops without it",
                        bundle.getSymbolicName(),
                        placeOfFramework());
            } else if (System.nanoTime() - startNs < ALL.toNanos()) {
                calls.stop(bundle, EACH);
            }
        }
        hasStopped(Duration.ofMillis(200));
    }

    private boolean hasStopped(Duration limit) throws InterruptedException {
        return felix.waitForStop(limit.toMillis()).getType() != FrameworkEvent.WAIT_TIMEDOUT;
    }

    private static String placeOfFramework() {
        return Thread.getAllStackTraces().entrySet().stream()
                .filter(thread -> thread.getKey().getName().equals("FelixStartLevel"))
                .map(thread -> Causes.placeIn(thread.getValue()))
                .findFirst()
                .orElse("the framework");
    }
}

package dev.cantus.support.transport;

import dev.cantus.can.CanTransport;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceRegistration;

/** A component's transport, as a service. A new configuration that chooses the same leaves the bus alone. */
public final class TransportRegistration {
    private record Running(Object choices, ServiceRegistration<CanTransport> service, Runnable close) {}

    private final BundleContext context;
    private @Nullable Running running;

    public TransportRegistration(BundleContext context) {
        this.context = context;
    }

    /** Returns whether it offers a transport that was made from these choices. If not, it withdraws any other. */
    public boolean keeps(Object choices) {
        if (running != null && !running.choices.equals(choices)) {
            withdraw();
        }
        return running != null;
    }

    /** The action closes the transport, once nobody uses it any more. */
    public void offer(Object choices, String bus, CanTransport transport, Runnable close) {
        running = new Running(
                choices,
                context.registerService(
                        CanTransport.class, transport, FrameworkUtil.asDictionary(Map.of(CanTransport.BUS, bus))),
                close);
    }

    public void withdraw() {
        if (running != null) {
            running.service.unregister();
            running.close.run();
            running = null;
        }
    }
}

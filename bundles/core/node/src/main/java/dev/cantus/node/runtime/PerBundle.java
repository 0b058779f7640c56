package dev.cantus.node.runtime;

import dev.cantus.node.core.Station;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.osgi.framework.Bundle;
import org.osgi.framework.ServiceFactory;
import org.osgi.framework.ServiceRegistration;

/** Gives each bundle its own service, and closes what that bundle opened when it lets the service go. */
final class PerBundle<S> implements ServiceFactory<S> {
    private final Station station;
    private final Function<Endpoints, S> factory;
    private final Map<Bundle, Endpoints> byBundle = new ConcurrentHashMap<>();

    PerBundle(Station station, Function<Endpoints, S> factory) {
        this.station = station;
        this.factory = factory;
    }

    @Override
    public S getService(Bundle bundle, ServiceRegistration<S> registration) {
        return factory.apply(byBundle.computeIfAbsent(bundle, unused -> new Endpoints(station)));
    }

    @Override
    public void ungetService(Bundle bundle, ServiceRegistration<S> registration, S service) {
        Endpoints endpoints = byBundle.remove(bundle);
        if (endpoints != null) {
            endpoints.closeAll();
        }
    }
}

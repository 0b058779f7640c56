package dev.cantus.node.runtime;

import dev.cantus.node.spi.NodeFacade;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.osgi.framework.Bundle;
import org.osgi.framework.ServiceFactory;
import org.osgi.framework.ServiceRegistration;

/** Gives each bundle its own service, and closes what that bundle opened when it lets the service go. */
final class PerBundleFactory<S> implements ServiceFactory<S> {
    private final NodeFacade facade;
    private final Function<BundleEndpoints, S> factory;
    private final Map<Bundle, BundleEndpoints> byBundle = new ConcurrentHashMap<>();

    PerBundleFactory(NodeFacade facade, Function<BundleEndpoints, S> factory) {
        this.facade = facade;
        this.factory = factory;
    }

    @Override
    public S getService(Bundle bundle, ServiceRegistration<S> registration) {
        return factory.apply(byBundle.computeIfAbsent(bundle, unused -> new BundleEndpoints(facade)));
    }

    @Override
    public void ungetService(Bundle bundle, ServiceRegistration<S> registration, S service) {
        BundleEndpoints endpoints = byBundle.remove(bundle);
        if (endpoints != null) {
            endpoints.closeAll();
        }
    }
}

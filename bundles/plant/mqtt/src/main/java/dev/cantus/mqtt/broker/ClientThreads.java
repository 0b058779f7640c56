package dev.cantus.mqtt.broker;

import io.reactivex.plugins.RxJavaPlugins;
import io.reactivex.schedulers.Schedulers;
import org.osgi.annotation.bundle.Header;
import org.osgi.framework.BundleActivator;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Starts and stops the threads that the MQTT client keeps in static fields, which would otherwise outlive this bundle. */
@Header(name = Constants.BUNDLE_ACTIVATOR, value = "${@class}")
public final class ClientThreads implements BundleActivator {
    private static final Logger LOG = LoggerFactory.getLogger(ClientThreads.class);

    @Override
    public void start(BundleContext context) {
        RxJavaPlugins.setErrorHandler(e -> LOG.debug("The MQTT client has failed after its session had ended", e));
        Schedulers.start();
    }

    @Override
    public void stop(BundleContext context) {
        Schedulers.shutdown();
    }
}

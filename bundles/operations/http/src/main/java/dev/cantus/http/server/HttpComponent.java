package dev.cantus.http.server;

import dev.cantus.http.Route;
import dev.cantus.support.settings.ComponentConfiguration;
import dev.cantus.support.settings.Settings;
import dev.cantus.support.state.DataFolder;
import jakarta.servlet.Servlet;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Dictionary;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.cm.Configuration;
import org.osgi.service.cm.ConfigurationAdmin;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Modified;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;
import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.AttributeType;
import org.osgi.service.metatype.annotations.Designate;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Has Felix's Jetty listen as configured, and puts the gateway's servlet on its whiteboard. */
@Component(
        service = {},
        configurationPid = HttpComponent.PID,
        configurationPolicy = ConfigurationPolicy.REQUIRE,
        immediate = true)
@Designate(ocd = HttpComponent.Config.class)
public final class HttpComponent {
    public static final String PID = "dev.cantus.http";

    private static final int WORKERS = 8;
    private static final int MAX_WAITING = 256;
    private static final Logger LOG = LoggerFactory.getLogger(HttpComponent.class);

    @ObjectClassDefinition(name = "Cantus HTTP server", description = "Serves the web console and the metrics")
    public @interface Config {
        @AttributeDefinition(
                description = "The address to listen on. On any but loopback, reading needs the token too.")
        String address() default "127.0.0.1";

        @AttributeDefinition(min = "1", max = "65535", description = "The port")
        int port() default 8080;

        @AttributeDefinition(required = false, description = "The host names by which it may be called, with commas")
        String hosts() default "";

        @AttributeDefinition(
                required = false,
                description = "A PKCS #12 file with the key for TLS; a relative path starts at the home")
        String keystore() default "";

        @AttributeDefinition(required = false, type = AttributeType.PASSWORD, description = "The password of that file")
        String keystore$_$password() default "";
    }

    private final BundleContext context;
    private final ConfigurationAdmin admin;
    private final ComponentConfiguration configuration;
    private final ThreadPoolExecutor workers = new ThreadPoolExecutor(
            WORKERS,
            WORKERS,
            10,
            TimeUnit.SECONDS,
            new ArrayBlockingQueue<>(MAX_WAITING),
            work -> new Thread(null, work, "cantus-http", 0, false));
    private final List<Route> routes = new CopyOnWriteArrayList<>();
    private @Nullable ServiceRegistration<Servlet> servlet;

    @Activate
    public HttpComponent(BundleContext context, @Reference ConfigurationAdmin admin) {
        this.context = context;
        this.admin = admin;
        this.configuration = new ComponentConfiguration(context, LOG::error);
        workers.allowCoreThreadTimeOut(true);
    }

    @Activate
    @Modified
    void configure(Map<String, Object> properties) {
        configuration.take(
                properties,
                given -> ListenSettings.of(new Settings(given, Config.class), DataFolder.home(context)),
                this::listen);
    }

    private void listen(ListenSettings listener) {
        Path tokenFile = DataFolder.data(context).resolve("http-token");
        try {

            AccessCheck access =
                    new AccessCheck(ApiSecret.in(tokenFile), !listener.address().isLoopbackAddress(), listener.hosts());
            Dictionary<String, Object> before = jetty().getProperties();
            if (before == null || !Integer.valueOf(listener.port()).equals(before.get(ListenSettings.PORT))) {
                listener.requireFreePort();
            }
            withdraw();
            servlet = context.registerService(
                    Servlet.class,
                    new FrontServlet(access, routes, workers),
                    FrameworkUtil.asDictionary(Map.of(
                            "osgi.http.whiteboard.servlet.pattern",
                            "/",
                            "osgi.http.whiteboard.servlet.asyncSupported",
                            true)));
            jetty().update(FrameworkUtil.asDictionary(listener.jetty()));
            LOG.info("Serving {}, with the token in {}", listener.url(), tokenFile);
            if (access.exposed() && listener.keystore() == null) {
                LOG.warn("Without a 'keystore', the token crosses the network in the clear");
            }
        } catch (IOException e) {
            throw new IllegalArgumentException(e.toString(), e);
        }
    }

    @Deactivate
    void stop() throws IOException {
        withdraw();
        configuration.close();
        workers.shutdownNow();
        // The port stays in it, so that a successor does not take Jetty's own hold on that for another's.
        Dictionary<String, Object> off = jetty().getProperties();
        if (off != null) {
            off.put("org.apache.felix.http.enable", false);
            off.put("org.apache.felix.https.enable", false);
            jetty().update(off);
        }
    }

    @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    void addRoute(Route route) {
        routes.add(route);
    }

    void removeRoute(Route route) {
        routes.remove(route);
    }

    private Configuration jetty() throws IOException {
        return admin.getConfiguration("org.apache.felix.http", "?");
    }

    private void withdraw() {
        if (servlet != null) {
            servlet.unregister();
            servlet = null;
        }
    }
}

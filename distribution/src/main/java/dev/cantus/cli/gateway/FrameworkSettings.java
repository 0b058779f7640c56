package dev.cantus.cli.gateway;

import dev.cantus.cli.bundles.StartOrder;
import dev.cantus.cli.home.GatewayException;
import dev.cantus.cli.home.Home;
import dev.cantus.cli.home.Installation;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import javax.xml.XMLConstants;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.parsers.SAXParserFactory;
import org.apache.felix.framework.FrameworkFactory;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.launch.Framework;
import org.slf4j.event.Level;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;
import org.xml.sax.helpers.DefaultHandler;

/** How Felix and its logging are set up. Public so that tests in another container run under the same settings. */
public final class FrameworkSettings {
    /** The package through which the launcher feeds Config Admin. */
    public static final String CONFIG_ADMIN_PACKAGE = "org.osgi.service.cm;version=1.6.1";

    /** All that bundles share with the launcher: it also asks Declarative Services, and the bundles of Cantus, how they do. */
    private static final String SHARED_PACKAGES = String.join(
            ",",
            CONFIG_ADMIN_PACKAGE,
            "dev.cantus.supervision;version=1.1.0",
            "org.osgi.service.component.runtime;version=1.5.0;uses:=\"org.osgi.service.component.runtime.dto,org.osgi.util.promise\"",
            "org.osgi.service.component.runtime.dto;version=1.5.0",
            "org.osgi.util.promise;version=1.3.0;uses:=org.osgi.util.function",
            "org.osgi.util.function;version=1.2.0");

    /** The framework property that names the folder for what must outlast a restart. */
    static final String STATE = "cantus.state";

    private FrameworkSettings() {}

    /** Returns the framework properties, apart from the shared packages. */
    public static Map<String, String> frameworkProperties(Home home, Installation installation) throws IOException {
        Path logback = home.essential("logback.xml", installation);
        requireWellFormed(logback);
        return Map.ofEntries(
                Map.entry("cantus.home", home.root().toString()),
                Map.entry("cantus.data", home.data().toString()),
                Map.entry(STATE, home.state().toString()),
                Map.entry(
                        Constants.FRAMEWORK_STORAGE,
                        home.data().resolve("cache").toString()),
                Map.entry(Constants.FRAMEWORK_STORAGE_CLEAN, Constants.FRAMEWORK_STORAGE_CLEAN_ONFIRSTINIT),
                // Otherwise Felix may hand a bundle a class from the command line's class path.
                Map.entry("felix.bootdelegation.implicit", "false"),
                // URL handlers need access to JDK internals, and no bundle here brings one.
                Map.entry("felix.service.urlhandlers", "false"),
                // These two write to standard output. Framework errors reach the log as events.
                Map.entry("felix.log.level", "0"),
                Map.entry("org.ops4j.pax.logging.DefaultServiceLog.level", "NONE"),
                // Left to itself, Jetty would listen on every address as soon as its bundle starts.
                Map.entry("org.apache.felix.http.enable", "false"),
                // Puts SCR's loggers under org.apache.felix.
                Map.entry("ds.log.extension", "true"),
                Map.entry("org.ops4j.pax.logging.StaticLogbackFile", logback.toString()));
    }

    /** Returns the system properties that {@code logback.xml} refers to; Logback cannot see the framework's. */
    public static Map<String, String> systemProperties(Home home, Level stderrLevel, Level examplesStderrLevel) {
        if (home.toString().contains("%")) {
            throw new GatewayException("cannot keep a log in " + home + ": Logback allows no '%' in the path");
        }
        return Map.of(
                "cantus.data", home.data().toString(),
                "cantus.log.stderr", stderrLevel.name(),
                "cantus.log.stderr.examples", examplesStderrLevel.name());
    }

    /** Returns a framework that has a context, and is yet to be started. */
    static Framework newFramework(Map<String, String> properties) throws BundleException {
        Map<String, String> all = new HashMap<>(properties);
        all.put(Constants.FRAMEWORK_SYSTEMPACKAGES_EXTRA, SHARED_PACKAGES);
        all.put(Constants.FRAMEWORK_BEGINNING_STARTLEVEL, Integer.toString(StartOrder.DEPLOYED.level));
        Framework felix = new FrameworkFactory().newFramework(all);
        felix.init();
        return felix;
    }

    /** Returns the start level of a bundle of the features. */
    public static int startLevel(String symbolicName) {
        return StartOrder.ofShipped(symbolicName).level;
    }

    /** Given a broken file, Logback logs nothing, not even that. */
    private static void requireWellFormed(Path xml) throws IOException {
        try {
            SAXParserFactory parsers = SAXParserFactory.newDefaultInstance();
            parsers.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
            parsers.newSAXParser().parse(xml.toFile(), new DefaultHandler());
        } catch (SAXParseException e) {
            throw new GatewayException(xml + ":" + e.getLineNumber(), e);
        } catch (SAXException | ParserConfigurationException e) {
            throw new GatewayException("cannot read " + xml, e);
        }
    }
}

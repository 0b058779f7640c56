package dev.cantus.itests;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.can.CanFrame;
import dev.cantus.itests.fixtures.Greeter;
import dev.cantus.itests.support.Container;
import dev.cantus.itests.support.TestBundle;
import java.util.Map;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.osgi.framework.Bundle;

class ContainerIT {
    @RegisterExtension
    final Container osgi = Container.with("core").sharing("dev.cantus.can");

    @Test
    void everyCoreBundleIsActive() {
        assertThat(osgi.context().getBundles())
                .contains(osgi.bundle("dev.cantus.can"), osgi.bundle("org.apache.felix.scr"))
                .filteredOn(bundle -> bundle.getState() != Bundle.ACTIVE)
                .isEmpty();
    }

    @Test
    void aComponentBuiltOnTheFlyGetsItsConfiguration() throws Exception {
        osgi.install(TestBundle.of("greeter", Greeter.class).with("Bundle-Version", "1.2.3"));

        osgi.configure("greeter", Map.of("name", "Ada"));

        assertThat(osgi.service(Supplier.class, "(name=Ada)").get()).isEqualTo("Ada 1.2.3");
    }

    @Test
    void aBundleSeesTheTestsOwnCopyOfASharedPackage() throws Exception {
        Bundle importer = osgi.install(TestBundle.of("importer").with("Import-Package", "dev.cantus.can"));

        assertThat(importer.loadClass(CanFrame.class.getName())).isSameAs(CanFrame.class);
    }
}

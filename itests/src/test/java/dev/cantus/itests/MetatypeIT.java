package dev.cantus.itests;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.itests.support.Container;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.osgi.service.metatype.AttributeDefinition;
import org.osgi.service.metatype.MetaTypeInformation;
import org.osgi.service.metatype.MetaTypeService;
import org.osgi.service.metatype.ObjectClassDefinition;

class MetatypeIT {
    @RegisterExtension
    static final Container osgi = Container.with("core", "devices").sharing("org.osgi.service.metatype");

    @ParameterizedTest
    @CsvSource({
        "dev.cantus.node, false, name waiting priority cpu",
        "dev.cantus.devices, true, bus dbc sends events-per-cycle j1939 j1939-address j1939-name",
        "dev.cantus.master, true, bus cycle hard-window host-latency errors-per-cycle policy plan-length reclaim-after masters rank fail-silent virtual-only",
        "dev.cantus.transport.virtual, true, bus bitrate data-bitrate abortable bit-error-rate"
    })
    void everyKeyOfAConfigurationIsDescribed(String pid, boolean factory, String keys) {
        MetaTypeInformation types = osgi.service(MetaTypeService.class).getMetaTypeInformation(osgi.bundle(pid));

        assertThat(factory ? types.getFactoryPids() : types.getPids()).containsExactly(pid);
        assertThat(types.getObjectClassDefinition(pid, null).getAttributeDefinitions(ObjectClassDefinition.ALL))
                .allSatisfy(key -> assertThat(key.getDescription()).isNotBlank())
                .extracting(AttributeDefinition::getID)
                .containsExactlyInAnyOrder(keys.split(" "));
    }
}

package dev.cantus.itests;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.assignableTo;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.simpleName;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.library.Architectures;
import dev.cantus.node.spi.Node;
import dev.cantus.node.spi.NodeFacade;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URI;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The shape of the design, checked on the bundles that ship. */
class ArchitectureIT {
    /** What each bundle may use, from the bottom up. Those of one family, such as the policies, share a line. */
    private static final Map<String, List<String>> MAY_USE = Map.ofEntries(
            uses("api"),
            uses("can"),
            uses("supervision"),
            uses("support", "can"),
            uses("console", "support"),
            uses("transport", "can", "support"),
            uses("network", "can", "support", "protocol"),
            uses("protocol", "can", "support"),
            uses("scheduling", "can", "support", "protocol"),
            uses("policy", "scheduling"),
            uses("node", "can", "support", "protocol"),
            uses("master", "can", "support", "protocol", "scheduling", "node"),
            uses("channels", "api", "can", "support", "protocol", "node"),
            uses("management", "api", "can", "support", "protocol", "scheduling", "node"),
            uses("masterless", "can", "support", "protocol", "network", "scheduling", "node"),
            uses("shell", "api", "can", "support", "protocol", "scheduling", "node", "channels", "management"),
            uses(
                    "simulator",
                    "api",
                    "can",
                    "support",
                    "transport",
                    "network",
                    "protocol",
                    "scheduling",
                    "node",
                    "master",
                    "masterless",
                    "channels",
                    "management"),
            uses(
                    "devices",
                    "api",
                    "can",
                    "support",
                    "network",
                    "protocol",
                    "scheduling",
                    "node",
                    "channels",
                    "management",
                    "shell"),
            uses("http", "can", "support", "node", "management"),
            uses("web", "support", "protocol", "management", "http"),
            uses("metrics", "support", "protocol", "node", "management", "http"),
            uses("mqtt", "api", "can", "support", "protocol", "node", "channels", "management"),
            uses("probes", "api", "can", "support", "transport", "protocol", "node", "channels", "management"),
            uses("example", "api"));

    private static final DescribedPredicate<JavaClass> STATE_MACHINES = resideInAnyPackage(
                    "dev.cantus.protocol..",
                    "dev.cantus.scheduling.analysis..",
                    "dev.cantus.node.*..",
                    "dev.cantus.master..",
                    "dev.cantus.masterless..")
            .and(not(resideInAnyPackage("..runtime..")))
            .and(not(simpleName("package-info")));

    private static JavaClasses shipped;

    @BeforeAll
    static void readTheShippedBundles() throws IOException {
        try (Stream<Path> files = Files.walk(Path.of(System.getProperty("cantus.install"), "features"))) {
            List<URL> jars = new ArrayList<>();
            for (Path jar : files.filter(file -> file.getFileName().toString().startsWith("cantus-"))
                    .toList()) {
                jars.add(URI.create("jar:" + jar.toUri() + "!/").toURL());
            }
            shipped = new ClassFileImporter().importUrls(jars);
        }
    }

    @Test
    void dependenciesPointDown() {
        var layers = Architectures.layeredArchitecture()
                .consideringOnlyDependenciesInLayers()
                .ensureAllClassesAreContainedInArchitecture();
        for (String bundle : MAY_USE.keySet()) {
            layers = layers.layer(bundle).definedBy("dev.cantus." + bundle + "..");
        }
        for (var rule : MAY_USE.entrySet()) {
            layers = rule.getValue().isEmpty()
                    ? layers.whereLayer(rule.getKey()).mayNotAccessAnyLayer()
                    : layers.whereLayer(rule.getKey())
                            .mayOnlyAccessLayers(rule.getValue().toArray(String[]::new));
        }
        layers.check(shipped);
    }

    @Test
    void packagesFormNoCycle() {
        slices().matching("dev.cantus.(**)").should().beFreeOfCycles().check(shipped);
    }

    @Test
    void otherBundlesSeeTheNodeThroughItsSpi() {
        noClasses()
                .that()
                .resideOutsideOfPackage("dev.cantus.node..")
                .should()
                .dependOnClassesThat(
                        resideInAnyPackage("dev.cantus.node.*..").and(not(resideInAnyPackage("dev.cantus.node.spi"))))
                .check(shipped);
    }

    @Test
    void noMechanismIsGivenTheWholeNode() {
        noClasses()
                .that()
                .resideInAPackage("dev.cantus.node.*..")
                .and()
                .resideOutsideOfPackages("..node.spi", "..node.core", "..node.runtime")
                .should()
                .dependOnClassesThat(assignableTo(Node.class).or(assignableTo(NodeFacade.class)))
                .check(shipped);
    }

    /** The API is one package, since an application imports it whole. */
    @Test
    void noPackageInsideIsCrowded() {
        Map<String, Long> sizes = shipped.stream()
                .filter(type -> type.isTopLevelClass() && !type.getSimpleName().equals("package-info"))
                .filter(type -> !type.getPackageName().equals("dev.cantus.api"))
                .collect(Collectors.groupingBy(JavaClass::getPackageName, Collectors.counting()));

        assertThat(sizes).allSatisfy((name, size) -> assertThat(size).as(name).isLessThanOrEqualTo(20));
    }

    @ParameterizedTest
    @ValueSource(strings = {"example", "policy", "transport"})
    void bundlesOfOneFamilyDoNotKnowEachOther(String family) {
        slices().matching("dev.cantus." + family + ".(*)..")
                .should()
                .notDependOnEachOther()
                .check(shipped);
    }

    @Test
    void examplesUseTheApiAlone() {
        classes()
                .that()
                .resideInAPackage("dev.cantus.example..")
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage(
                        "dev.cantus.example..",
                        "dev.cantus.api",
                        "java..",
                        "org.slf4j",
                        "org.jspecify.annotations",
                        "org.osgi.service.component.annotations")
                .check(shipped);
    }

    @Test
    void stateMachinesHoldNoThread() {
        noClasses()
                .that(STATE_MACHINES)
                .should()
                .dependOnClassesThat(assignableTo(Thread.class)
                        .or(assignableTo(ExecutorService.class))
                        .or(belongToAnyOf(Executors.class, LockSupport.class, java.util.Timer.class)))
                .check(shipped);
    }

    @Test
    void stateMachinesUseNoFrameworkLoggerFileOrSocket() {
        noClasses()
                .that(STATE_MACHINES)
                .should()
                .dependOnClassesThat(resideInAnyPackage(
                                "org.osgi..",
                                "org.slf4j..",
                                "java.util.logging",
                                "java.io",
                                "java.net..",
                                "java.nio.file..",
                                "java.nio.channels..")
                        .and(not(belongToAnyOf(ByteArrayOutputStream.class))))
                .check(shipped);
    }

    @Test
    void stateMachinesAreGivenTheTime() {
        noClasses()
                .that(STATE_MACHINES)
                .should()
                .accessTargetWhere(
                        DescribedPredicate.describe(
                                "a clock",
                                access -> access.getTarget()
                                        .getFullName()
                                        .matches(
                                                "java\\.lang\\.System\\.(nanoTime|currentTimeMillis).*|java\\.time\\.(Clock\\.|\\w+\\.now).*")))
                .check(shipped);
    }

    private static Map.Entry<String, List<String>> uses(String bundle, String... others) {
        // Whatever has the supporting bundle may also report to the launcher.
        boolean supervised = bundle.equals("support") || List.of(others).contains("support");
        return Map.entry(
                bundle,
                Stream.concat(Stream.of(others), supervised ? Stream.of("supervision") : Stream.empty())
                        .toList());
    }
}

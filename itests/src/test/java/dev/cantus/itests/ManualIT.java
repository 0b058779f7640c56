package dev.cantus.itests;

import static dev.cantus.itests.support.Await.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.cli.home.Home;
import dev.cantus.itests.support.Distribution;
import dev.cantus.itests.support.Launch;
import dev.cantus.itests.support.Launch.Outcome;
import dev.cantus.itests.support.Operator;
import dev.cantus.itests.support.Page;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the README and the manual show is checked against the packaged product. */
@Execution(ExecutionMode.CONCURRENT)
class ManualIT {
    private static final String IMPORTS = Stream.of(
                    "dev.cantus.api",
                    "dev.cantus.api.devices",
                    "dev.cantus.node",
                    "dev.cantus.policy.contract",
                    "dev.cantus.scheduling",
                    "dev.cantus.testing",
                    "org.slf4j",
                    "static org.junit.jupiter.api.Assertions",
                    "java.nio",
                    "java.time",
                    "java.util",
                    "java.util.concurrent",
                    "org.apache.felix.service.command",
                    "org.osgi.service.component.annotations",
                    "static sample.Given")
            .map(name -> "import " + name + ".*;")
            .collect(Collectors.joining("", "package sample;", ""));

    /** What the samples take for granted. */
    private static final String GIVEN = """
            class Given {
                static org.slf4j.Logger LOG;
                static EventChannels channels;
                static FaultHandler faults;
                static SynchronousMessaging sms;
                static AsynchronousMessaging ams;
                static Duration timeout;
                static float readSensor() { return 0; }

            }
            """;

    @TempDir
    static Path scratch;

    private static Distribution cantus;
    private static Map<String, List<Path>> sourcesByName;

    @BeforeAll
    static void unpack() throws IOException {
        cantus = Distribution.unpackIn(scratch);
    }

    @BeforeAll
    static void findTheSources() throws IOException {
        List<Path> sources = new ArrayList<>();
        for (String folder : List.of("bundles", "distribution/src", "itests/src")) {
            try (Stream<Path> files = Files.walk(Page.PROJECT.resolve(folder))) {
                files.filter(file -> file.toString().matches(".*/src/.*\\.java"))
                        .forEach(sources::add);
            }
        }
        sourcesByName = sources.stream()
                .collect(Collectors.groupingBy(file -> file.getFileName().toString()));
    }

    @AfterAll
    static void stop() {
        cantus.close();
    }

    @ParameterizedTest
    @MethodSource("dev.cantus.itests.support.Page#all")
    void everyLinkLeadsSomewhere(Page page) {
        for (String link : page.find("]\\((?!http)([^)]+)\\)")) {
            String[] parts = link.split("#", -1);
            Path target = parts[0].isEmpty() ? page.file() : page.file().resolveSibling(parts[0]);
            assertThat(target).exists();
            if (parts.length > 1) {
                assertThat(Page.at(target).anchors()).as(link).contains(parts[1]);
            }
        }
    }

    @Test
    void theReadmeLinksToEveryPage() throws IOException {
        Page readme = Page.at(Page.PROJECT.resolve("README.md"));

        assertThat(Page.all())
                .filteredOn(page -> !page.equals(readme))
                .allSatisfy(
                        page -> assertThat(readme.text()).contains("(" + Page.PROJECT.relativize(page.file()) + ")"));
    }

    @Test
    void theJavaSamplesCompile(@TempDir Path folder) throws IOException {
        List<String> sources = new ArrayList<>(List.of(IMPORTS + GIVEN));
        for (Page page : Page.all()) {
            StringBuilder statements = new StringBuilder();
            for (String sample : page.blocks("java")) {
                if (sample.contains("class ")) {
                    sources.add(sample.startsWith("package") ? sample : IMPORTS + sample);
                } else {
                    statements.append(sample);
                }
            }
            sources.add(IMPORTS
                    + "class Page%d { void run() throws Exception {\n%s} }".formatted(sources.size(), statements));
        }
        List<String> arguments = new ArrayList<>(List.of("-proc:none", "-d", folder.toString(), "-cp", classPath()));
        for (String source : sources) {
            String name = source.replaceAll("(?s).*?class (\\w+).*", "$1");
            arguments.add(
                    Files.writeString(folder.resolve(name + ".java"), source).toString());
        }
        var errors = new ByteArrayOutputStream();

        int status = ToolProvider.getSystemJavaCompiler().run(null, errors, errors, arguments.toArray(String[]::new));

        assertThat(status).as(errors.toString(UTF_8)).isZero();
        assertThat(folder.resolve("sample/ThermometerTest.class")).exists();
    }

    @Test
    void theFilesThatAreNamedAreShipped() throws IOException {
        assertThat(Page.all().stream()
                        .flatMap(page -> page.find("\\$(?:\\{env\\.CANTUS}|CANTUS)/([\\w/.-]+)").stream()))
                .isNotEmpty()
                .allSatisfy(path -> assertThat(cantus.root().resolve(path)).exists());
    }

    @Test
    void theNetworkAndDbcSamplesFit() throws IOException {
        List<String> samples = Page.all().stream()
                .flatMap(page -> Stream.concat(page.blocks("yaml").stream(), page.blocks("").stream()))
                .filter(sample -> sample.startsWith("format:") || sample.startsWith("BU_:"))
                .toList();

        assertThat(samples).hasSizeGreaterThan(1).allSatisfy(sample -> {
            Outcome outcome = cantus.cantus(
                    "analyze",
                    Files.writeString(scratch.resolve("sample"), sample).toString());
            assertThat(outcome.status()).as("%s", outcome).isZero();
        });
    }

    @Test
    void everyCommandAndFlagExists() throws IOException {
        Home home = new Home(scratch.resolve("helping"));
        Map<List<String>, Set<String>> flags = new HashMap<>();
        for (Page page : Page.all()) {
            for (List<String> command : page.commands()) {
                List<String> words = List.of(String.join(" ", command)
                        .replaceFirst(" --home \\S+", "")
                        .split(" "));
                List<String> name = words.subList(0, words.get(0).matches("ctl|study") ? Math.min(2, words.size()) : 1);
                words.stream()
                        .filter(word -> word.startsWith("--"))
                        .forEach(flags.computeIfAbsent(name, key -> new TreeSet<>())::add);
            }
        }
        try (Launch unused = cantus.run(home)) {
            String ctlHelp = cantus.ctl(home, "help").out() + " help ";
            String ownHelp = cantus.cantus("--help").out();
            assertThat(flags.entrySet()).hasSizeGreaterThan(20).allSatisfy(command -> {
                List<String> name = command.getKey();
                Set<String> used = command.getValue();
                boolean ctl = name.size() == 2 && name.get(0).equals("ctl");
                assertThat(ctl ? ctlHelp : ownHelp).containsPattern("\\b" + name.get(ctl ? 1 : 0) + "\\b");
                if (!used.isEmpty()) {
                    Outcome help = ctl
                            ? cantus.ctl(home, name.get(1), "--help")
                            : cantus.cantus(Stream.concat(name.stream(), Stream.of("--help"))
                                    .toArray(String[]::new));
                    assertThat(help.status()).as("%s", name).isZero();
                    used.forEach(flag -> assertThat(help.out()).as("%s", name).contains(flag));
                }
            });
        }
    }

    @Test
    void theReadmesToursWork() throws IOException {
        Home home = new Home(scratch.resolve("touring"));
        Files.createSymbolicLink(scratch.resolve("networks"), Page.PROJECT.resolve("networks"));
        List<List<String>> tour = Page.at(Page.PROJECT.resolve("README.md")).commands().stream()
                .filter(words -> words.get(0).matches("analyze|simulate|ctl")
                        && !String.join(" ", words).contains("tank/"))
                .toList();

        try (Launch unused = cantus.run(home)) {
            assertThat(tour).hasSizeGreaterThan(4).allSatisfy(words -> {
                Outcome outcome = words.get(0).equals("ctl")
                        ? cantus.ctl(home, words.stream().skip(1).toArray(String[]::new))
                        : cantus.cantus(words.toArray(String[]::new));
                assertThat(outcome.status()).as("%s: %s", words, outcome).isZero();
            });
        }
    }

    @Test
    void theSamplesOfPubAndSubWorkOnTheDemo() throws IOException {
        Operator operator = new Operator(new Home(scratch.resolve("demo")));
        List<String> samples = Stream.of("README.md", "docs/reference/commands.md")
                .flatMap(path -> Page.at(Page.PROJECT.resolve(path))
                        .find("(?m)^(?:\\$ \\./)?cantus ctl ((?:pub|sub|call) [^#\n]*)")
                        .stream())
                .toList();

        try (Launch unused = cantus.launch(
                "demo", "--waiting", "sleep", "--home", operator.home().toString())) {
            assertThat(samples)
                    .hasSizeGreaterThan(3)
                    .allSatisfy(sample -> await(sample)
                            .ignoreExceptions()
                            .untilAsserted(() -> operator.must(sample.strip().replace("'", "")
                                    + (sample.matches("call .*|.*--count.*") ? "" : " --count 1"))));
        }
    }

    @Test
    void theTroubleshootingPageHasARowForEachLoss() throws IOException, ReflectiveOperationException {
        String page =
                Page.at(Page.PROJECT.resolve("docs/operate/troubleshooting.md")).text();
        int bridge = page.indexOf("## The MQTT bridge");

        assertThat(lossRows(page.substring(0, bridge))).containsExactlyInAnyOrderElementsOf(labelsOf("Loss"));
        assertThat(lossRows(page.substring(bridge))).containsExactlyInAnyOrderElementsOf(labelsOf("DropCause"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"docs/internals/papers.md", "docs/internals/architecture.md", "CONTRIBUTING.md"})
    void theClassesAndMethodsThatAreNamedExist(String path) throws IOException {
        assertThat(Page.at(Page.PROJECT.resolve(path)).find("`([A-Z][a-z][\\w.]+)`"))
                .isNotEmpty()
                .allSatisfy(named -> {
                    String[] parts = named.split("\\.", -1);
                    assertThat(sourcesByName.getOrDefault(parts[0] + ".java", List.of()))
                            .as(named)
                            .anyMatch(file ->
                                    parts.length == 1 || Page.at(file).text().contains(" " + parts[1] + "("));
                });
    }

    private static List<String> lossRows(String section) {
        return section.lines()
                .filter(line -> line.matches("\\| `[a-z-]+` \\|.*"))
                .map(line -> line.split("`", -1)[1])
                .toList();
    }

    /** Asks a shipped enum for its labels. Its package is internal to its bundle, so it is found by its simple name. */
    private static List<String> labelsOf(String simpleName) throws IOException, ReflectiveOperationException {
        List<Path> files = sourcesByName.getOrDefault(simpleName + ".java", List.of());
        assertThat(files).as(simpleName).hasSize(1);
        String name = Page.at(files.get(0)).find("(?m)^package (.*);").get(0) + "." + simpleName;
        List<URL> jars = new ArrayList<>();
        for (String entry : classPath().split(File.pathSeparator, -1)) {
            jars.add(Path.of(entry).toUri().toURL());
        }
        try (var loader = new URLClassLoader(jars.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
            Class<?> type = loader.loadClass(name);
            Method label = type.getDeclaredMethod("label");
            label.setAccessible(true);
            List<String> labels = new ArrayList<>();
            for (Object constant : type.getEnumConstants()) {
                labels.add((String) label.invoke(constant));
            }
            return labels;
        }
    }

    private static String classPath() throws IOException {
        try (Stream<Path> files = Files.walk(cantus.root())) {
            return files.map(Path::toString)
                    .filter(file -> file.endsWith(".jar") && !file.endsWith("-sources.jar"))
                    .collect(Collectors.joining(
                            File.pathSeparator, "", File.pathSeparator + System.getProperty("java.class.path")));
        }
    }
}

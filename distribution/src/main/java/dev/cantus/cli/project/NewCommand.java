package dev.cantus.cli.project;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.cantus.cli.home.GatewayException;
import dev.cantus.cli.home.Installation;
import dev.cantus.cli.options.ExitStatus;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "new",
        description = "Write a Maven project with one application, or one scheduling policy, and its test.")
public final class NewCommand implements Callable<Integer> {

    /** The artifacts that a project compiles and tests with, and the class that it starts from. */
    private record Template(String library, String testLibrary, String mainClass) {}

    private static final Template APPLICATION = new Template("cantus-api", "cantus-testkit", "Thermometer");
    private static final Template POLICY = new Template("cantus-scheduling", "cantus-policy-contract", "ShortFirst");

    @Parameters(paramLabel = "DIR", description = "A folder that is new or empty. Its name becomes the bundle's.")
    private Path folder = Path.of("");

    @Option(names = "--policy", description = "A scheduling policy, and not an application.")
    private boolean policy;

    @Override
    public Integer call() {
        Template template = policy ? POLICY : APPLICATION;
        String name = bundleName(folder);
        Map<String, String> places = Map.of(
                "name",
                name,
                "repository",
                Installation.current()
                        .root()
                        .resolve("repository")
                        .toUri()
                        .toASCIIString()
                        .replace("&", "&amp;")
                        .replace("$", "%24"),
                "version",
                requireNonNull(NewCommand.class.getPackage().getImplementationVersion()),
                "library",
                template.library,
                "test-library",
                template.testLibrary);
        try {
            if (Files.exists(folder)
                    && (!Files.isDirectory(folder)
                            || !Installation.names(folder).stream().allMatch(".git"::equals))) {
                throw new GatewayException(folder + " is there already, and is not an empty folder");
            }
            write("pom.xml", "pom.xml", places);
            write("maven.config", ".mvn/maven.config", places);
            write(template.mainClass + ".txt", "src/main/java/com/example/" + template.mainClass + ".java", places);
            write(
                    template.mainClass + "Test.txt",
                    "src/test/java/com/example/" + template.mainClass + "Test.java",
                    places);
        } catch (IOException e) {
            throw new GatewayException("cannot write the project in " + folder, e);
        }
        System.out.printf(
                "The project is in %s. To test and build it, and then to deploy it on a running gateway:%n  mvn -f %s package%n  cantus ctl deploy %s%n",
                folder, quoted(folder), quoted(folder.resolve("target/" + name + "-1.0.0.jar")));
        return ExitStatus.FINE;
    }

    /** Returns a name that both Maven and OSGi take. */
    static String bundleName(Path folder) {
        String plain = Normalizer.normalize(
                        String.valueOf(folder.toAbsolutePath().normalize().getFileName()), Normalizer.Form.NFD)
                .replaceAll("\\p{M}", "");
        String name = plain.replaceAll("[^\\w.-]+", "-").replaceAll("\\.+", ".").replaceAll("^[.-]+|[.-]+$", "");
        // Two names in another script must not become one bundle.
        boolean lostLetters = plain.codePoints().anyMatch(letter -> letter > Byte.MAX_VALUE);
        return (name.isEmpty() ? "application" : name)
                + (lostLetters ? "-" + Integer.toHexString(plain.hashCode()) : "");
    }

    private void write(String template, String path, Map<String, String> places) throws IOException {
        try (InputStream in = requireNonNull(NewCommand.class.getResourceAsStream(template), template)) {
            String text = new String(in.readAllBytes(), UTF_8);
            for (Map.Entry<String, String> place : places.entrySet()) {
                text = text.replace("{{" + place.getKey() + "}}", place.getValue());
            }
            Path file = folder.resolve(path);
            Files.createDirectories(file.getParent());
            Files.writeString(file, text);
        }
    }

    private static String quoted(Path path) {
        return path.toString().matches("[\\w./-]+")
                ? path.toString()
                : "'" + path.toString().replace("'", "'\\''") + "'";
    }
}

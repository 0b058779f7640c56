package dev.cantus.itests.release;

import aQute.bnd.differ.DiffPluginImpl;
import aQute.bnd.osgi.Analyzer;
import aQute.bnd.osgi.Jar;
import aQute.bnd.service.diff.Delta;
import aQute.bnd.service.diff.Diff;
import aQute.bnd.service.diff.Tree;
import com.sun.source.util.JavacTask;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.tools.JavaCompiler;
import javax.tools.StandardJavaFileManager;
import javax.tools.StandardLocation;
import javax.tools.ToolProvider;
import org.osgi.framework.Version;

/**
 * Compares one package of a release with today's. bnd's baseline diff finds what no longer links. javac's model adds
 * what bnd does not see or allows: what no longer compiles, and the Javadoc of what is new.
 */
final class ApiComparison {
    private static final Pattern SINCE = Pattern.compile("@since (\\d+(\\.\\d+){1,2})");

    /** The jars that hold a package and what it refers to, and the version of the package. */
    record Build(List<Path> jars, Version packageVersion) {}

    /** A type or a member. The signature has its generics and its exceptions. */
    private record Declaration(String signature, boolean mustBeImplemented, String javadoc) {}

    private ApiComparison() {}

    /** Returns a line for each broken rule. {@code sources} is the folder of today's package. */
    static List<String> problems(String name, Version release, Build released, Build today, Path sources)
            throws IOException {
        List<String> problems = new ArrayList<>();
        noteMajorChanges(name, tree(name, today).diff(tree(name, released)), problems);

        Map<String, Declaration> before = declarations(name, released, List.of());
        Map<String, Declaration> after = declarations(name, today, javaFiles(sources));
        boolean grown = false;
        for (var entry : after.entrySet()) {
            String element = entry.getKey();
            Declaration now = entry.getValue();
            String owner = element.replaceFirst("\\.[^.(]+(\\(.*)?$", "");
            if (before.containsKey(element)) {
                if (!before.get(element).signature().equals(now.signature())) {
                    problems.add(element + " was " + before.get(element).signature() + ", and is " + now.signature());
                }
            } else if (owner.equals(name) || before.containsKey(owner)) { // A new type stands for its members.
                grown = true;
                if (now.mustBeImplemented()) {
                    problems.add(element + " is new, and needs a default: users' tests may fake its type");
                }
                Matcher since = SINCE.matcher(now.javadoc());
                if (!since.find() || Version.parseVersion(since.group(1)).compareTo(release) <= 0) {
                    problems.add(element + " is new, and needs an @since later than " + release);
                }
            }
        }

        // An importer's range runs from the minor version that it was built against to the next major one.
        Version old = released.packageVersion();
        Version least = grown ? new Version(old.getMajor(), old.getMinor() + 1, 0) : old;
        Version version = today.packageVersion();
        if (version.compareTo(least) < 0 || version.getMajor() != old.getMajor()) {
            problems.add(name + " has the version " + version + ", and needs a " + old.getMajor() + ".x from " + least);
        }
        return problems;
    }

    private static Tree tree(String name, Build build) throws IOException {
        try (var bnd = new Analyzer()) {
            for (Path file : build.jars()) {
                var jar = new Jar(file.toFile());
                bnd.addClose(jar);
                bnd.addClasspath(jar);
                // A jar also has the folders above its packages, but with no class in them.
                if (jar.getResourceNames(path -> path.matches(name.replace('.', '/') + "/[^/]+\\.class"))
                        .findAny()
                        .isPresent()) {
                    bnd.setJar(jar);
                }
            }
            return new DiffPluginImpl().tree(bnd).get("<api>").get(name);
        } catch (Exception e) {
            throw new IOException("bnd cannot read " + name + " in " + build.jars(), e);
        }
    }

    /** Descends to the innermost elements whose change needs a new major version. */
    private static void noteMajorChanges(String path, Diff diff, List<String> problems) {
        if (diff.getDelta() != Delta.MAJOR) {
            return;
        }
        int known = problems.size();
        diff.getChildren().forEach(child -> noteMajorChanges(path + " " + child.getName(), child, problems));
        if (problems.size() == known) {
            problems.add(path + " is incompatible: "
                    + diff.getChildren().stream()
                            .filter(child -> child.getDelta() == Delta.ADDED || child.getDelta() == Delta.REMOVED)
                            .map(child -> child.getDelta() + " " + child.getType() + " " + child.getName())
                            .toList());
        }
    }

    private static List<Path> javaFiles(Path folder) throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.filter(file -> file.toString().endsWith(".java")).toList();
        }
    }

    /** Returns the public and protected elements of a package, with the Javadoc that the sources give them. */
    private static Map<String, Declaration> declarations(String name, Build build, List<Path> sources)
            throws IOException {
        JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
        try (StandardJavaFileManager files = compiler.getStandardFileManager(null, null, StandardCharsets.UTF_8)) {
            files.setLocationFromPaths(StandardLocation.CLASS_PATH, build.jars());
            // Errors are dropped: the sources have been compiled, and only their annotations are not in these jars.
            var javac = (JavacTask) compiler.getTask(
                    null, files, error -> {}, List.of("-proc:none"), null, files.getJavaFileObjectsFromPaths(sources));
            Map<String, Declaration> found = new TreeMap<>();
            collect(javac, name, javac.getElements().getPackageElement(name), found);
            return found;
        }
    }

    private static void collect(JavacTask javac, String path, Element parent, Map<String, Declaration> found) {
        for (Element element : parent.getEnclosedElements()) {
            boolean visible = element.getModifiers().contains(Modifier.PUBLIC)
                    || element.getModifiers().contains(Modifier.PROTECTED);
            if (!visible || element.getKind() == ElementKind.RECORD_COMPONENT || overrides(javac, element)) {
                continue;
            }
            String name = path + "." + element.getSimpleName();
            if (element instanceof ExecutableElement executable) {
                name += executable.getParameters().stream()
                        .map(parameter ->
                                javac.getTypes().erasure(parameter.asType()).toString())
                        .map(ApiComparison::plain)
                        .collect(Collectors.joining(",", "(", ")"));
            }
            found.put(
                    name,
                    new Declaration(
                            signature(element),
                            element instanceof ExecutableElement
                                    && element.getModifiers().contains(Modifier.ABSTRACT),
                            String.valueOf(javac.getElements().getDocComment(element))));
            if (element instanceof TypeElement) {
                collect(javac, name, element, found);
            }
        }
    }

    private static String signature(Element element) {
        String thrown =
                element instanceof ExecutableElement executable ? " throws [" + executable.getThrownTypes() + "]" : "";
        return plain(element.asType() + thrown);
    }

    /** Drops annotations and the mark of varargs, which javac prints for a source and not always for a class file. */
    private static String plain(String type) {
        return type.replaceAll("@\\S+ ", "").replace("...", "[]");
    }

    /** A method that a supertype has, such as {@code toString}, adds nothing to the API. */
    private static boolean overrides(JavacTask javac, Element element) {
        return element instanceof ExecutableElement method
                && element.getEnclosingElement() instanceof TypeElement owner
                && javac.getTypes().directSupertypes(owner.asType()).stream()
                        .map(parent -> (TypeElement) javac.getTypes().asElement(parent))
                        .flatMap(parent -> javac.getElements().getAllMembers(parent).stream())
                        .anyMatch(inherited -> inherited instanceof ExecutableElement other
                                && javac.getElements().overrides(method, other, owner));
    }
}

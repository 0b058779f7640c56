package dev.cantus.itests.support;

import aQute.bnd.osgi.Builder;
import aQute.bnd.osgi.Constants;
import aQute.bnd.osgi.Jar;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A bundle that bnd builds from classes of the tests, with its imports and components worked out as in a real build. */
public final class TestBundle {
    private final String symbolicName;
    private final List<Class<?>> classes;
    private final Map<String, String> instructions = new HashMap<>();

    private TestBundle(String symbolicName, List<Class<?>> classes) {
        this.symbolicName = symbolicName;
        this.classes = classes;
    }

    /** Describes a bundle of top-level classes, each with all that is nested in it. */
    public static TestBundle of(String symbolicName, Class<?>... classes) {
        return new TestBundle(symbolicName, List.of(classes));
    }

    /** Sets a manifest header, such as {@code Bundle-Version}, or a bnd instruction. */
    public TestBundle with(String header, String value) {
        instructions.put(header, value);
        return this;
    }

    public String symbolicName() {
        return symbolicName;
    }

    public Path writeTo(Path file) throws IOException {
        return Files.write(file, bytes());
    }

    public byte[] bytes() {
        try (var bnd = new Builder()) {
            bnd.setBundleSymbolicName(symbolicName);
            bnd.setProperty(Constants.INCLUDERESOURCE, classFiles());
            bnd.setProperty(Constants.NOIMPORTJAVA, "true");
            instructions.forEach(bnd::setProperty);
            for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
                if (new File(entry).exists()) {
                    bnd.addClasspath(new File(entry));
                }
            }
            Jar jar = bnd.build();
            if (!bnd.isOk()) {
                throw new AssertionError("bnd refuses " + symbolicName + ": " + bnd.getErrors());
            }
            var bytes = new ByteArrayOutputStream();
            jar.write(bytes);
            return bytes.toByteArray();
        } catch (Exception e) {
            throw new AssertionError("cannot build " + symbolicName, e);
        }
    }

    private String classFiles() throws Exception {
        List<String> clauses = new ArrayList<>(List.of("name.txt;literal=" + symbolicName)); // bnd builds no empty jar.
        for (Class<?> type : classes) {
            for (Class<?> member : type.getNestMembers()) {
                String path = member.getName().replace('.', '/') + ".class";
                Path file = Path.of(member.getResource("/" + path).toURI());
                clauses.add("'" + path + "=" + file + "'");
            }
        }
        return String.join(",", clauses);
    }
}

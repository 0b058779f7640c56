package dev.cantus.cli.configuration;

import dev.cantus.supervision.Problem;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The name that Config Admin knows a file by.
 *
 * @param component the whole PID, or the factory's
 * @param instance the name after {@code ~} or {@code -}, or an empty text
 */
record Pid(String component, String instance) {
    static final String SUFFIX = ".cfg";

    private static final Pattern FACTORY_AND_NAME = Pattern.compile("([^~]+)~(.+)|([^-]+)-(.+)");

    static Pid of(Path file) {
        String name = file.getFileName().toString();
        return of(name.substring(0, name.length() - SUFFIX.length()));
    }

    static Pid of(String name) {
        Matcher factory = FACTORY_AND_NAME.matcher(name);
        if (!factory.matches()) {
            return new Pid(name, "");
        }
        int first = factory.group(1) != null ? 1 : 3;
        return new Pid(factory.group(first), factory.group(first + 1));
    }

    /** Declarative Services puts a PID into a filter as it is. */
    boolean isLegal() {
        return toString().chars().noneMatch(letter -> "()*\\".indexOf(letter) >= 0);
    }

    /** A gateway whose transport is not in force runs on no bus, or on the virtual one. */
    Problem.Severity severityIfUnused() {
        return component.startsWith("dev.cantus.transport") ? Problem.Severity.DOWN : Problem.Severity.WARNING;
    }

    @Override
    public String toString() {
        return instance.isEmpty() ? component : component + "~" + instance;
    }
}

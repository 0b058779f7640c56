package dev.cantus.cli.bundles;

import dev.cantus.cli.home.GatewayException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.osgi.framework.BundleException;

/** Puts the reason why a bundle does not run on one line. */
public final class Causes {
    private static final int MAX_LENGTH = 600;
    private static final Pattern MISSING =
            Pattern.compile("missing requirement \\[.*?] ([\\w.]+); (\\(.*?\\))(?= Unresolved| \\[caused|$)");
    private static final Pattern PLATFORM = Pattern.compile("(java|jdk|sun|org\\.apache\\.felix|org\\.osgi)\\..*");

    private Causes() {}

    public static String of(Throwable failure) {
        if (failure instanceof BundleException refusal
                && refusal.getType() == BundleException.ACTIVATOR_ERROR
                && refusal.getCause() != null) {
            return oneLine("its activator threw " + refusal.getCause());
        }
        String message = GatewayException.explain(failure);
        Matcher missing = MISSING.matcher(message);
        return oneLine(
                missing.find()
                        ? "it does not resolve: no bundle offers "
                                + missing.group(2)
                                        .replaceFirst("^\\(osgi\\.wiring\\.package=([^()]*)\\)$", "the package $1")
                        : message);
    }

    /** Returns the innermost exception of a printed stack trace. */
    static String ofTrace(String trace) {
        return oneLine(trace.substring(trace.lastIndexOf("\nCaused by: ") + 1)
                .replaceFirst("^Caused by: ", "")
                .split("\\R\\t", 2)[0]);
    }

    /** Returns the innermost call that is neither the JDK's nor the framework's. */
    public static String placeIn(StackTraceElement[] stack) {
        return Stream.of(stack)
                .filter(call -> !PLATFORM.matcher(call.getClassName()).matches())
                .findFirst()
                .map(call -> call.getClassName() + "." + call.getMethodName() + "(" + call.getFileName() + ":"
                        + call.getLineNumber() + ")")
                .orElse("the framework");
    }

    public static String oneLine(String text) {
        String line = text.replaceAll("[\\s\\p{Cc}]+", " ").strip();
        return line.length() <= MAX_LENGTH ? line : line.substring(0, MAX_LENGTH) + "...";
    }
}

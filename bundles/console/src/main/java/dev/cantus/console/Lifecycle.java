package dev.cantus.console;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.apache.felix.service.command.Function;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.wiring.FrameworkWiring;

/** Felix's commands for the life cycle of bundles, mended so that a script can rely on their exit status. */
final class Lifecycle {
    /** These return a failure as if it were a result, and nothing otherwise. */
    private static final Set<String> SILENT_IF_DONE = Set.of("start", "stop", "update", "uninstall", "resolve");

    private final BundleContext context;

    Lifecycle(BundleContext context) {
        this.context = context;
    }

    /** Returns the command that stands in for one of Felix's, and any other as it is. */
    Function mended(String name, Function command) {
        String plain = name.replaceFirst("^felix:", "");
        return (session, arguments) -> {
            if (plain.equals("refresh") && arguments.isEmpty()) {
                // Felix's own throws a NullPointerException here.
                context.getBundle(0).adapt(FrameworkWiring.class).refreshBundles(null);
                return null;
            }
            Object result = command.execute(session, plain.equals("start") ? withIds(arguments) : arguments);
            if (result instanceof String text && failed(plain, text, arguments.size())) {
                throw new IllegalStateException(text.strip());
            }
            return result;
        };
    }

    /** Unlike the others, {@code start} takes any word but a number for a URL. */
    private List<Object> withIds(List<Object> arguments) {
        List<Object> words = new ArrayList<>(arguments);
        for (Bundle bundle : context.getBundles()) {
            words.replaceAll(
                    word -> word.equals(bundle.getSymbolicName()) ? Long.toString(bundle.getBundleId()) : word);
        }
        return words;
    }

    private static boolean failed(String name, String text, int arguments) {
        return name.equals("install")
                ? arguments > 0 && !text.startsWith("Bundle ID")
                : SILENT_IF_DONE.contains(name) && !text.isBlank();
    }
}

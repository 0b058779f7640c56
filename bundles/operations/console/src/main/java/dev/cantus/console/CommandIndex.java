package dev.cantus.console;

import static org.apache.felix.service.command.CommandProcessor.COMMAND_FUNCTION;
import static org.apache.felix.service.command.CommandProcessor.COMMAND_SCOPE;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import org.apache.felix.service.command.Descriptor;
import org.osgi.framework.BundleContext;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.ServiceReference;

/** The commands that are registered at this moment, as {@code help} lists them. */
final class CommandIndex {
    static final String SCOPE = "cantus";

    private final BundleContext context;

    CommandIndex(BundleContext context) {
        this.context = context;
    }

    /** Returns the one-line description of each Cantus command, by name. */
    SortedMap<String, String> descriptions() {
        SortedMap<String, String> descriptions = new TreeMap<>(Map.of("help", "list all commands, or describe one"));
        for (ServiceReference<?> provider : providers("(" + COMMAND_SCOPE + "=" + SCOPE + ")")) {
            Object service = context.getService(provider);
            if (service != null) {
                names(provider).forEach(name -> descriptions.put(name, description(service.getClass(), name)));
                context.ungetService(provider);
            }
        }
        return descriptions;
    }

    /** Lists the Cantus commands, one on a line. */
    String cantusCommands() {
        var text = new StringBuilder("Cantus commands:\n");
        descriptions().forEach((name, description) -> text.append(row(name, description)));
        return text.toString();
    }

    /** Lists the names of all other commands, one scope on a line. */
    String otherCommands() {
        SortedMap<String, SortedSet<String>> scopes = new TreeMap<>();
        for (ServiceReference<?> provider : providers("(!(" + COMMAND_SCOPE + "=" + SCOPE + "))")) {
            scopes.computeIfAbsent(provider.getProperty(COMMAND_SCOPE) + ":", scope -> new TreeSet<>())
                    .addAll(names(provider));
        }
        var text = new StringBuilder("Framework commands ('help NAME' describes one):\n");
        scopes.forEach((scope, names) -> text.append(row(scope, String.join(" ", names))));
        return text.toString();
    }

    private List<ServiceReference<?>> providers(String scopeFilter) {
        String filter = "(&(" + COMMAND_SCOPE + "=*)(" + COMMAND_FUNCTION + "=*)" + scopeFilter + ")";
        try {
            ServiceReference<?>[] found = context.getAllServiceReferences(null, filter);
            return found == null ? List.of() : List.of(found);
        } catch (InvalidSyntaxException e) {
            throw new AssertionError(filter, e);
        }
    }

    private static List<String> names(ServiceReference<?> provider) {
        Object names = provider.getProperty(COMMAND_FUNCTION);
        return names instanceof Object[] several
                ? Arrays.stream(several).map(String::valueOf).toList()
                : List.of(String.valueOf(names));
    }

    private static String description(Class<?> type, String name) {
        return Arrays.stream(type.getMethods())
                .filter(method -> method.getName().equalsIgnoreCase(name))
                .map(method -> method.getAnnotation(Descriptor.class))
                .filter(Objects::nonNull)
                .map(Descriptor::value)
                .findFirst()
                .orElse("");
    }

    private static String row(String name, String text) {
        return String.format("  %-12s %s", name, text).stripTrailing() + "\n";
    }
}
